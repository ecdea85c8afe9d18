"""What makes CSL-JSON lose nothing: a field that CSL cannot say exactly is repeated in `custom`."""

import json
from contextlib import suppress
from typing import Any

import msgspec
from msgspec import structs

from apps.metadata.formats.csl.items import EXACT, ItemReader
from apps.metadata.formats.csl.writer import item_of
from apps.metadata.holding import Holding
from apps.metadata.identifiers import bare_orcid, is_web_address
from apps.metadata.languages import language_tag
from apps.metadata.record import Identifier, Record
from apps.metadata.text import clean_paragraphs
from apps.metadata.types import TYPES


def write(record: Record, holding: Holding, key: str) -> str:
    if holding.citable_url and all(each.scheme != "url" for each in record.identifiers):
        page = Identifier("url", holding.citable_url)
        record = structs.replace(record, identifiers=(*record.identifiers, page))
    item = item_of(record)
    plain = ItemReader(item).record()
    differing = (n for n in Record.__struct_fields__ if getattr(plain, n) != getattr(record, n))
    if exact := {name: getattr(record, name) for name in differing}:
        item["custom"] = item.get("custom", {}) | {EXACT: exact}
    return msgspec.json.encode({"id": key, **item}).decode()


def restored(plain: Record, exact: Any) -> Record:
    """But a field that was edited in its CSL form since then keeps that edit."""
    try:
        exact = json.loads(json.dumps(exact), object_hook=_cleaned)
        given = msgspec.convert(exact, Record)
    except msgspec.ValidationError:
        return plain
    if not _is_sound(given):
        return plain
    names = exact.keys() & set(Record.__struct_fields__)
    whole = structs.replace(plain, **{name: getattr(given, name) for name in names})
    with suppress(ValueError):
        expected = ItemReader(item_of(whole)).record()
        edited = (n for n in names - {"extras"} if getattr(expected, n) != getattr(plain, n))
        changes = {name: getattr(plain, name) for name in edited}
        changes["extras"] = tuple(dict.fromkeys(whole.extras + plain.extras))
        return structs.replace(whole, **changes)
    return plain


def _is_sound(record: Record) -> bool:
    """Pages and XML rely on these, which every other reader sees to."""
    texts = (
        record.titles + record.alternative_titles + record.abstracts + record.rights + record.notes
    )
    tags = [*record.languages, *(t.language for t in texts), *(s.language for s in record.subjects)]
    names = record.creators + record.contributors
    return (
        (not record.type or record.type in TYPES)
        and all(tag == language_tag(tag) for tag in tags if tag)
        and all(each.orcid == bare_orcid(each.orcid) for each in names if each.orcid)
        and not (record.licence and record.licence.url and not is_web_address(record.licence.url))
    )


def _cleaned(value: Any) -> Any:
    if isinstance(value, dict):
        return {
            key: each if isinstance(each, dict) else _cleaned(each) for key, each in value.items()
        }
    if isinstance(value, list):
        return [_cleaned(each) for each in value]
    return clean_paragraphs(value) if isinstance(value, str) else value
