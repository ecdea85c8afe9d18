"""A recording as a page shows it."""

from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import quote, urlencode

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from apps.metadata.decoding import decode_text
from apps.metadata.languages import language_name
from apps.metadata.times import Interval, clock, decimal
from apps.multimedia.clips import may_clip
from apps.multimedia.mosaic import FrameWish, key_frames
from apps.multimedia.playback import Playable
from apps.multimedia.processing import HIGH, LOW, POSTER
from apps.repository.drafts import Upload
from apps.repository.files import store
from apps.repository.models import Version

MAX_SLIDE_BYTES = 4000


def play_path(handle: str, upload: Upload) -> str:
    return f"/play/{handle}/{quote(upload.filename, safe='')}"


class Jump(NamedTuple):
    """A link to a moment."""

    url: str
    start: str  # in seconds
    end: str
    time: str
    title: str = ""
    picture: str = ""
    text: str = ""


class Player:
    def __init__(
        self,
        version: Version,
        playable: Playable,
        interval: Interval | None = None,
        quality: str = "",
        frame_wish: FrameWish | None = None,
    ) -> None:
        self.frame_wish = frame_wish or FrameWish()
        self.playable, self.interval, self._version = playable, interval, version
        self._quality = quality if quality in playable.sources else next(iter(playable.sources), "")
        self.view, self.may_clip = playable.part.view.path, may_clip(playable)
        self.poster = next(map(self._address, playable.made(POSTER)), "")
        self.page_query = (
            {"version": str(version.number)} if version.pk != version.document.current_id else {}
        )

    @property
    def source(self) -> str:
        if not self._quality:
            return ""
        return self._address(self.playable.sources[self._quality]) + (
            f"#t={self.interval.fragment}" if self.interval else ""
        )

    @property
    def notice(self) -> str:
        """Why there is nothing to play, or what is wrong with it."""
        recording = self.playable.recording
        if recording and recording.state == recording.State.FAILED:
            return _("This recording cannot be played here. %s") % recording.problem
        if not self._quality:
            is_coming = (
                recording is not None and recording.is_unfinished and recording.may_be_copied
            )
            return (
                _("This recording is being prepared.")
                if is_coming
                else _(
                    "This recording may be neither copied nor downloaded, so it cannot be played."
                )
            )
        return self.playable.facts.warning

    @property
    def qualities(self) -> list[tuple[str, str, str, bool]]:
        """Each one's label, page and file, and whether it is the one shown."""
        labels, sources = {HIGH: _("Best"), LOW: _("Less data")}, self.playable.sources
        return [
            (
                labels[name],
                self.link(self.interval, quality=name),
                self._address(sources[name]),
                name == self._quality,
            )
            for name in labels
            if name in sources
        ]

    @property
    def tracks(self) -> list[tuple[str, str, str]]:
        return [
            (self._address(e.upload), e.language, language_name(e.language, get_language()))
            for e in self.playable.captions
        ]

    @property
    def chapters(self) -> Iterator[Jump]:
        for interval, title, record in self.playable.chapters:
            said = (
                [*map(str, record.abstracts), "; ".join(map(str, record.creators))]
                if record
                else []
            )
            yield self._jump(interval, title, text=" · ".join(filter(None, said)))

    @property
    def mosaic(self) -> list[Jump]:
        return [
            self._jump(Interval(each.scene.start), each.subject, self._address(each.picture))
            for each in key_frames(self.playable, self.frame_wish)
        ]

    @property
    def frame_times(self) -> list[tuple[int, str]]:
        return list(enumerate((clock(e.seconds) for e in self.playable.facts.key_frames), start=1))

    @property
    def slides(self) -> Iterator[Jump]:
        for number, (interval, upload, label) in enumerate(self.playable.slides, start=1):
            title = label or _("Slide %d") % number
            if upload.content_type == "text/plain":
                with store.open_file(upload.sha256) as file:
                    yield self._jump(interval, title, text=decode_text(file.read(MAX_SLIDE_BYTES)))
            else:
                yield self._jump(interval, title, self._address(upload))

    @property
    def ends(self) -> list[str]:
        """Of the interval, for a form."""
        return [
            "" if each is None else clock(each, exactly=True)
            for each in self.interval or (None, None)
        ]

    @property
    def own_link(self) -> str:
        return self.link(self.interval)

    def link(self, interval: Interval | None = None, **more: str) -> str:
        query = {
            **self.page_query,
            "in": self.view,
            **({"t": interval.fragment} if interval else {}),
            **more,
        }
        return f"{self._version.document.get_absolute_url()}?{urlencode(query, safe=',;')}#player"

    def _jump(self, interval: Interval, title: str = "", picture: str = "", text: str = "") -> Jump:
        start, end = interval.start, decimal(interval.end) if interval.end else ""
        return Jump(
            self.link(Interval(start)), decimal(start), end, clock(start), title, picture, text
        )

    def _address(self, upload: Upload) -> str:
        path = play_path(self._version.document.handle, upload)
        return f"{path}?version={self._version.number}"
