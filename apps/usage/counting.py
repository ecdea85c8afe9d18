"""A request notes a use in Redis, and the worker adds the uses up."""

import datetime
import functools
import time
from collections import Counter

from counter_robots import is_robot_or_machine
from django.db import connection
from django.http import HttpRequest
from django.utils import timezone
from django.utils.crypto import salted_hmac
from msgspec import Struct

from apps.core.addresses import client_address
from apps.core.buffers import Buffer
from apps.core.redis_client import attempt

DOUBLE_CLICK_SECONDS, SITTING_SECONDS = 30, 3600


class Use(Struct, frozen=True, array_like=True):
    document_id: int
    day: datetime.date
    is_download: bool


_USES = Buffer(Use)


def is_by_a_person(request: HttpRequest) -> bool:
    is_prefetch = "prefetch" in request.headers.get("Sec-Purpose", "")
    agent = request.headers.get("User-Agent", "")[:300]
    return request.method == "GET" and not is_prefetch and not _is_robot(agent)


@functools.lru_cache(maxsize=1000)
def _is_robot(agent: str) -> bool:
    # COUNTER means its list to match in any case, and most of it is in lower case.
    return bool(is_robot_or_machine(agent) or is_robot_or_machine(agent.lower()))


def count(request: HttpRequest, document_id: int, file: str = "") -> None:
    """A view of its page or, with a `file`, a download. Call it once the request has succeeded."""
    if is_by_a_person(request) and _is_new(request, f"{document_id} {file}"):
        _USES.add(Use(document_id, timezone.localdate(), bool(file)))


def _is_new(request: HttpRequest, thing: str) -> bool:
    """Not a double click, nor a further range of a file that is being read or played."""
    who = request.user.pk or f"{client_address(request)} {request.headers.get('User-Agent')}"
    key = "opendlib.use." + salted_hmac("usage", f"{who} {thing}").hexdigest()[:20]
    now = time.time()
    if not (replies := attempt(lambda steps: steps.set(key, now, SITTING_SECONDS, get=True))):
        return False
    if (last := replies[0]) is None:
        return True
    return "Range" not in request.headers and now - float(last) > DOUBLE_CLICK_SECONDS


def keep_counted() -> None:
    for batch in _USES.batches():
        uses = Counter((each.document_id, each.day, each.is_download) for each in batch)
        rows = [
            (day, uses[pk, day, False], uses[pk, day, True], pk)
            for pk, day in sorted({key[:2] for key in uses})
        ]
        with connection.cursor() as cursor:
            cursor.executemany(
                "INSERT INTO usage_tally AS kept (document_id, day, views, downloads)"
                " SELECT id, %s, %s, %s FROM repository_document WHERE id = %s"
                " ON CONFLICT (document_id, day) DO UPDATE SET"
                " views = kept.views + excluded.views,"
                " downloads = kept.downloads + excluded.downloads",
                rows,
            )
