"""Calling instances side by side, and giving up on those that are late."""

import threading
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from typing import TypeVar

from django.utils.translation import gettext as _

from apps.core.errors import NotReady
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
            facts = {"name": instance.name, "seconds": seconds}
            late = _("The instance %(name)s did not answer within %(seconds)g s.") % facts
            faults[instance] = OutOfService(late)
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


def greet(federation: Map, instances: list[Instance]) -> dict[Instance, NotReady]:
    """Why each of those that do not answer in time does not."""
    given_up = threading.Event()
    doubtful = [
        each for each in instances if federation.state_of(each).condition in ("slow", "down")
    ]
    calls = {each: partial(federation.answer, each, given_up) for each in doubtful}
    try:
        return ask_each(calls, federation.setup.time_limit)[1] if calls else {}
    finally:
        given_up.set()
