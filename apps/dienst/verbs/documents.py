"""Verbs that describe one document."""

from collections.abc import Iterator, Sequence
from urllib.parse import quote

from lxml import etree

from apps.core.errors import NotFound
from apps.dienst.formats import meta_formats
from apps.dienst.parts import format_of, of_type, pages_of
from apps.dienst.verbs.services import REPOSITORY
from apps.metadata.record import Record
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.errors import Unavailable
from apps.olp.replies import element
from apps.olp.services import Callers, Reply
from apps.repository.drafts import ViewKind
from apps.repository.models import Version
from apps.repository.queries.structure import Part, find_part, flatten, structure_of
from apps.repository.verbs.service import HANDLE, VERSION, addressed
from apps.repository.verbs.structure import list_versions, terms

RECORD = "#"  # as a view, or before a format's name
VIEW = Argument("view", arguments.text, "Only this view; `#` is the record.", ("part",))
TYPE = Argument("content-type", arguments.text, "Only the views that can be had in this type.")

REPOSITORY.verb(
    "List-Versions",
    "Lists a document's versions, newest first.",
    callers=Callers.ANYONE,
    fixed=[HANDLE],
)(list_versions)
REPOSITORY.verb(
    "Terms",
    "States the terms on which the current version may be used.",
    callers=Callers.ANYONE,
    versions=["4.0"],
    fixed=[HANDLE],
)(terms)


def _asked_for(call: Call) -> tuple[Version, list[Part]]:
    actor, document, version = addressed(call)
    if not version.record.title:
        raise NotFound(f"Version {version.number} of {document.handle} was deleted.")
    if (wanted := call.get(VIEW) or "").startswith(RECORD) or version.withdrawn_at:
        return version, []
    if wanted:
        return version, [find_part(actor, document, version, wanted)]
    return version, [each for each in structure_of(actor, document, version) if each.readable]


@REPOSITORY.verb(
    "Formats",
    "Lists the formats in which a version's files can be had.",
    callers=Callers.ANYONE,
    versions=["4.0"],
    fixed=[HANDLE],
    optional=[VERSION, VIEW],
)
def formats(call: Call) -> Reply:
    version, views = _asked_for(call)
    page = call.site + version.document.get_absolute_url()
    found: dict[str, dict[str, str | int]] = {}
    query = f"?version={version.number}" if call.get(VERSION) else ""
    for each in (m for part in flatten(views) if part.downloadable for m in part.manifestations):
        facts: dict[str, str | int] = {"name": each.content_type}
        if each.uri:
            facts["URL"] = each.uri
        elif not each.multiple:
            file = each.files[0]
            facts |= {"size": file.size, "URL": f"{page}{quote(file.filename)}{query}"}
        found.setdefault(format_of(each), facts)
    if (call.get(VIEW) or "").startswith(RECORD):
        found["xml"] = {"name": "text/xml"}
    return [element("formats", *(element(name, attributes=found[name]) for name in found))]


@REPOSITORY.verb(
    "Structure",
    "Describes a version's records, views, divs and pages.",
    callers=Callers.ANYONE,
    versions=["2.0"],
    fixed=[HANDLE],
    optional=[VERSION, VIEW, TYPE],
)
def structure(call: Call) -> Reply:
    (version, views), wanted = _asked_for(call), call.get(TYPE) or ""
    if wanted and views:
        views = [v for v in views if any(of_type(p.manifestations, wanted) for p in flatten([v]))]
        if not views:
            raise Unavailable(f"No view can be had as '{wanted}'. See Formats.")
    has_record = (call.get(VIEW) or RECORD).startswith(RECORD)
    record = [_meta_formats(version.record)] if has_record else []
    return [*record, *(_described("view", [each], wanted) for each in views)]


def _meta_formats(record: Record) -> etree._Element:
    offered = (name for name, each in meta_formats().items() if not each.lack_in(record))
    return element("meta-formats", *map(element, offered))


def _described(tag: str, line: Sequence[Part], wanted: str) -> etree._Element:
    part, pages = line[-1], pages_of(line, wanted)
    found = element(tag, *_within(line, wanted), attributes={"id": part.view.name})
    if pages and tag == "view":  # the shorthand
        found.attrib.update(
            {"divs": "pageimage", "min": str(pages.numbers[0]), "max": str(pages.numbers[-1])}
        )
    elif pages and not found.findall("div"):
        found.extend(element("pageimage", attributes={"id": each}) for each in pages.numbers)
    return found


def _within(line: Sequence[Part], wanted: str) -> Iterator[etree._Element]:
    if record := record_of(line[-1]):
        yield _meta_formats(record)
    for each in line[-1].parts:
        if each.readable and each.view.kind != ViewKind.METADATA:
            yield _described("div", [*line, each], wanted)


def record_of(part: Part) -> Record | None:
    """Its own, or that of the metadata view within it."""
    records = (each.view.record for each in (part, *part.parts) if each.readable)
    return next(filter(None, records), None)
