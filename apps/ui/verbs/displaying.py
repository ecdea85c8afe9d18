"""Verbs that show what another verb replied. The catalogue's own entries stand for its handles."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from django.http import HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from lxml import etree

from apps.annotation.models import Annotation
from apps.core.errors import Invalid
from apps.index.hits import load_hits
from apps.metadata import xml
from apps.metadata.text import clean_line
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.pages import RETURNS
from apps.olp.services import Callers, Files, Reply
from apps.repository.handles import is_handle, page_path
from apps.repository.models import Document
from apps.ui.verbs.service import DOCUMENT, UI, reader_of
from apps.web.listing import entry

STREAM = Argument("XMLStream", arguments.text, "The XML, here or as the whole body.")
POSTED_STREAM = Files("XMLStream", "The XML.", are_needed=False)
EXPANDED = Argument("expanded", arguments.names, "Nodes to open. The page has them all open.")
STRUCTURED = replace(DOCUMENT, may_be_omitted=True)
MOST_SHOWN = 200
# An argument is text already, whatever encoding it declares. The report writes `<?XML>`.
_DECLARATION = re.compile(r"\A[\s\ufeff]*(?:<\?xml\b(?!-)[^>]*>)?", re.IGNORECASE)


def stream_in(call: Call) -> etree._Element:
    if not call.parts:
        return parsed(call, call.get(STREAM))
    if (part := call.parts[0]).name and not part.filename:
        with suppress(UnicodeDecodeError):  # then only its declaration can say how to read it
            return parsed(call, part.read_small().decode())
    return call.posted_xml()


def parsed(call: Call, given: str | None) -> etree._Element:
    if not given:
        raise Invalid(f"{call.verb.name} needs XMLStream.")
    try:
        return xml.parse(_DECLARATION.sub("", given).encode())
    except etree.XMLSyntaxError as error:
        raise Invalid(f"XMLStream is not well-formed XML: {error.msg}") from error


def _named(stream: etree._Element) -> Iterator[tuple[str, str]]:
    """Each attribute and each element that has text, by its name without a prefix."""
    for each in stream.iter(etree.Element):
        yield from ((etree.QName(name).localname, str(value)) for name, value in each.items())
        if text := clean_line(" ".join(each.xpath("text()"))):
            yield etree.QName(each).localname, text


def _handles(call: Call, stream: etree._Element) -> list[str]:
    """Also those within the address of a landing page."""
    found = (
        text.removeprefix(f"{call.site}/documents/").strip("/ ")
        for name, text in _named(stream)
        if name.lower() in ("handle", "identifier")
    )
    return list(dict.fromkeys(filter(is_handle, found)))[:MOST_SHOWN]


def _documents(call: Call, stream: etree._Element) -> list[Document]:
    open_ones = Document.objects.visible_to(reader_of(call))
    found = (open_ones.with_handle(each).first() for each in _handles(call, stream))
    return list(filter(None, found))


def _page(
    call: Call, title: str, stream: etree._Element, documents: list[Document]
) -> HttpResponse:
    """What names nothing of ours is shown as text, and said to be the sender's."""
    hits = load_hits(reader_of(call), dict.fromkeys((each.pk for each in documents), 0), None)
    said = [pair for pair in _named(stream) if pair[0] != "version"][:MOST_SHOWN]
    context = {"title": title, "entries": list(map(entry, hits)), "said": [] if hits else said}
    response = render(call.request, "web/sent.html", context)
    response["X-Robots-Tag"] = "noindex"
    return response


def _offer_list(name: str, source: str, title: str) -> None:
    @UI.verb(
        name,
        f"Shows the documents in a reply of {source}, as the site lists them.",
        callers=Callers.ANYONE,
        optional=[STREAM],
        files=POSTED_STREAM,
        returns="text/html",
    )
    def display(call: Call) -> Reply:
        stream = stream_in(call)
        return _page(call, title, stream, _documents(call, stream))


_offer_list("displayBrowseResults", "Browse", "Documents")
_offer_list("displaySearchResults", "a search verb", "Search results")


@UI.verb(
    "displayMetadata",
    "Leads to the page of the document that a record names, or else shows the record.",
    callers=Callers.ANYONE,
    optional=[STREAM],
    files=POSTED_STREAM,
    returns=f"text/html, or {RETURNS}",
)
def display_metadata(call: Call) -> Reply:
    if documents := _documents(call, stream := stream_in(call)):
        return HttpResponseRedirect(documents[0].get_absolute_url())
    return _page(call, "A record", stream, [])


@UI.verb(
    "displayAnnotation",
    "Leads to the discussion of the annotation that the XML names, or else shows the XML's text.",
    callers=Callers.ANYONE,
    optional=[STREAM],
    files=POSTED_STREAM,
    returns=f"text/html, or {RETURNS}",
)
def display_annotation(call: Call) -> Reply:
    open_ones = Annotation.objects.visible_to(reader_of(call))
    for handle in _handles(call, stream := stream_in(call)):
        if found := open_ones.with_handle(handle).first():
            return HttpResponseRedirect(f"{found.get_absolute_url()}#{found.name}")
    return _page(call, "An annotation", stream, [])


@UI.verb(
    "displayDocumentStructure",
    "Leads to the contents of the document that is named, or that a reply of Structure names.",
    callers=Callers.ANYONE,
    fixed=[STRUCTURED],
    optional=[EXPANDED, STREAM],
    files=POSTED_STREAM,
    returns=RETURNS,
)
def display_document_structure(call: Call) -> Reply:
    handle = call.get(STRUCTURED) or next(iter(_handles(call, stream_in(call))), "")
    if not handle:
        raise Invalid("XMLStream has no handle. Name the document after the verb.")
    return HttpResponseRedirect(f"{page_path(handle)}#contents")
