"""A record's fields in a reader's words, for the landing page and the librarian's review."""

import datetime
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from django.utils.formats import date_format
from django.utils.text import capfirst
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from msgspec import structs

from apps.metadata.dates import Date
from apps.metadata.identifiers import web_address
from apps.metadata.languages import language_name
from apps.metadata.record import Record
from apps.repository.models import AddedField
from apps.web.listing import type_label


@dataclass(frozen=True)
class Value:
    text: str
    url: str = ""


def details(record: Record) -> dict[str, list[Value]]:
    rows = defaultdict(list)
    for label, value in _rows(record):
        if value.text:
            rows[label].append(value)
    return dict(rows)


def _rows(record: Record) -> Iterator[tuple[str, Value]]:
    yield _("Type"), Value(type_label(record))
    yield _("Type"), Value(record.genre)
    yield _("Date"), Value(readable_date(record.issued) if record.issued else "")
    for title in record.alternative_titles:
        yield _("Other title"), Value(title.value)
    for name in record.contributors:
        yield capfirst(name.role.replace("-", " ")) or _("Contributor"), Value(str(name))
    plain = {
        _("Published in"): record.container,
        _("Series"): record.series,
        _("Edition"): record.edition,
        _("Volume"): record.volume,
        _("Issue"): record.issue,
        _("Number"): record.number,
        _("Pages"): record.pages,
        _("Publisher"): record.publisher,
        _("Place"): record.place,
    }
    yield from ((label, Value(text)) for label, text in plain.items())
    for tag in record.languages:
        yield _("Language"), Value(language_name(tag, get_language()))
    for event in record.events:
        yield _("Other dates"), Value(f"{readable_date(event.date)} ({event.kind})")
    for identifier in record.identifiers:
        label = _("Link") if identifier.scheme == "url" else identifier.scheme.upper()
        yield label, Value(identifier.value, web_address(identifier))
    labels = dict(AddedField.objects.values_list("key", "label")) if record.added else {}
    yield from ((labels.get(e.key) or e.label or e.key, Value(e.value)) for e in record.added)
    if record.licence:
        yield _("Licence"), Value(record.licence.name, record.licence.url)
    yield from ((_("Terms of use"), Value(text.value)) for text in record.rights)
    yield from ((_("Note"), Value(text.value)) for text in record.notes)


def readable_date(date: Date) -> str:
    if date.year is None:
        return date.text
    if date.end:
        return f"{readable_date(structs.replace(date, end=None))} – {readable_date(date.end)}"
    if date.year < 1:
        text = _("%d BCE") % -date.year
    elif date.month:
        day = datetime.date(date.year, date.month, date.day or 1)
        text = date_format(day, "j F Y" if date.day else "F Y")
    else:
        text = f"{capfirst(date.season)} {date.year}".strip()
    return _("about %s") % text if date.approximate else text
