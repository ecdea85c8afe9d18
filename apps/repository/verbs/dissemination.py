"""Disseminate, and the ways in which it can pack what it sends."""

import re
from collections.abc import Iterable

from django.http import HttpResponse, StreamingHttpResponse

from apps.core.compression import gzipped
from apps.core.errors import Invalid, NotFound, NotReady
from apps.metadata.formats.serving import XmlFormat
from apps.metadata.record import Record
from apps.olp import arguments, replies
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.errors import Unavailable
from apps.olp.services import Callers, Reply
from apps.repository.drafts import DraftManifestation, Upload
from apps.repository.files import binders, store
from apps.repository.files.responses import file_response, guard
from apps.repository.models import Version
from apps.repository.models.structure import PATH_SEPARATOR, RECORD_VIEW
from apps.repository.queries.formats import format_named
from apps.repository.queries.holdings import holding_of
from apps.repository.queries.structure import find_content
from apps.repository.verbs.service import HANDLE, REPOSITORY, VERSION, VIEW, addressed

TAR, GZIP = "tar", "gzip"
MANIFESTATION = Argument(
    "manifestation", arguments.text, "Its name in Structure. `gif(3)` stands for `gif?items=3`."
)
BINDER = Argument("binder", arguments.text, "`tar`. Needed to send several files at once.")
ENCODING = Argument("encoding", arguments.text, "`gzip`, sent as the Content-Encoding.")
ITEMS = Argument("items", arguments.interval, "Files of a multiple manifestation: `3` or `3-7`.")


@REPOSITORY.verb("ListBinders", "Lists the binders for Disseminate.", callers=Callers.ANYONE)
def list_binders(call: Call) -> Reply:
    return [replies.element("binder", TAR)]


@REPOSITORY.verb("ListEncodings", "Lists the encodings for Disseminate.", callers=Callers.ANYONE)
def list_encodings(call: Call) -> Reply:
    return [replies.element("encoding", GZIP)]


@REPOSITORY.verb(
    "Disseminate",
    f"Sends a file, or with the view `{RECORD_VIEW}` the document's record.",
    callers=Callers.ANYONE,
    fixed=[HANDLE, VIEW, MANIFESTATION],
    optional=[VERSION, BINDER, ENCODING, ITEMS],
    returns="the manifestation's type, or the binder's",
)
def disseminate(call: Call) -> Reply:
    actor, document, version = addressed(call)
    check_packing(call)
    name, items = call[MANIFESTATION], call.get(ITEMS)
    if numbered := re.fullmatch(r"(.+)\((.*)\)", name):
        name, items = numbered[1], ITEMS.read(numbered[2])
    if call[VIEW] == RECORD_VIEW:
        return _send_record(call, version, version.record, name)
    try:
        part = find_content(actor, document, version, call[VIEW])
    except NotFound:
        # One example repeats the manifestation at the end of the view: `book;gif/gif(3)`.
        path = call[VIEW].removesuffix(PATH_SEPARATOR + name)
        part = find_content(actor, document, version, path)
    for manifestation in part.manifestations:
        if manifestation.name == name:
            return send_files(call, chosen(manifestation, items, call.get(BINDER)), name)
    if name in part.awaited:
        raise NotReady(f"The manifestation '{name}' is being made. Ask again shortly.")
    if part.view.record:
        return _send_record(call, version, part.view.record, name)
    offered = ", ".join(each.name for each in part.manifestations) or "none"
    raise Unavailable(f"That view has no manifestation '{name}'. It has: {offered}.")


def check_packing(call: Call) -> None:
    for argument, offered in ((BINDER, TAR), (ENCODING, GZIP)):
        if call.get(argument) not in (None, offered):
            raise Unavailable(f"There is no {argument.name} '{call[argument]}'. Use {offered}.")


def _send_record(call: Call, version: Version, record: Record, name: str) -> Reply:
    return send_xml(call, record_as(call, version, record, name, format_named(name)))


def record_as(
    call: Call, version: Version, record: Record, name: str, xml_format: XmlFormat | None
) -> str:
    if not record.title:
        raise NotFound("The record of that version was deleted.")
    if xml_format is None:
        raise Unavailable(f"There is no meta-format '{name}'. See Structure.")
    if call.get(BINDER):
        raise Unavailable("A record is not sent in a binder.")
    if lack := xml_format.lack_in(record):
        raise Unavailable(f"This record is not offered as {name}: {lack}.")
    return xml_format.write(record, holding_of(version, call.site))


def send_xml(call: Call, xml: str) -> Reply:
    body = (replies.DECLARATION + xml).encode()
    if call.get(ENCODING):
        return _stream(call, [body], replies.CONTENT_TYPE)
    return HttpResponse(body, content_type=replies.CONTENT_TYPE)


def chosen(
    manifestation: DraftManifestation, items: range | None, binder: str | None
) -> list[Upload]:
    if manifestation.uri:
        raise NotFound("That manifestation is held outside. Structure gives its address.")
    uploads = list(manifestation.files)
    if not manifestation.multiple:
        return uploads
    if items and items[-1] > len(uploads):
        raise NotFound(f"That manifestation has items 1 to {len(uploads)}.")
    if binder is None and (items is None or len(items) > 1):
        raise Invalid("That manifestation has several files. Ask for one item, or for a binder.")
    return uploads[items.start - 1 : items.stop - 1] if items else uploads


def send_files(
    call: Call, uploads: list[Upload], name: str, tar_type: str = "application/x-tar"
) -> Reply:
    first = uploads[0]
    if call.get(BINDER):
        chunks, filename, content_type = binders.tar(uploads), f"{name}.tar", tar_type
    elif call.get(ENCODING):
        chunks = store.chunks(store.open_whole(first.sha256, first.size), first.size)
        filename, content_type = first.filename, first.content_type
    else:
        return file_response(call.request, first)
    response = _stream(call, chunks, content_type)
    guard(response, filename, content_type)
    return response


def _stream(call: Call, chunks: Iterable[bytes], content_type: str) -> StreamingHttpResponse:
    if call.get(ENCODING):
        headers = {"Content-Encoding": GZIP}
        return StreamingHttpResponse(gzipped(chunks), content_type=content_type, headers=headers)
    return StreamingHttpResponse(chunks, content_type=content_type)
