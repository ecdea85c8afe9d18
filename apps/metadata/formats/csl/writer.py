"""A record as a CSL item, in CSL's own fields."""

from collections import defaultdict
from typing import Any

from apps.metadata.dates import Date
from apps.metadata.formats.csl.items import CONTRIBUTOR_ROLES, EVENTS
from apps.metadata.record import Name, Record

_IDENTIFIERS = ("doi", "url", "isbn", "issn", "pmid", "pmcid")
_SEASONS = {"spring": 1, "summer": 2, "autumn": 3, "winter": 4}


def item_of(record: Record) -> dict[str, Any]:
    roles = defaultdict(list)
    for name in record.contributors:
        roles[name.role if name.role in CONTRIBUTOR_ROLES else "contributor"].append(_name(name))
    keywords = [each.value for each in record.subjects]
    first = {each.scheme: each.value for each in reversed(record.identifiers)}
    dates = {each.kind: each.date for each in reversed(record.events)}
    item = {
        "type": record.type or "document",
        "title": record.title,
        "original-title": next((each.value for each in record.alternative_titles), ""),
        "author": [_name(name) for name in record.creators],
        **roles,
        "genre": record.genre,
        "issued": record.issued and _date(record.issued),
        **{key: _date(dates[kind]) for key, kind in EVENTS.items() if kind in dates},
        "language": "; ".join(record.languages),
        "abstract": record.abstracts[0].value if record.abstracts else "",
        "keyword": ("; " if "," in "".join(keywords) else ", ").join(keywords),
        "container-title": record.container,
        "collection-title": record.series,
        "edition": record.edition,
        "volume": record.volume,
        "issue": record.issue,
        "number": record.number,
        "page": record.pages,
        "publisher": record.publisher,
        "publisher-place": record.place,
        **{scheme.upper(): first.get(scheme) for scheme in _IDENTIFIERS},
        "note": "\n".join(each.value for each in record.notes),
        "custom": {"translations": translations} if (translations := _translations(record)) else {},
    }
    return {key: value for key, value in item.items() if value}


def _translations(record: Record) -> list[dict[str, str]]:
    found: dict[str, dict[str, str]] = {}
    for key, texts in (("title", record.titles), ("abstract", record.abstracts)):
        for text in (each for each in texts[1:] if each.language):
            found.setdefault(text.language, {"language": text.language}).setdefault(key, text.value)
    return list(found.values())


def _name(name: Name) -> dict[str, str]:
    parts = {"literal": name.organisation, "family": name.family, "given": name.given}
    return {key: text for key, text in (parts | {"suffix": name.suffix}).items() if text}


def _date(date: Date) -> dict[str, Any]:
    if date.year is None:
        return {"literal": date.text}
    ends = [[n for n in (d.year, d.month, d.day) if n] for d in (date, date.end) if d]
    more = {"season": _SEASONS.get(date.season, date.season), "circa": date.approximate}
    return {"date-parts": ends} | {key: value for key, value in more.items() if value}
