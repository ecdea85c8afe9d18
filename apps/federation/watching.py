"""Meta's rounds: it probes, promotes, has slaves catch up, and restores those that are fit."""

import datetime

from django.utils import timezone

from apps.core.locks import Lock, session_lock
from apps.index import follower
from apps.index.copies import NEARLY_LEVEL, copy_of
from apps.meta import replicas, reports
from apps.meta.asking import greet
from apps.meta.queries import Map, the_map
from apps.meta.services import WITH_INDEX, WITH_MASTER, Kind
from apps.meta.setups import Instance


def make_round() -> None:
    with session_lock(Lock.WATCH, wait=False) as taken:
        if not (taken and (federation := the_map()).revision):
            return
        watched = [
            each
            for each in federation.setup.by_name.values()
            if each.service in WITH_MASTER or federation.state_of(each).demoted_at
        ]
        faults = {each: str(fault) for each, fault in greet(federation, watched).items()}
        has_meta = any(each not in faults for each in federation.setup.of(Kind.META))
        for service in WITH_MASTER:
            if has_meta:
                _replace_master(federation, service, faults)
            replicas.catch_up(the_map(), service)
        for each in watched if has_meta else ():
            if each not in faults and _has_rested(federation, each) and _is_level(each):
                reports.restore(each)


def _replace_master(federation: Map, service: Kind, faults: dict[Instance, str]) -> None:
    master, region = federation.master_of(service), next(iter(federation.setup.all_regions))
    fit = [each for each in federation.ranked(service, region) if each not in faults]
    if master in faults and fit:
        replicas.promote(min(fit, key=replicas.lag_of), master, faults[master])
        reports.demote(master, faults[master])


def _has_rested(federation: Map, instance: Instance) -> bool:
    since = federation.state_of(instance).demoted_at
    return bool(
        since and timezone.now() - since >= datetime.timedelta(seconds=federation.setup.rest)
    )


def _is_level(instance: Instance) -> bool:
    return lag_of(the_map(), instance) <= (NEARLY_LEVEL if instance.service in WITH_INDEX else 0)


def lag_of(federation: Map, instance: Instance) -> int:
    """In changes to documents, or in entries that differ from the master's."""
    if instance.service in WITH_INDEX:
        return follower.lag_of(copy_of(instance))
    is_slave = instance.service in WITH_MASTER and instance != federation.master_of(
        instance.service
    )
    return replicas.lag_of(instance) if is_slave else 0
