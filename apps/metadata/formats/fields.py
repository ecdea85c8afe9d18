"""A record from a flat list of named values, as Dublin Core and RFC 1807 give them."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Mapping

from apps.metadata.dates import Date, parse_date
from apps.metadata.identifiers import bare_doi, is_web_address
from apps.metadata.languages import language_tag
from apps.metadata.names import from_inverted
from apps.metadata.record import Event, Extra, Identifier, Name, Record, Subject, Text
from apps.metadata.text import clean_line, clean_paragraphs
from apps.metadata.types import TYPES

_LONG = ("abstract", "note", "rights")
_TYPES = {label.lower(): key for key, label in TYPES.items()} | {key: key for key in TYPES}
_TYPES |= {"technical report": "report", "article": "article-journal"}
EVENTS = ("available", "created", "modified", "valid")


def record_from(
    values: Iterable[tuple[str, Text]], meanings: Mapping[str, str], prefix: str
) -> Record:
    """`meanings` maps the format's names to those used below. The rest become extras."""
    found: dict[str, list[Text]] = defaultdict(list)
    extras = []
    for name, text in values:
        meaning = meanings.get(name, "")
        value = (clean_paragraphs if meaning in _LONG else clean_line)(text.value)
        if value and meaning:
            found[meaning].append(Text(value, language_tag(text.language)))
        elif value:
            extras.append(Extra(f"{prefix}:{name}", value))

    def plain(meaning: str) -> list[str]:
        return [text.value for text in found[meaning]]

    kinds, dates = plain("type"), plain("issued") + plain("date")
    extras += [Extra(f"{prefix}:language", v) for v in plain("language") if not language_tag(v)]
    events = [Event(kind, _date(text)) for kind in EVENTS for text in plain(kind)]
    return Record(
        titles=tuple(found["title"]),
        alternative_titles=tuple(found["alternative"]),
        creators=(
            *map(from_inverted, plain("creator")),
            *(Name(organisation=name) for name in plain("organisation")),
        ),
        contributors=tuple(map(from_inverted, plain("contributor"))),
        type=next((_TYPES[kind.lower()] for kind in kinds if kind.lower() in _TYPES), ""),
        genre="; ".join(kind for kind in kinds if kind.lower() not in _TYPES),
        issued=_date(dates[0]) if dates else None,
        events=(*events, *(Event("other", _date(text)) for text in dates[1:])),
        languages=tuple(dict.fromkeys(filter(None, map(language_tag, plain("language"))))),
        abstracts=tuple(found["abstract"]),
        subjects=tuple(Subject(text.value, text.language) for text in found["subject"]),
        publisher="; ".join(plain("publisher")),
        container="; ".join(plain("container")),
        series="; ".join(plain("series")),
        identifiers=tuple(map(_identifier, plain("identifier"))),
        rights=tuple(found["rights"]),
        notes=tuple(found["note"]),
        extras=tuple(extras),
    )


def _date(text: str) -> Date:
    """ISO 8601, or with the month in words as the older formats write it. Else it stays text."""
    for pattern, precision in (("%B %d, %Y", 3), ("%B %d %Y", 3), ("%B %Y", 2), ("%B, %Y", 2)):
        try:
            day = datetime.datetime.strptime(text, pattern)  # noqa: DTZ007
        except ValueError:
            continue
        return Date(day.year, day.month, day.day if precision == 3 else None)
    try:
        return parse_date(text)
    except ValueError:
        return Date(text=text)


def _identifier(text: str) -> Identifier:
    text = text.removeprefix("URL:")
    if doi := bare_doi(text):
        return Identifier("doi", doi)
    return Identifier("url" if is_web_address(text) else "id", text)
