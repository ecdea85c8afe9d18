"""One record in any format that can be read, recognised from its content."""

import io

from lxml import etree

from apps.metadata import xml
from apps.metadata.decoding import decode_text
from apps.metadata.formats import csl, dublin_core, rfc1807
from apps.metadata.reading import BadEntry, Source, UnreadableFile
from apps.metadata.record import Record

NAMES = ("dc", "olms", "rfc1807", "csl")


def read_record(content: bytes) -> tuple[Record, Source]:
    text = decode_text(content).lstrip()
    if not text:
        raise UnreadableFile("The record is empty.")
    if text.startswith(("{", "[")):
        entries = list(csl.read(io.BufferedReader(io.BytesIO(content))))
        if len(entries) != 1:
            raise UnreadableFile(f"The file holds {len(entries)} records, not one.")
        if isinstance(entry := entries[0], BadEntry):
            raise UnreadableFile(entry.reason)
        return entry.record, entry.source
    if text.startswith("<"):
        try:
            record, content_type = dublin_core.read(xml.parse(content)), "text/xml"
        except etree.XMLSyntaxError as error:
            raise UnreadableFile(f"The record is not well-formed XML: {error.msg}") from error
    else:
        record, content_type = rfc1807.read(text), "text/x-rfc1807"
    if not record.title:
        raise UnreadableFile(f"The record has no title, or is not in {', '.join(NAMES)}.")
    return record, Source(content, content_type)
