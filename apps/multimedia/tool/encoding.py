"""One copy that browsers play: H.264 and AAC in MP4, with its index in front."""

from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import av
from av.filter import Graph
from av.video.reformatter import ColorRange, VideoReformatter

TICKS = Fraction(1, 90_000)
SAMPLE_RATE = 48_000
KEY_FRAME_SECONDS = 2  # how finely a player can seek, and a clip can be cut
MP4 = {"movflags": "+faststart"}
TURNS = {
    1: [("transpose", "cclock")],
    2: [("hflip", ""), ("vflip", "")],
    3: [("transpose", "clock")],
}


class Quality(NamedTuple):
    name: str
    long_side: int
    short_side: int
    crf: int
    kilobits: int  # at most, for the picture
    sound_kilobits: int

    def fit(self, width: int, height: int) -> tuple[int, int]:
        """Never larger, and even, as H.264 needs."""
        scale = min(
            1, self.long_side / max(width, height), self.short_side / max(min(width, height), 1)
        )
        return max(int(width * scale / 2 + 0.01) * 2, 2), max(int(height * scale / 2 + 0.01) * 2, 2)

    def options(self, rate: float) -> dict[str, str]:
        limits = {"maxrate": f"{self.kilobits}k", "bufsize": f"{2 * self.kilobits}k"}
        return {
            "preset": "veryfast",
            "crf": str(self.crf),
            "g": str(round(KEY_FRAME_SECONDS * rate)),
            **limits,
        }


QUALITIES = (Quality("high", 1920, 1080, 23, 5000, 128), Quality("low", 640, 360, 30, 500, 64))


class Copy:
    def __init__(self, folder: Path, quality: Quality) -> None:
        self.quality, self.path = quality, folder / f"{quality.name}.mp4"
        self._file = av.open(str(self.path), "w", format="mp4", options=MP4)
        self._video: av.VideoStream | None = None
        self._audio: av.AudioStream | None = None
        self._scaler, self._turner = VideoReformatter(), Graph()
        self._scaled, self._turns = (0, 0), 0
        self.size = (0, 0)

    def add_picture(self, size: tuple[int, int], turns: int, rate: Fraction) -> None:
        self._scaled, self._turns = self.quality.fit(*size), turns
        self.size = self._scaled[::-1] if turns % 2 else self._scaled
        video = self._video = self._file.add_stream(
            "libx264", rate, self.quality.options(float(rate))
        )
        video.width, video.height = self.size
        video.pix_fmt, video.codec_context.time_base, video.thread_type = "yuv420p", TICKS, "AUTO"
        if turns:
            width, height = self._scaled
            source = self._turner.add_buffer(
                width=width, height=height, format=av.VideoFormat("yuv420p"), time_base=TICKS
            )
            steps = [self._turner.add(name, way or None) for name, way in TURNS[turns]]
            self._turner.link_nodes(source, *steps, self._turner.add("buffersink")).configure()

    def add_sound(self, layout: str) -> None:
        self._audio = self._file.add_stream("aac", SAMPLE_RATE, layout=layout)
        self._audio.bit_rate = self.quality.sound_kilobits * 1000

    def write_picture(self, frame: av.VideoFrame, ticks: int) -> av.VideoFrame:
        """Returns it as it was written."""
        assert self._video is not None
        ranges = (
            {"dst_color_range": ColorRange.MPEG} if frame.color_range == ColorRange.JPEG else {}
        )
        frame = self._scaler.reformat(
            frame, *self._scaled, "yuv420p", interpolation="BICUBIC", **ranges
        )
        frame.pts, frame.time_base, frame.pict_type = ticks, TICKS, av.video.frame.PictureType.NONE
        if self._turns:
            self._turner.vpush(frame)
            frame = self._turner.vpull()
        self._file.mux(self._video.encode(frame))
        return frame

    def write_sound(self, frame: av.AudioFrame) -> None:
        assert self._audio is not None
        self._file.mux(self._audio.encode(frame))

    def close(self) -> None:
        if self._video:
            self._file.mux(self._video.encode(None))
        if self._audio:
            self._file.mux(self._audio.encode(None))
        self._file.close()
