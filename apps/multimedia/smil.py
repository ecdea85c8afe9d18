"""A SMIL file as a timeline. It only names things: nothing here opens what it names."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple
from urllib.parse import unquote

from django.utils.translation import gettext as _
from lxml import etree

from apps.core.errors import Invalid
from apps.metadata import xml
from apps.metadata.text import clean_line
from apps.metadata.times import seconds_in
from apps.repository.drafts import Upload
from apps.repository.files import store

MEDIA = ("video", "audio", "img", "text", "textstream", "animation", "ref")
MAX_BYTES = 1024 * 1024
_UNITS = {"": 1, "s": 1, "ms": 0.001, "min": 60, "h": 3600}
_OUTSIDE = re.compile(r"[A-Za-z][\w+.-]*:|[/\\]|(?:.*[/\\])?\.\.[/\\]")


class Appearance(NamedTuple):
    source: str  # as it is written
    begin: float
    end: float | None  # None until what holds it ends
    clip_begin: float
    label: str

    @property
    def filename(self) -> str:
        """Nothing if it points outside the deposit, which has no folders."""
        path = unquote(re.split("[?#]", self.source)[0])
        return "" if _OUTSIDE.match(path) else clean_line(re.split(r"[/\\]", path)[-1])


def timeline_of(
    smil: Upload, length_of: Callable[[str], float | None] = lambda filename: None
) -> list[Appearance]:
    """`length_of` knows how long the recording of a name plays."""
    if smil.size > MAX_BYTES:
        raise Invalid(_("'%s' is over 1 MB, too large for a SMIL file.") % smil.filename)
    try:
        with store.open_file(smil.sha256) as file:
            body = xml.parse(file.read()).find("{*}body")
    except etree.XMLSyntaxError as error:
        facts = {"name": smil.filename, "cause": error.msg}
        raise Invalid(_("'%(name)s' is not well-formed XML: %(cause)s") % facts) from error
    if body is None:
        raise Invalid(_("'%s' is not SMIL: it has no body.") % smil.filename)
    return _placed(body, 0, length_of)[0]


def _placed(
    element: etree._Element, zero: float, length_of: Callable[[str], float | None]
) -> tuple[list[Appearance], float]:
    """What appears in it, and when it ends."""
    kind, begin = etree.QName(element).localname, zero + (_time(element, "begin") or 0)
    length, until = _time(element, "dur"), _time(element, "end")
    end = begin + length if length is not None else None if until is None else zero + until
    if kind in MEDIA:
        skipped, label = (
            _time(element, "clipBegin", "clip-begin") or 0,
            element.get("alt") or element.get("title", ""),
        )
        shown = Appearance(element.get("src", "").strip(), begin, end, skipped, clean_line(label))
        if end is None and (
            whole := _time(element, "clipEnd", "clip-end") or length_of(shown.filename)
        ):
            shown = shown._replace(end=begin + whole - skipped)
        return [shown], shown.end or begin
    found, last = list[Appearance](), begin
    for child in _children(element, kind):
        inside, ends = _placed(child, last if kind in ("seq", "body") else begin, length_of)
        found, last = found + inside, max(last, ends)
    if kind == "par" or end is not None:
        limit = last if end is None else end
        found = [
            e._replace(end=limit) if limit > e.begin and (e.end is None or e.end > limit) else e
            for e in found
        ]
    return found, last if end is None else end


def _children(element: etree._Element, kind: str) -> Iterator[etree._Element]:
    children = element.findall("*")
    yield from children[:1] if kind == "switch" else children


def _time(element: etree._Element, *names: str) -> float | None:
    """None for what depends on events."""
    given = next((element.get(each, "") for each in names if element.get(each)), "")
    if match := re.fullmatch(r"(?:npt=)?\+?([\d:.]+)(h|min|s|ms|)", given.strip()):
        with suppress(ValueError):
            return seconds_in(match[1]) * _UNITS[match[2]]
    return None


def unresolved(smil: Upload, filenames: set[str]) -> list[str]:
    return list(dict.fromkeys(e.source for e in timeline_of(smil) if e.filename not in filenames))
