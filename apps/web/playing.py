"""What a landing page's address asks of its player: `in` a view, at `t`, in a `quality`."""

from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.metadata.text import clean_line
from apps.metadata.times import Interval, clock
from apps.multimedia.mosaic import FrameWish
from apps.multimedia.playback import Playable, playables
from apps.multimedia.showing import Player
from apps.repository.models import Version
from apps.repository.queries.structure import Part


def interval_in(request: HttpRequest) -> Interval | None:
    ends = request.GET.get("from", ""), request.GET.get("to", "")
    try:
        if any(ends):
            return Interval.between(*ends)
        return Interval.read(request.GET["t"]) if request.GET.get("t") else None
    except ValueError as error:
        raise Invalid(_("Give %s.") % _(str(error))) from None


def chosen(request: HttpRequest, recordings: list[Playable]) -> Playable:
    wanted = request.GET.get("in", "")  # a view, or a file
    named = (
        each
        for each in recordings
        if wanted in each.views or wanted in (e.filename for e in (each.original, *each.files()))
    )
    return next(named, max(recordings, key=lambda each: bool(each.sources)))


def must_begin_within(playable: Playable, interval: Interval | None) -> None:
    if interval and 0 < (whole := playable.facts.seconds) <= interval.start:
        raise Invalid(_("Nothing lies in that interval. The recording ends at %s.") % clock(whole))


def _frame_wish(request: HttpRequest) -> FrameWish:
    words, like, order = (
        clean_line(request.GET.get(n, "")) for n in ("frames", "frame", "frames_by")
    )
    return FrameWish(words, int(like[:9]) if like.isdecimal() else 0, order == "subject")


def on_landing_page(request: HttpRequest, version: Version, parts: list[Part]) -> dict[str, Any]:
    if not (recordings := playables(version, parts)):
        return {}
    playable = chosen(request, recordings)
    try:
        interval, problem = interval_in(request), ""
        must_begin_within(playable, interval)
    except Invalid as refusal:
        interval, problem = None, str(refusal)
    return {
        "player": Player(
            version, playable, interval, request.GET.get("quality", ""), _frame_wish(request)
        ),
        "players": [Player(version, each) for each in recordings] if len(recordings) > 1 else [],
        "wrong_interval": problem,
    }
