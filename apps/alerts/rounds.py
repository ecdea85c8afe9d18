"""When topics are matched and mail is written: once the library has come to rest."""

import datetime
from contextlib import suppress

from django.db.models import Min
from django.utils import timezone

from apps.alerts import letters, matching
from apps.alerts.models import Topic
from apps.core.errors import NotReady
from apps.core.locks import Family, Lock, is_any_held, session_lock
from apps.index import checkpoint
from apps.repository.changelog import Cursor
from apps.repository.models import Change

QUIET = datetime.timedelta(seconds=3)
LONGEST_WAIT = datetime.timedelta(minutes=10)  # for quiet, or for a harvest to end


def make_round(*, at_once: bool = False) -> None:
    with session_lock(Lock.ALERTS, wait=at_once) as taken, suppress(NotReady):
        least = Topic.objects.aggregate(least=Min("followed_to"))["least"] if taken else None
        reached = checkpoint.load()
        if least is None or not (reached and reached.is_complete and reached.cursor.is_in_log()):
            return
        if at_once or _is_time(least, reached.cursor):
            matching.follow_to(reached.cursor.position)
            letters.write_due()


def _is_time(followed_to: int, indexed: Cursor) -> bool:
    """So that what comes in bulk is told in one letter."""
    waiting = Change.objects.filter(pk__gt=followed_to).order_by("pk")
    if (first := waiting.values_list("at", flat=True).first()) is None:
        return True
    if is_any_held(Family.IMPORT):
        return False
    end, now = Cursor.at_end(), timezone.now()
    if indexed == end and end.at and now - end.at >= QUIET and not is_any_held(Family.HARVEST):
        return True
    has_caught_up = indexed.at is not None and now - indexed.at < QUIET * 3
    return now - first >= LONGEST_WAIT and (has_caught_up or indexed == end)
