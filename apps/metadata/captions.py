"""WebVTT and SRT. They are read leniently: a cue that makes no sense spoils no other."""

import html
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from apps.metadata.text import clean_paragraphs
from apps.metadata.times import seconds_in

VTT, SRT = "text/vtt", "application/x-subrip"
_LIKE_A_TIMING = r"[ \t]*\d+:[\d:.,]+[ \t]*-+ ?>"
_TIMING = re.compile(
    r"^[ \t]*([\d:.,]+)[ \t]*--?>[ \t]*([\d:.,]+).*\n"
    rf"((?:(?!(?:\d+\n)?{_LIKE_A_TIMING}).*\S.*\n?)*)",
    re.MULTILINE,
)
_MARKUP = re.compile(
    r"</?(?:[biucv]|font|lang|ruby|rt|\d[\d:.]+)(?:[ .][^<>]*)?>|\{\\[^{}]*\}", re.IGNORECASE
)


class Cue(NamedTuple):
    start: float
    end: float
    text: str


def read_cues(text: str) -> list[Cue]:
    cues = []
    for start, end, said in _TIMING.findall(_with_plain_lines(text)):
        with suppress(ValueError):
            cue = Cue(
                seconds_in(start),
                seconds_in(end),
                clean_paragraphs(html.unescape(_MARKUP.sub("", said))),
            )
            cues += [cue] if cue.text and cue.end >= cue.start else []
    return sorted(cues, key=lambda each: each.start)


def count_unread(text: str) -> int:
    timings = re.findall(f"^{_LIKE_A_TIMING}", _with_plain_lines(text), re.MULTILINE)
    return max(len(timings) - len(read_cues(text)), 0)


def _with_plain_lines(text: str) -> str:
    return "\n".join(text.replace("\r\r\n", "\n").splitlines()) + "\n"


def as_webvtt(cues: Iterable[Cue]) -> str:
    blocks = (
        f"{_stamp(e.start)} --> {_stamp(e.end)}\n{html.escape(e.text, quote=False)}\n" for e in cues
    )
    return "\n".join(["WEBVTT\n", *blocks])


def _stamp(seconds: float) -> str:
    whole, thousandths = divmod(round(seconds * 1000), 1000)
    return f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}.{thousandths:03}"
