"""Making a record of the values that a reader finds. What has no place is kept as an extra."""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import TypeVar

from msgspec import structs

from apps.metadata.attachments import attachments_in, guarded
from apps.metadata.dates import Date
from apps.metadata.fields import EVENTS, NAMES, PARAGRAPHS, ROLES, SCHEMES, Field
from apps.metadata.identifiers import identifier_in, is_web_address
from apps.metadata.languages import language_tag
from apps.metadata.licences import is_licence_address, licence_at
from apps.metadata.names import read_name
from apps.metadata.reading import Attachment, BadEntry, Entry, Position, Source
from apps.metadata.record import (
    Added,
    Event,
    Extra,
    Identifier,
    Licence,
    Name,
    Record,
    Subject,
    Text,
)
from apps.metadata.restrictions import UNRESTRICTED
from apps.metadata.text import clean_line, clean_paragraphs, is_legible, without_html
from apps.metadata.type_names import type_named
from apps.metadata.written_dates import read_date

T = TypeVar("T")
# A second value of one of these becomes an extra.
SINGLE = frozenset(
    (
        *(Field.ID, Field.CONTAINER, Field.EDITION, Field.VOLUME, Field.ISSUE, Field.NUMBER),
        *(Field.PAGES, Field.FIRST_PAGE, Field.LAST_PAGE),
    )
)
LATEST_YEAR = 2200
Named = tuple[str, str, str]  # the format's name for a value, the value, and its language


class Builder:
    def __init__(self, prefix: str) -> None:
        self.prefix = prefix  # of the extras' names
        self.creators: list[Name] = []
        self.contributors: list[Name] = []
        self.subjects: list[Subject] = []
        self.identifiers: list[Identifier] = []
        self.events: list[Event] = []
        self.attachments: list[Attachment] = []
        self.restriction = UNRESTRICTED  # of the record itself
        self.added: list[Added] = []
        self.warnings: list[str] = []
        self._texts: dict[Field, list[Text]] = defaultdict(list)
        self._extras: list[Extra] = []

    def put_named(self, values: Iterable[Named], fields: Mapping[str, Field]) -> None:
        """Where only one value fits, that of the name which stands first in `fields`."""
        singles = []
        for name, value, language in values:
            if (field := fields.get(name)) is None:
                self.keep(name, value)
            elif field in SINGLE:
                singles.append((name, field, value))
            else:
                self.put(field, value, language, name)
        if len({field for _, field, _ in singles}) < len(singles):
            order = list(fields)
            singles.sort(key=lambda each: order.index(each[0]))
        for name, field, value in singles:
            self.put(field, value, name=name)

    def put(self, field: Field, value: str, language: str = "", name: str = "") -> None:
        is_prose = field in PARAGRAPHS
        value = clean_paragraphs(without_html(value)) if is_prose else clean_line(value)
        language = language_tag(language) if language else ""
        if not value:
            return
        if field in NAMES:
            who = Name(organisation=value) if field is Field.ORGANISATION else read_name(value)
            is_creator = field in (Field.CREATOR, Field.ORGANISATION)
            self.add_name(who, None if is_creator else field.value if field in ROLES else "")
        elif field in SCHEMES or field is Field.IDENTIFIER:
            self.add_identifier(value, field.value if field in SCHEMES else "")
        elif field is Field.SUBJECT:
            self.subjects.append(Subject(value, language))
        elif field is Field.FILE:
            self.attachments += attachments_in(value)
        elif field in SINGLE and self.first(field) not in ("", value):
            self.keep(name or field.value, value)
        else:
            self._texts[field].append(Text(value, language))

    def add_name(self, name: Name, role: str | None) -> None:
        """With no role, a creator."""
        if " " in name.family and (suffix := re.fullmatch(r"(.+?),? ([JS]r\.?)", name.family)):
            name = structs.replace(name, family=suffix[1], suffix=name.suffix or suffix[2])
        if name.family or name.given or name.organisation:
            names = self.creators if role is None else self.contributors
            names.append(structs.replace(name, role=role) if role else name)

    def add_identifier(self, value: str, scheme: str = "") -> None:
        if value := clean_line(value):
            found = identifier_in(value, clean_line(scheme))
            if scheme.lower() == "doi" and found.scheme == "id":
                self.warnings.append(f"'{value}' is not a DOI, and was kept as a plain identifier.")
            self.identifiers.append(found)

    def add_event(self, kind: str, value: str) -> None:
        if value := clean_line(value):
            self.events.append(Event(kind, self._date(value)))

    def keep(self, name: str, value: str) -> None:
        if value := clean_line(value):
            self._extras.append(Extra(f"{self.prefix}:{clean_line(name)}", value))

    def forget_kept(self, values: set[str]) -> None:
        """They have found a place after all. In MARC each stands after its subfield's code."""
        if values:
            parts = (filter(None, re.split(r" ?\$\w ", each.value)) for each in self._extras)
            is_left = [not values.issuperset(each) for each in parts]
            self._extras = list(itertools.compress(self._extras, is_left))

    def first(self, field: Field) -> str:
        texts = self._texts.get(field)
        return texts[0].value if texts else ""

    @property
    def has_values(self) -> bool:
        return any(self._texts.values())

    @property
    def has_type(self) -> bool:
        return bool(self._type()[0])

    def entry(self, position: Position, source: Source) -> Entry | BadEntry:
        record, source_id = self.record(), self.first(Field.ID)
        if not is_legible(record.title):
            return BadEntry(position, "It has no title.", source_id)
        warnings, files = _distinct(self.warnings), tuple(self.attachments)
        entry = Entry(position, source_id, record, source, warnings, files, self.restriction)
        return guarded(entry, self._all(Field.ACCESS), self._all(Field.EMBARGO))

    def record(self) -> Record:
        (kind, genre), (licence, rights) = self._type(), self._rights()
        issued, events = self._dates()
        ends = _distinct(filter(None, map(self.first, (Field.FIRST_PAGE, Field.LAST_PAGE))))
        return Record(
            titles=self._titles(),
            alternative_titles=_distinct(self._texts[Field.ALTERNATIVE_TITLE]),
            creators=tuple(self.creators),
            contributors=_distinct(self.contributors),
            type=kind,
            genre=genre,
            issued=issued,
            events=events,
            languages=self._languages(),
            abstracts=_distinct(self._texts[Field.ABSTRACT]),
            subjects=_distinct(self.subjects),
            publisher="; ".join(self._all(Field.PUBLISHER)),
            place="; ".join(self._all(Field.PLACE)),
            container=self.first(Field.CONTAINER),
            series="; ".join(self._all(Field.SERIES)),
            edition=self.first(Field.EDITION),
            volume=self.first(Field.VOLUME),
            issue=self.first(Field.ISSUE),
            number=self.first(Field.NUMBER),
            pages=self.first(Field.PAGES) or "-".join(ends),
            identifiers=_distinct(self.identifiers),
            licence=licence,
            rights=rights,
            notes=_distinct(self._texts[Field.NOTE]),
            extras=_distinct([*self._extras, *self._terms_without_files()]),
            added=tuple(self.added),
        )

    def _all(self, field: Field) -> tuple[str, ...]:
        texts = self._texts.get(field)
        return _distinct([text.value for text in texts]) if texts else ()

    def _titles(self) -> tuple[Text, ...]:
        titles = list(_distinct(self._texts[Field.TITLE]))
        for subtitle in self._texts[Field.SUBTITLE] if titles else ():
            place = next((n for n, t in enumerate(titles) if t.language == subtitle.language), 0)
            title, language = titles[place].value, titles[place].language
            joint = " " if title.endswith(("?", "!", ":")) else ": "
            titles[place] = Text(title + joint + subtitle.value, language)
        return tuple(titles)

    def _type(self) -> tuple[str, str]:
        kind, genres = "", []
        for word in self._all(Field.TYPE):
            named, finer = type_named(word)
            if named and kind in ("", "document", named):
                kind = named
            elif named:
                finer = word
            genres.append(finer)
        return kind, "; ".join(_distinct(filter(None, (*genres, *self._all(Field.GENRE)))))

    def _date(self, text: str, latest: int = 9999) -> Date:
        try:
            if ((date := read_date(text)).year or 0) > latest:
                raise ValueError("it lies far in the future, and may be a spreadsheet's day number")
            return date
        except ValueError as error:
            self.warnings.append(f"The date '{text}' was kept as text: {error}.")
            return Date(text=text)

    def _dates(self) -> tuple[Date | None, tuple[Event, ...]]:
        """The first date that can be read, or a more exact one within it."""
        dates = [self._date(text, LATEST_YEAR) for text in self._all(Field.ISSUED)]
        # DSpace lists first the moments when it took the record in.
        unnamed = sorted(self._all(Field.OTHER_DATE), key=lambda text: ":" in text)
        others = [self._date(text) for text in unnamed]
        stamps = [date for date, text in zip(others, unnamed, strict=True) if ":" in text]
        # Where no date is that of issue, one of no stated kind stands for it.
        dates, others = (dates, others) if dates else (others, [])
        issued = next((each for each in dates if each.year), dates[0] if dates else None)
        for each in dates:
            if (
                issued
                and each.year
                and not any(each is s for s in stamps)
                and str(each).startswith(f"{issued}-")
            ):
                issued = each
        rest = [each for each in (*dates, *others) if not str(issued).startswith(str(each))]
        given = (each for each in EVENTS if each in self._texts)
        events = [Event(f.value, self._date(text)) for f in given for text in self._all(f)]
        return issued, _distinct([*events, *self.events, *(Event("other", d) for d in rest)])

    def _languages(self) -> tuple[str, ...]:
        tags = []
        for text in self._all(Field.LANGUAGE):
            for name in filter(None, map(str.strip, re.split("[;,]", text))):
                tags.append(language_tag(name))
                if not tags[-1]:
                    self.keep("language", name)
                    self.warnings.append(f"'{name}' is not a known language, and was kept aside.")
        return _distinct(filter(None, tags))

    def _rights(self) -> tuple[Licence | None, tuple[Text, ...]]:
        stated, rights = self._all(Field.LICENCE), _distinct(self._texts[Field.RIGHTS])
        address = next(filter(is_web_address, stated), "")
        address = address or next((r.value for r in rights if is_licence_address(r.value)), "")
        name = next((each for each in stated if not is_web_address(each)), "")
        licence = Licence(name, address) if name else licence_at(address) if address else None
        said = (licence.name, licence.url) if licence else ()
        return licence, tuple(r for r in (*rights, *map(Text, stated)) if r.value not in said)

    def _terms_without_files(self) -> list[Extra]:
        fields = () if self.attachments else (Field.ACCESS, Field.EMBARGO)
        return [Extra(f"{self.prefix}:{f}", text) for f in fields for text in self._all(f)]


def _distinct(values: Iterable[T]) -> tuple[T, ...]:
    return tuple(dict.fromkeys(values)) if values else ()
