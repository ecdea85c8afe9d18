"""A video's key frames: those in which something is said, in order of time, subject or likeness."""

import functools
import math
from dataclasses import dataclass
from typing import NamedTuple

from PIL import Image

from apps.index.analysis import terms
from apps.index.filing import filing_key
from apps.metadata.times import Interval
from apps.multimedia.playback import Playable
from apps.multimedia.processing import KEY_FRAME
from apps.repository.drafts import Upload
from apps.repository.files import store
from apps.repository.files.text import cues_in

COMPARED_AT = (8, 6)  # pixels: where its colours lie, and no detail


@dataclass(frozen=True)
class FrameWish:
    words: str = ""
    like: int = 0  # the number of a frame
    by_subject: bool = False


class Frame(NamedTuple):
    number: int  # from 1, in order of time
    scene: Interval
    picture: Upload
    subject: str  # its chapter's title


def key_frames(playable: Playable, wish: FrameWish) -> list[Frame]:
    frames = _all_frames(playable)
    anchor = next((each for each in frames if each.number == wish.like), None)
    if wanted := set(terms(wish.words)):
        said = _said(playable)
        frames = [
            frame
            for frame in frames
            if wanted
            <= {word for span, words in said if _meet(span, frame.scene) for word in words}
        ]
    if anchor:
        colours = _colours(anchor.picture.sha256)
        frames.sort(key=lambda e: (e != anchor, math.dist(colours, _colours(e.picture.sha256))))
    elif wish.by_subject:
        frames.sort(key=lambda each: filing_key(each.subject))
    return frames


def _all_frames(playable: Playable) -> list[Frame]:
    starts = [each.seconds for each in playable.facts.key_frames]
    scenes = map(Interval, starts, [*starts[1:], None])
    return [
        Frame(number, scene, picture, _chapter_at(playable, scene.start))
        for number, (scene, picture) in enumerate(
            zip(scenes, playable.made(KEY_FRAME), strict=False), 1
        )
    ]


def _chapter_at(playable: Playable, seconds: float) -> str:
    moment = Interval(seconds, seconds + 0.001)
    return next((e.title for e in reversed(playable.chapters) if _meet(e.interval, moment)), "")


def _said(playable: Playable) -> list[tuple[Interval, tuple[str, ...]]]:
    cues = (cue for each in playable.captions for cue in cues_in(each.upload.sha256))
    return [
        *((Interval(each.start, each.end), terms(each.text)) for each in cues),
        *((each.interval, terms(each.title)) for each in playable.chapters),
        *((each.interval, terms(each.label)) for each in playable.slides),
    ]


def _meet(one: Interval, other: Interval) -> bool:
    return one.start < (other.end or math.inf) and other.start < (one.end or math.inf)


@functools.lru_cache(maxsize=2000)
def _colours(sha256: str) -> bytes:
    with store.open_file(sha256) as file, Image.open(file) as picture:
        return picture.convert("RGB").resize(COMPARED_AT, Image.Resampling.BOX).tobytes()
