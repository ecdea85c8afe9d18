"""Sound as one unbroken run of samples, whatever its source does."""

from collections.abc import Iterator
from fractions import Fraction

import av
import numpy as np

from apps.multimedia.tool.encoding import SAMPLE_RATE

GAP_SECONDS = (0.1, 600)  # a shorter one is jitter, and a longer one a clock that was reset


class Sound:
    def __init__(self, channels: int) -> None:
        self.layout = "mono" if channels == 1 else "stereo"
        self._resampler: av.AudioResampler | None = None
        self._kind: object = None
        self._samples = 0

    @property
    def seconds(self) -> float:
        return self._samples / SAMPLE_RATE

    def evened(self, frame: av.AudioFrame, seconds: float | None) -> Iterator[av.AudioFrame]:
        """A gap becomes silence, so that the sound stays with the picture."""
        gap = 0 if seconds is None else seconds - self.seconds
        missing = round(gap * SAMPLE_RATE) if GAP_SECONDS[0] < gap < GAP_SECONDS[1] else 0
        for start in range(0, missing, SAMPLE_RATE):
            shape = (1 if self.layout == "mono" else 2, min(missing - start, SAMPLE_RATE))
            silence = av.AudioFrame.from_ndarray(np.zeros(shape, np.float32), "fltp", self.layout)
            silence.sample_rate = SAMPLE_RATE
            yield self._next(silence)
        kind = (frame.format.name, frame.layout.name, frame.sample_rate)
        if self._resampler is None or kind != self._kind:
            self._resampler, self._kind = av.AudioResampler("fltp", self.layout, SAMPLE_RATE), kind
        frame.pts = None
        yield from map(self._next, self._resampler.resample(frame))

    def _next(self, frame: av.AudioFrame) -> av.AudioFrame:
        frame.pts, frame.time_base = self._samples, Fraction(1, SAMPLE_RATE)
        self._samples += frame.samples
        return frame
