"""Calling instances side by side, and giving up on those that are late."""

import time
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from django.utils.translation import gettext as _

from apps.core.errors import NotReady
from apps.meta.models import State
from apps.meta.queries import Map, OutOfService
from apps.meta.setups import Instance

T = TypeVar("T")
_POOL = ThreadPoolExecutor(64, "instance")  # its threads start only when they are needed


def ask_each(
    calls: Mapping[Instance, Callable[[], T]], seconds: float
) -> tuple[dict[Instance, T], dict[Instance, NotReady]]:
    """The answers, and why the rest gave none. The calls must not use the database."""
    futures = {instance: _POOL.submit(call) for instance, call in calls.items()}
    wait(futures.values(), seconds)
    answers, faults = {}, dict[Instance, NotReady]()
    for instance, future in futures.items():
        if not future.done():
            future.cancel()
            faults[instance] = _late(instance, seconds)
        elif isinstance(error := future.exception(), NotReady):
            faults[instance] = error
        else:
            answers[instance] = future.result()
    return answers, faults


def ask_in_turn(
    calls: Mapping[Instance, Callable[[], T]],
) -> tuple[dict[Instance, T], dict[Instance, NotReady]]:
    """For mere lookups, which take less time than handing them to a thread."""
    answers, faults = {}, {}
    for instance, call in calls.items():
        try:
            answers[instance] = call()
        except NotReady as fault:
            faults[instance] = fault
    return answers, faults


def greet(
    federation: Map, instances: list[Instance], since: float | None = None
) -> dict[Instance, NotReady]:
    """Why each of those that do not answer in time does not.

    All count as greeted at `since`, so a request waits one time limit however many it tries.
    """
    since, limit = since or time.monotonic(), federation.setup.time_limit
    faults, longest = dict[Instance, NotReady](), 0.0
    for each in instances:
        state = federation.state_of(each)
        longest = max(longest, min(state.delay, limit))
        if state.condition == State.Condition.DOWN:
            faults[each] = OutOfService(_("The instance %s is down.") % each.name)
        elif state.delay > limit:
            faults[each] = _late(each, limit)
    if (left := since + longest - time.monotonic()) > 0:
        time.sleep(left)
    return faults


def _late(instance: Instance, seconds: float) -> OutOfService:
    facts = {"name": instance.name, "seconds": seconds}
    return OutOfService(_("The instance %(name)s did not answer within %(seconds)g s.") % facts)
