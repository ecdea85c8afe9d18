"""What a landing page's address asks of its player: `in` a view, at `t`, in a `quality`."""

from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.metadata.times import Interval, clock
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
        raise Invalid(_("Give %s.") % error) from None


def chosen(request: HttpRequest, recordings: list[Playable]) -> Playable:
    named = (each for each in recordings if request.GET.get("in") in each.views)
    return next(named, max(recordings, key=lambda each: bool(each.sources)))


def must_begin_within(playable: Playable, interval: Interval | None) -> None:
    if interval and 0 < (whole := playable.facts.seconds) <= interval.start:
        raise Invalid(_("Nothing lies in that interval. The recording ends at %s.") % clock(whole))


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
        "player": Player(version, playable, interval, request.GET.get("quality", "")),
        "players": [Player(version, each) for each in recordings] if len(recordings) > 1 else [],
        "wrong_interval": problem,
    }
