"""XML replies. The root element has the verb's name and version."""

import itertools
from collections.abc import Iterable, Mapping

from django.http import HttpResponse, StreamingHttpResponse
from lxml import etree

from apps.metadata.xml import escape, legal
from apps.olp.services import Verb

CONTENT_TYPE = "text/xml; charset=utf-8"
DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'

Attributes = Mapping[str, str | int | None]


def element(
    name: str, *content: etree._Element | str, attributes: Attributes | None = None
) -> etree._Element:
    """Strings become its text. Attributes that are None are left out."""
    given = {key: value for key, value in (attributes or {}).items() if value is not None}
    built = etree.Element(name, {key: legal(str(value)) for key, value in given.items()})
    for piece in content:
        if isinstance(piece, str):
            built.text = (built.text or "") + legal(piece)
        else:
            built.append(piece)
    return built


def done(note: str = "") -> HttpResponse:
    """The reply of a verb that has nothing to say but that it succeeded."""
    return HttpResponse(f"200 {note}".strip() + "\n", content_type="text/plain; charset=utf-8")


def xml_response(
    verb: Verb,
    children: Iterable[etree._Element],
    attributes: Attributes | None = None,
    name: str = "",
) -> HttpResponse:
    root = element(
        name or verb.name, *children, attributes={"version": verb.version, **(attributes or {})}
    )
    body = etree.tostring(root, encoding="unicode", pretty_print=True)
    return HttpResponse(DECLARATION + body, content_type=CONTENT_TYPE)


def streamed_response(
    verb: Verb, attributes: Attributes, fragments: Iterable[str]
) -> StreamingHttpResponse:
    """For a list too long to hold. The fragments are XML already."""
    written = "".join(f' {key}="{escape(str(value))}"' for key, value in attributes.items())
    opening = f'{DECLARATION}<{verb.name}{written} version="{verb.version}">\n'
    body = itertools.chain([opening], fragments, [f"</{verb.name}>\n"])
    return StreamingHttpResponse(body, content_type=CONTENT_TYPE)
