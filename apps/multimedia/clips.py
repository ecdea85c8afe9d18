"""An interval of a recording, as a file to download."""

from pathlib import PurePosixPath
from typing import IO

from django.utils.translation import gettext as _

from apps.core.errors import Invalid, NotAllowed, NotReady
from apps.metadata.times import Interval, clock, decimal
from apps.multimedia import running
from apps.multimedia.playback import Playable
from apps.multimedia.processing import HIGH
from apps.repository.conversion.limits import ToolFailed

LONGEST_SECONDS = 3600


def may_clip(playable: Playable) -> bool:
    return playable.part.downloadable and bool(playable.made(HIGH))


def clip_of(playable: Playable, interval: Interval) -> tuple[IO[bytes], str, str]:
    """A temporary file, its name and its type."""
    if not may_clip(playable):
        if playable.part.downloadable and playable.recording and playable.recording.is_unfinished:
            raise NotReady(_("The recording is still being processed."))
        raise NotAllowed(_("No part of this recording may be downloaded."))
    whole, (source,) = playable.facts.seconds, playable.made(HIGH)
    start, end = interval.start, min(interval.end or whole, whole)
    if end - start < 0.1:
        raise Invalid(_("Nothing lies in that interval. The recording ends at %s.") % clock(whole))
    if end - start > LONGEST_SECONDS:
        raise Invalid(_("That is over an hour. Download the whole recording instead."))
    stem, suffix = (
        PurePosixPath(playable.original.filename).stem,
        PurePosixPath(source.filename).suffix,
    )
    try:
        return (
            running.clipped(source.sha256, start, end),
            f"{stem}-{decimal(start)}-{decimal(end)}{suffix}",
            source.content_type,
        )
    except ToolFailed as error:
        raise Invalid(_("The interval could not be cut. %s") % error) from error
