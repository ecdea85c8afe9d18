"""One record in any format that can be read."""

import io
import itertools

from apps.metadata.formats.recognition import Settings, open_records
from apps.metadata.reading import BadEntry, Entry, Source, UnreadableFile
from apps.metadata.record import Record

MOST_COUNTED = 1000


def read_record(content: bytes, settings: Settings | None = None) -> tuple[Record, Source]:
    entry = read_entry(content, settings)
    return entry.record, Source(content, entry.source.content_type)


def read_entry(content: bytes, settings: Settings | None = None) -> Entry:
    if not content.strip():
        raise UnreadableFile("The record is empty.")
    items = open_records(io.BufferedReader(io.BytesIO(content)), settings or Settings()).items
    entries = [e for e in itertools.islice(items, MOST_COUNTED) if isinstance(e, Entry | BadEntry)]
    if len(entries) != 1:
        raise UnreadableFile(f"There are {len(entries)} records in it, not one.")
    if isinstance(entry := entries[0], BadEntry):
        raise UnreadableFile(f"The record cannot be taken. {entry.reason}")
    return entry
