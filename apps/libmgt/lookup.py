"""A work's record from Crossref, DataCite or arXiv, in a format that the library reads."""

import json
import re
from collections.abc import Callable
from typing import Any
from urllib.parse import quote

from django.conf import settings
from django.utils.translation import gettext as _
from lxml import etree

from apps.core import outbound
from apps.core.errors import Invalid
from apps.metadata import xml
from apps.metadata.identifiers import bare_doi
from apps.metadata.names import guessed
from apps.registry.queries import the_library

_ARXIV_ID = re.compile(
    r"(?:arxiv: ?|(?:https?://)?(?:www\.)?arxiv\.org/(?:abs|pdf)/)?"
    r"((?:\d{4}\.\d{4,5}|[a-z-]+(?:\.[a-z]{2})?/\d{7})(?:v\d+)?)(?:\.pdf)?",
    re.IGNORECASE | re.ASCII,
)
_ATOM = {"a": "http://www.w3.org/2005/Atom", "x": "http://arxiv.org/schemas/atom"}
# The rest of Crossref's reply is about Crossref, or is the work's references.
_OF_THE_WORK = (
    *("type", "title", "subtitle", "author", "editor", "issued", "abstract", "subject"),
    *("language", "container-title", "volume", "issue", "page", "publisher", "DOI", "ISBN", "ISSN"),
)


def looked_up(typed: str) -> bytes | None:
    """None if the text is no DOI or arXiv id."""
    typed = typed.strip()
    sources: dict[str, Callable[[str, str], bytes | None]]
    if match := _ARXIV_ID.fullmatch(typed):
        wanted, sources = match[1], {"arXiv": _from_arxiv}
    elif len(typed.split()) <= 2 and len(typed) < 500 and (wanted := bare_doi(typed)):
        sources = {"Crossref": _from_crossref, "DataCite": _from_datacite}
    else:
        return None
    asked, faults = [name for name in sources if name.lower() in settings.LOOKUP], []
    if not asked:
        raise Invalid(_("This library does not look %s up. Paste its record instead.") % wanted)
    for name in asked:
        try:
            if found := sources[name](settings.LOOKUP[name.lower()], wanted):
                return found
        except outbound.Unreachable as error:
            faults.append(_("%(name)s did not answer: %(cause)s.") % {"name": name, "cause": error})
        except (ValueError, LookupError, TypeError, etree.XMLSyntaxError):
            faults.append(_("The reply of %s cannot be read.") % name)
    facts = {"id": wanted, "names": ", ".join(asked)}
    raise Invalid(" ".join(faults) or _("%(id)s was not found at %(names)s.") % facts)


def _get(url: str, accept: str, **parameters: str) -> bytes | None:
    reply = outbound.ask("GET", url, accept, params=parameters)
    if reply.status not in (200, 400, 404):
        raise outbound.Unreachable(f"HTTP {reply.status}")
    return reply.content if reply.status == 200 else None


def _from_crossref(base: str, doi: str) -> bytes | None:
    polite = {"mailto": contact} if (contact := the_library().contact_email) else {}
    if not (reply := _get(f"{base}/works/{quote(doi, safe='')}", "application/json", **polite)):
        return None
    work = json.loads(reply)["message"]
    return json.dumps({key: work[key] for key in _OF_THE_WORK if key in work}).encode()


def _from_datacite(base: str, doi: str) -> bytes | None:
    return _get(f"{base}/dois/{quote(doi, safe='')}", "application/vnd.datacite.datacite+xml")


def _from_arxiv(base: str, wanted: str) -> bytes | None:
    reply = _get(f"{base}/api/query", "application/atom+xml", id_list=wanted)
    entry = xml.parse(reply).find("a:entry", _ATOM) if reply else None
    if entry is None:
        return None

    def text(path: str, within: etree._Element = entry) -> str:
        return " ".join(within.findtext(path, "", _ATOM).split())

    def author(element: etree._Element) -> dict[str, Any]:
        name, place = guessed(text("a:name", element)), text("x:affiliation", element)
        parts = {"family": name.family, "given": name.given, "literal": name.organisation}
        return parts | {"affiliation": [place]}

    if "/api/errors" in text("a:id") or not text("a:title"):  # it reports errors as entries
        return None
    item = {
        "type": "article",
        "title": text("a:title"),
        "author": list(map(author, entry.findall("a:author", _ATOM))),
        "issued": {"raw": text("a:published")[:10]},
        "abstract": text("a:summary"),
        "categories": [each.get("term") for each in entry.findall("a:category", _ATOM)],
        "publisher": "arXiv",
        "DOI": text("x:doi"),
        "URL": text("a:id"),
        "note": text("x:journal_ref"),
    }
    return json.dumps({key: value for key, value in item.items() if value}).encode()
