"""One pass over a recording, which makes its copies, its poster and its key frames."""

import itertools
import time
from collections.abc import Callable, Iterator
from fractions import Fraction
from pathlib import Path

import av
from av.container import InputContainer
from msgspec import structs

from apps.metadata.times import clock
from apps.multimedia.facts import Facts, Variant
from apps.multimedia.tool.encoding import QUALITIES, TICKS, Copy
from apps.multimedia.tool.opening import (
    Reading,
    Unusable,
    declared,
    quarter_turns,
    stored_size,
    streams_of,
)
from apps.multimedia.tool.scenes import Scenes
from apps.multimedia.tool.sound import GAP_SECONDS, Sound

USUAL_RATE, POSTER_SECONDS = Fraction(25), 5
MOST_SOUND_AHEAD = 5000  # frames, before the first picture


class Pictures:
    def __init__(
        self, stream: av.VideoStream, first: av.VideoFrame, copies: list[Copy], seconds: float
    ) -> None:
        rate = stream.guessed_rate or stream.average_rate or USUAL_RATE
        self._rate = rate if 1 <= rate <= 240 else USUAL_RATE
        self._copies, self._poster_at = copies, min(seconds / 10, POSTER_SECONDS)
        self._ticks, self._shift = -1, 0
        size, turns = stored_size(stream, first), quarter_turns(first)
        self.size = size[::-1] if turns % 2 else size
        self.scenes, self.poster = Scenes(seconds), first
        for each in copies:
            each.add_picture(size, turns, self._rate)

    @property
    def seconds(self) -> float:
        return float(self._ticks * TICKS + 1 / self._rate)

    def write(self, frame: av.VideoFrame, seconds: float | None) -> None:
        following = 0 if self._ticks < 0 else round(self.seconds / TICKS)
        ticks = following if seconds is None else round(seconds / TICKS) + self._shift
        if not -1 < (ticks - following) * TICKS < GAP_SECONDS[1]:  # its clock was reset
            self._shift, ticks = self._shift + following - ticks, following
        is_for_poster = self._ticks * TICKS < self._poster_at
        self._ticks = max(ticks, self._ticks + 1)
        large, small = [each.write_picture(frame, self._ticks) for each in self._copies]
        self.scenes.see(small, float(self._ticks * TICKS))
        self.poster = large if is_for_poster else self.poster


def transcode(container: InputContainer, folder: Path, report: Callable[[float], None]) -> Facts:
    facts, (video, audio) = declared(container), streams_of(container)
    copies, start = (
        [Copy(folder, each) for each in QUALITIES],
        (container.start_time or 0) / av.time_base,
    )
    if video:
        video.thread_type = "AUTO"
    frames = iter(reading := Reading(container, video, audio))
    first = _up_to_first_picture(frames) if video else []
    pictures = (
        Pictures(video, first[-1], copies, facts.seconds)
        if video and isinstance(first[-1], av.VideoFrame)
        else None
    )
    sound, reported = Sound(audio.channels if audio else 0), 0.0
    for each in copies if audio else ():
        each.add_sound(sound.layout)
    for frame in itertools.chain(first, frames):
        seconds = None if frame.time is None else max(frame.time - start, 0)
        if isinstance(frame, av.AudioFrame):
            for evened, each in itertools.product(sound.evened(frame, seconds), copies):
                each.write_sound(evened)
        elif pictures:
            pictures.write(frame, seconds)
        if time.monotonic() > reported + 0.5:
            reported = time.monotonic()
            report(min((seconds or 0) / facts.seconds, 1) if facts.seconds else 0)
    if not (length := round(max(sound.seconds, pictures.seconds if pictures else 0), 3)):
        raise Unusable("None of it can be decoded.")
    for each in copies:
        each.close()
    variants = (
        Variant(e.quality.name, *e.size, round(e.path.stat().st_size * 8 / length)) for e in copies
    )
    warning = _warning(facts.seconds, length, reading.faults)
    facts = structs.replace(facts, seconds=length, variants=tuple(variants), warning=warning)
    return _with_pictures(facts, pictures, folder) if pictures else facts


def _up_to_first_picture(
    frames: Iterator[av.VideoFrame | av.AudioFrame],
) -> list[av.VideoFrame | av.AudioFrame]:
    """Only a frame tells its size and its rotation, which the copies must know beforehand."""
    held = []
    for frame in itertools.islice(frames, MOST_SOUND_AHEAD):
        held.append(frame)
        if isinstance(frame, av.VideoFrame):
            return held
    raise Unusable("Its picture cannot be decoded.")


def _with_pictures(facts: Facts, pictures: Pictures, folder: Path) -> Facts:
    pictures.poster.to_image().save(folder / "poster.jpg", quality=82)  # type: ignore[no-untyped-call]
    for number, each in enumerate(pictures.scenes.kept, start=1):
        each.picture.save(folder / f"keyframe-{number}.jpg", quality=80)
    key_frames = tuple(each.key_frame for each in pictures.scenes.kept)
    return structs.replace(
        facts, width=pictures.size[0], height=pictures.size[1], key_frames=key_frames
    )


def _warning(said: float, found: float, faults: int) -> str:
    if found < said - max(1, said / 20):
        return f"It seems cut short: it plays for {clock(found)}, and says {clock(said)}."
    return "Some of it is damaged, and was left out." if faults > 1 else ""
