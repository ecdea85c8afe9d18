"""CSL's kinds of value: text, names and dates. Each raises ValueError on what it cannot read."""

import html
import re
from typing import Any

from msgspec.structs import replace

from apps.metadata.dates import Date, parse_date
from apps.metadata.identifiers import bare_orcid
from apps.metadata.names import from_inverted
from apps.metadata.record import Name
from apps.metadata.text import clean_line, clean_paragraphs

# The markup that CSL allows in a value. Anything else in angle brackets is text.
_RICH_TEXT = re.compile(r'<(i|b|sub|sup|sc|scp|span)(?: (?:class|style)="[^"<>]*")?>([^<]*)</\1>')
_JATS_BLOCK_END = re.compile(r"</jats:(?:p|title)>")
_JATS_TAG = re.compile(r"</?(?:jats|mml):[^<>]*>")
_DEEPEST_MARKUP = 4
_USUAL_NAME = {"family", "given"}
_SEASONS = {"1": "spring", "2": "summer", "3": "autumn", "4": "winter"}


def as_list(value: Any) -> list[Any]:
    if value is None:
        return []
    return value if isinstance(value, list) else [value]


def line(value: Any) -> str:
    is_plain = isinstance(value, str) and "<" not in value
    return clean_line(value if is_plain else _plain(value))


def paragraphs(value: Any) -> str:
    text = _plain(value)
    if "<jats:" in text:  # how Crossref gives abstracts
        text = _JATS_BLOCK_END.sub("\n", " ".join(text.split()))
        text = html.unescape(_JATS_TAG.sub("", text))
    return clean_paragraphs(text)


def _plain(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, dict | list | bool):
        raise ValueError("it is not text")
    text = str(value)
    if "<" in text:
        for _ in range(_DEEPEST_MARKUP):
            text = _RICH_TEXT.sub(r"\2", text)
    return text


def name(value: Any, role: str = "") -> Name:
    if isinstance(value, str):
        return replace(from_inverted(line(value)), role=role)
    if not isinstance(value, dict):
        raise ValueError("it is not a name")
    if value.keys() == _USUAL_NAME:
        return Name(line(value["family"]), line(value["given"]), role=role)
    parts = {key: line(part) for key, part in value.items() if isinstance(part, str)}
    literal = parts.get("literal") or parts.get("name", "")
    if not (literal or parts.get("family") or parts.get("given")) and any(parts.values()):
        raise ValueError("a name in it has no family, given or literal part")
    affiliations = (
        line(each.get("name") if isinstance(each, dict) else each)
        for each in as_list(value.get("affiliation"))
    )
    return Name(
        family=_joined(parts.get("non-dropping-particle", ""), parts.get("family", "")),
        given=_joined(parts.get("given", ""), parts.get("dropping-particle", "")),
        suffix=parts.get("suffix", ""),
        organisation="" if parts.get("family") else literal,
        orcid=bare_orcid(parts["ORCID"]) if "ORCID" in parts else "",
        affiliations=tuple(filter(None, affiliations)),
        role=role,
    )


def _joined(first: str, second: str) -> str:
    space = "" if first.endswith(("'", "’", "-")) else " "
    return f"{first}{space}{second}".strip()


def date(value: Any) -> Date | None:
    if not isinstance(value, dict):
        text = line(value)
        return parse_date(text) if text else None
    ends = [found for found in map(_date_from_parts, _date_parts(value)) if found]
    if ends:
        found = (
            ends[0]
            if len(ends) == 1
            else Date(ends[0].year, ends[0].month, ends[0].day, ends[1], ends[0].season)
        )
    elif raw := line(value.get("raw")):
        found = parse_date(raw)
    elif literal := line(value.get("literal")):
        try:
            found = parse_date(literal)
        except ValueError:
            found = Date(text=literal)  # the source itself says that it is only text
    elif "year" in value:  # not CSL, but clear
        return _date_from_parts([value.get(part) for part in ("year", "month", "day")])
    elif set(value) - {"date-parts", "raw", "literal", "circa"}:
        raise ValueError("it has no date-parts")
    else:
        return None
    if value.get("season") or value.get("circa"):
        season = line(value.get("season"))
        found = replace(
            found, season=_SEASONS.get(season, season), approximate=bool(value.get("circa"))
        )
    return found


def date_as_written(value: Any) -> str:
    if not isinstance(value, dict):
        return clean_line(str(value))
    written = "/".join("-".join(f"{n:0>2}" for n in map(str, p)) for p in _date_parts(value))
    return clean_line(written or str(value.get("raw") or value.get("literal") or value))


def _date_parts(value: dict[str, Any]) -> list[list[Any]]:
    parts = as_list(value.get("date-parts"))
    nested = any(isinstance(part, list) for part in parts)
    return [as_list(part) for part in parts] if nested else [parts]


def _date_from_parts(parts: list[Any]) -> Date | None:
    try:
        numbers = [int(line(part).removesuffix(".0") or 0) or None for part in parts]
    except ValueError:
        raise ValueError("its parts are not whole numbers") from None
    year, month, day = [*numbers, None, None, None][:3]
    if year is None:  # how an open end, and an unknown date, are written
        return None
    if month and (13 <= month <= 16 or 21 <= month <= 24):  # two conventions for seasons
        return Date(year, season=_SEASONS[str((month - 1) % 4 + 1)])
    return Date(year, month, day)
