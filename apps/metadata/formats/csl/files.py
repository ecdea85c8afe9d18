"""Finding the items in a CSL-JSON file."""

import io
import itertools
import json
from collections.abc import Iterator
from typing import Any

from apps.metadata import json_stream
from apps.metadata.attachments import guarded
from apps.metadata.decoding import NOT_UTF8, TextStream
from apps.metadata.formats.csl.exact import restored
from apps.metadata.formats.csl.items import ItemReader
from apps.metadata.reading import BadEntry, Entry, Position, Source, UnreadableFile
from apps.metadata.text import is_legible

CONTENT_TYPE = "application/vnd.citationstyles.csl+json"


def read(file: io.BufferedReader, encoding: str = "") -> Iterator[Entry | BadEntry]:
    """Each item of an array, of JSON lines, or of an object keyed by id. Gzip is undone."""
    stream = TextStream(file, encoding)
    numbers = itertools.count(1)
    for value in json_stream.JsonStream(_checked(iter(stream))):
        try:
            items = _items(value, stream)
        except ValueError as error:
            yield BadEntry(Position(next(numbers), value.line), str(error))
            continue
        for data, source, warnings in items:
            yield _entry(Position(next(numbers), value.line), data, source, warnings)


def _checked(chunks: Iterator[str]) -> Iterator[str]:
    """Refuse another format at once, rather than as thousands of broken records."""
    head = ""
    for chunk in chunks:
        head += chunk
        if head.lstrip().startswith(("[", "{")):
            return itertools.chain([head], chunks)
        if len(head) > 4096:
            break
    if not head.strip():
        raise UnreadableFile("The file is empty.")
    if '\n{"' not in head[:4096]:  # or else only its first lines are broken
        start = ascii(head.lstrip()[:30])
        raise UnreadableFile(f"The file is not CSL-JSON: it starts with {start}.")
    return itertools.chain([head], chunks)


def _items(value: json_stream.Value, stream: TextStream) -> list[tuple[Any, Source, list[str]]]:
    if value.error:
        raise ValueError(f"It is not valid JSON: {value.error}.")
    text, encoding = stream.repair(value.text)
    repaired = encoding != stream.encoding
    data = json_stream.decode(text) if repaired else value.data
    warnings = [NOT_UTF8] if repaired else []
    if (inner := _unwrap(data)) is not None:
        return [(item, Source(json.dumps(item).encode(), CONTENT_TYPE), warnings) for item in inner]
    return [(data, stream.source(value.text, CONTENT_TYPE, encoding), warnings)]


def _unwrap(data: Any) -> list[Any] | None:
    """The items inside an object that is a wrapper and not an item itself."""
    if not isinstance(data, dict) or not data or "title" in data:
        return None
    inner = data.get("items", data)
    if isinstance(inner, list):
        return inner
    if isinstance(inner, dict) and all(isinstance(item, dict) for item in inner.values()):
        return [{"id": key, **item} for key, item in inner.items()]
    return None


def _entry(position: Position, data: Any, source: Source, warnings: list[str]) -> Entry | BadEntry:
    if not isinstance(data, dict):
        return BadEntry(position, "It is not a JSON object.")
    reader = ItemReader(data)
    record = restored(reader.record(), reader.exact) if reader.exact else reader.record()
    if not is_legible(record.title):
        is_other = not {"titles", "attributes", "data", "metadata"}.isdisjoint(data)
        reason = "It is JSON, but not CSL-JSON. DataCite's records are read as XML."
        return BadEntry(position, reason if is_other else "It has no title.", reader.source_id)
    warnings = [*warnings, *reader.warnings]
    return guarded(
        Entry(position, reader.source_id, record, source, tuple(warnings), tuple(reader.files))
    )
