"""Finding cuts, and keeping a small picture of each scene."""

from collections import deque
from typing import Any, NamedTuple

import av
import numpy as np
from numpy.typing import NDArray
from PIL import Image

from apps.multimedia.facts import KeyFrame

# A cut differs from the frame before it, and by far more than its neighbours do from theirs.
# So neither a pan nor a flash is one, and a new slide is.
LEAST_CHANGE, TIMES_NEIGHBOURS, NEIGHBOURS = 3.0, 3.0, 2
SHORTEST_SCENE, LONGEST_GAP, MOST_FRAMES = 0.8, 30, 120
SAMPLES_ACROSS, THUMBNAIL = 80, (320, 320)


class Seen(NamedTuple):
    seconds: float
    change: float
    frame: av.VideoFrame


class Kept(NamedTuple):
    key_frame: KeyFrame
    strength: float
    picture: Image.Image


class Scenes:
    def __init__(self, duration: float) -> None:
        self._gap = max(LONGEST_GAP, duration / 30)
        self._window = deque[Seen](maxlen=2 * NEIGHBOURS + 1)
        self._samples: NDArray[np.int16] | None = None
        self._last_cut = 0.0
        self.kept: list[Kept] = []

    def see(self, frame: av.VideoFrame, seconds: float) -> None:
        """Frames in yuv420p, all of one size."""
        samples = np.concatenate([_sampled(each) for each in frame.planes])
        change = 0 if self._samples is None else float(np.abs(samples - self._samples).mean())
        self._samples = samples
        self._window.append(Seen(seconds, change, frame))
        if not self.kept:
            self._keep(Seen(0, np.inf, frame), is_cut=True)
        elif len(self._window) == self._window.maxlen:
            self._judge(self._window[NEIGHBOURS])

    def _judge(self, middle: Seen) -> None:
        around = max(each.change for each in self._window if each is not middle)
        is_sudden = middle.change > max(LEAST_CHANGE, TIMES_NEIGHBOURS * around)
        if is_sudden and middle.seconds - self._last_cut >= SHORTEST_SCENE:
            self._last_cut = middle.seconds
            self._keep(middle, is_cut=True)
        elif middle.seconds - self.kept[-1].key_frame.seconds >= self._gap:
            self._keep(middle._replace(change=np.inf), is_cut=False)

    def _keep(self, seen: Seen, *, is_cut: bool) -> None:
        picture = seen.frame.to_image()  # type: ignore[no-untyped-call]
        picture.thumbnail(THUMBNAIL)
        self.kept.append(Kept(KeyFrame(round(seen.seconds, 3), is_cut), seen.change, picture))
        if len(self.kept) > MOST_FRAMES:
            del self.kept[min(range(1, MOST_FRAMES), key=lambda place: self.kept[place].strength)]


def _sampled(plane: Any) -> NDArray[np.int16]:
    rows: NDArray[np.uint8] = np.frombuffer(plane, np.uint8).reshape(-1, plane.line_size)[
        : plane.height, : plane.width
    ]
    step = max(plane.width // SAMPLES_ACROSS, 1)
    return rows[::step, ::step].astype(np.int16).ravel()
