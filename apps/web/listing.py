"""A document as an entry in a list."""

from html import escape
from typing import NamedTuple

from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from apps.index.highlighting import Piece
from apps.index.hits import Hit
from apps.metadata.record import Record
from apps.metadata.times import clock
from apps.metadata.types import TYPES

NAMES_SHOWN = 5


class Entry(NamedTuple):
    handle: str
    path: str
    title: SafeString
    byline: str
    origin: str
    snippet: SafeString
    whence: str  # where in its files the snippet is from


def entry(hit: Hit) -> Entry:
    record = hit.record
    facts = (type_label(record), str(record.year or ""), record.container or record.publisher)
    source = hit.harvested_from and _("from %s") % hit.harvested_from
    return Entry(
        hit.handle,
        hit.path,
        _marked(hit.title),
        _byline(record),
        " · ".join(filter(None, (*facts, source))),
        _marked(hit.snippet),
        _("At %s") % clock(hit.moment.seconds)
        if hit.moment
        else _("In the text") * hit.snippet_is_from_file,
    )


def type_label(record: Record) -> str:
    return _(TYPES[record.type]) if record.type in TYPES else record.type


def _byline(record: Record) -> str:
    names = record.creators or record.contributors
    shown = ", ".join(map(str, names[:NAMES_SHOWN]))
    return _("%s and others") % shown if len(names) > NAMES_SHOWN else shown


def _marked(pieces: list[Piece]) -> SafeString:
    return mark_safe(
        "".join(f"<mark>{escape(text)}</mark>" if hit else escape(text) for text, hit in pieces)
    )
