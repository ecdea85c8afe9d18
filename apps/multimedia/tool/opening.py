"""Opening a stranger's recording, and saying what it is."""

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import IO, NoReturn, cast

import av
from av.container import InputContainer
from av.stream import Disposition
from msgspec import structs

from apps.metadata.text import clean_line
from apps.multimedia.facts import Chapter, Facts

# Only containers that hold their own data. Playlists and scripts, which name other files, are not.
FORMATS = (
    "mov,matroska,avi,mpeg,mpegts,mpegvideo,ogg,flv,asf,rm,mxf,dv,"
    "mp3,wav,w64,flac,aac,aiff,au,caf,amr,ac3"
)
MAX_PIXELS = 8192 * 4352


class Unusable(Exception):
    """Trying again would not help."""


def _refuse(*_request: object) -> NoReturn:
    raise Unusable("It refers to another file, which is never opened.")


@contextmanager
def opened(file: IO[bytes]) -> Iterator[InputContainer]:
    limits = {"format_whitelist": FORMATS, "protocol_whitelist": "none"}
    try:
        container = av.open(
            file, "r", container_options=limits, io_open=_refuse, metadata_errors="replace"
        )
    except av.FFmpegError:
        raise Unusable(
            "It is cut short, or is not video or audio in a format that is known."
        ) from None
    with container:
        yield container


def streams_of(container: InputContainer) -> tuple[av.VideoStream | None, av.AudioStream | None]:
    """An album's cover is no video."""
    video = next(
        (e for e in container.streams.video if not e.disposition & Disposition.attached_pic), None
    )
    sounds = list(container.streams.audio)
    usable = [each for each in sounds if each.codec_context]
    audio = next(
        (e for e in usable if e.disposition & Disposition.default), next(iter(usable), None)
    )
    if video and not video.codec_context:
        raise Unusable("Its picture is in a codec that is not known.")
    if sounds and not audio:
        raise Unusable("Its sound is in a codec that is not known.")
    if not (video or audio):
        raise Unusable("It has neither picture nor sound.")
    if video and video.width * video.height > MAX_PIXELS:
        raise Unusable(f"Its picture of {video.width}×{video.height} is too large.")
    return video, audio


def stored_size(stream: av.VideoStream, frame: av.VideoFrame) -> tuple[int, int]:
    """In square pixels, before any rotation. One side shrinks, so that nothing is scaled up."""
    shape = stream.sample_aspect_ratio or Fraction(1)
    if shape > 1:
        return frame.width, round(frame.height / shape)
    return round(frame.width * shape), frame.height


def quarter_turns(frame: av.VideoFrame) -> int:
    """Anticlockwise."""
    return round(frame.rotation / 90) % 4


def declared(container: InputContainer) -> Facts:
    """What the file says of itself."""
    video, audio = streams_of(container)
    chapters = (
        Chapter(
            float(e["start"] * base),
            float(e["end"] * base),
            clean_line(e["metadata"].get("title", "")),
        )
        for e in container.chapters()
        if (base := e["time_base"])
    )
    return Facts(
        max(container.duration or 0, 0) / av.time_base,
        video.codec_context.codec.canonical_name if video else "",
        audio.codec_context.codec.canonical_name if audio else "",
        title=clean_line(container.metadata.get("title", ""))[:500],
        chapters=tuple(each for each in chapters if each.title),
    )


def probe(container: InputContainer) -> Facts:
    facts, (video, audio) = declared(container), streams_of(container)
    for frame in Reading(container, video or audio):
        if video and isinstance(frame, av.VideoFrame):
            size = stored_size(video, frame)[:: -1 if quarter_turns(frame) % 2 else 1]
            return structs.replace(facts, width=size[0], height=size[1])
        return facts
    raise Unusable("None of it can be decoded.")


class Reading:
    """The frames that can be had. What is damaged is passed over, and counted."""

    def __init__(
        self, container: InputContainer, *streams: av.VideoStream | av.AudioStream | None
    ) -> None:
        self._container, self._streams = container, [each for each in streams if each]
        self.faults = 0

    def __iter__(self) -> Iterator[av.VideoFrame | av.AudioFrame]:
        try:
            for packet in self._container.demux(self._streams):
                try:
                    yield from cast(list[av.VideoFrame | av.AudioFrame], packet.decode())
                except av.FFmpegError:
                    self.faults += 1
        except (av.FFmpegError, IndexError):  # IndexError: a stream that begins midway
            self.faults += 1
