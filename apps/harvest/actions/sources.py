"""Adding, changing and removing sources. Each change stops a harvest that is under way."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.errors import Conflict, Invalid
from apps.core.locks import Lock, lock_until_commit
from apps.core.saving import check
from apps.harvest.addresses import base_address, host_of, is_this_machine
from apps.harvest.models import Run, Source
from apps.harvest.rules import read_rule
from apps.metadata.text import clean_line
from apps.registry.actions import DEFAULT_AUTHORITY, save_authority
from apps.registry.actors import SYSTEM, Actor
from apps.registry.models import Authority
from apps.repository import actions as repository
from apps.repository.handles import ascii_words
from apps.repository.models import Set

# Only an administrator says where requests go, and which of this machine's files are read.
FOR_ADMINISTRATORS = {"address", "files"}
# After a change to one of these the whole source is read again.
NARROWING = {"set_titles", "rule", "files", "id_prefix"}
REREADING = NARROWING | {"address", "prefix", "shortens_dates"}

MAX_PAUSE = 600

work_wanted = Signal()


def usual_pause(address: str) -> float:
    return 0 if is_this_machine(address) else 1


def short_name(wish: str) -> str:
    """Legal as an authority's name and as a set's. Nothing if it has no such letters."""
    return re.sub(r"[.-]{2,}", "-", ascii_words(wish, also="_."))[:60].strip("-.")


def name_for(address: str) -> str:
    """One that is free, or was this address's before."""
    if former := Source.objects.filter(address=address, state=Source.State.REMOVED).last():
        return former.name
    stem = short_name(host_of(address) or address.rpartition("/")[2].partition(".")[0]) or "source"
    names = (stem if number == 1 else f"{stem}-{number}" for number in range(1, 100_000))
    return next(name for name in names if not _is_taken(name))


def _is_taken(name: str) -> bool:
    return (
        name.lower() == DEFAULT_AUTHORITY
        or Authority.objects.filter(name__iexact=name).exists()
        or Set.objects.filter(spec__iexact=name).exists()
    )


@transaction.atomic
def add_source(actor: Actor, name: str, title: str, options: Mapping[str, Any]) -> Source:
    """It waits for its schedule. A removed one of the name comes back, with the same handles."""
    actor.must_administer()
    lock_until_commit(Lock.CHANGE_LOG)
    address = base_address(options["address"])
    source = Source(**{"pause": usual_pause(address), **options, "address": address})
    former = Source.objects.filter(authority__name__iexact=name, state=Source.State.REMOVED).first()
    if former:
        source.pk, source.authority, source.set = former.pk, former.authority, former.set
        source.revision, source._state.adding = former.revision + 1, False
    elif _is_taken(name):
        raise Invalid(_("The name '%s' is taken, by a source, an authority or a set.") % name)
    else:
        save_authority(actor, authority := Authority(name=name, title=name, is_harvested=True))
        repository.save_set(actor, top := Set(title=name, name=name))
        source.authority, source.set = authority, top
    source.next_run_at = source.next_by_schedule()
    _save(source, title)
    return source


def change_source(
    actor: Actor,
    source: Source,
    title: str,
    options: Mapping[str, Any],
    *,
    by_the_worker: bool = True,
) -> None:
    with _changing(actor, source):
        changed = {name for name, value in options.items() if getattr(source, name) != value}
        if changed & FOR_ADMINISTRATORS:
            actor.must_administer()
        for name in changed:
            setattr(source, name, options[name])
        if "address" in changed:
            source.address, source.kind = base_address(source.address), ""
        if changed & REREADING:
            _forget_progress(source, may_shrink=bool(changed & NARROWING))
        if "hours" in changed and not _is_wanted_now(source):
            source.next_run_at = source.next_by_schedule()
        if changed & (REREADING | {"ignores_dates"}) and source.hours and by_the_worker:
            source.next_run_at = timezone.now()
        _save(source, title)


def harvest_soon(actor: Actor, source: Source) -> None:
    with _changing(actor, source):
        if source.state == Source.State.ACTIVE and source.runs.filter(state=Run.State.RUNNING):
            raise Conflict(_("“%s” is already being harvested.") % source)
        source.state, source.next_run_at = Source.State.ACTIVE, timezone.now()


def start_over(actor: Actor, source: Source, *, by_the_worker: bool = True) -> None:
    """The whole source is read again. Records keep their handles, and those it has lost go."""
    with _changing(actor, source):
        _forget_progress(source, may_shrink=True)
        if by_the_worker:
            source.state, source.next_run_at = Source.State.ACTIVE, timezone.now()


def pause(actor: Actor, source: Source) -> None:
    with _changing(actor, source):
        source.state = Source.State.PAUSED


def remove(actor: Actor, source: Source) -> None:
    """The worker then takes its records away."""
    with _changing(actor, source):
        source.state, source.next_run_at = Source.State.REMOVING, None


@contextmanager
def _changing(actor: Actor, source: Source) -> Iterator[None]:
    actor.must_manage(source.authority_id)
    with transaction.atomic():
        lock_until_commit(Lock.CHANGE_LOG)  # first, as a harvest does
        source.refresh_from_db(from_queryset=Source.objects.select_for_update(of=["self"]))
        if source.is_leaving:
            raise Conflict(_("“%s” was removed.") % source)
        yield
        source.revision += 1
        source.save()
        work_wanted.send(Source)


def _is_wanted_now(source: Source) -> bool:
    return source.next_run_at is not None and source.next_run_at <= timezone.now()


def _forget_progress(source: Source, may_shrink: bool) -> None:
    source.place = source.checkpoint = None
    source.signature, source.may_shrink = "", source.may_shrink or may_shrink


def _save(source: Source, title: str) -> None:
    check_options(source)
    source.save()
    retitle(source, title)


@transaction.atomic
def retitle(source: Source, title: str) -> None:
    if (title := clean_line(title)[:200]) and title != source.authority.title:
        source.authority.title = source.set.title = title
        save_authority(SYSTEM, source.authority)
        repository.save_set(SYSTEM, source.set)


def check_options(source: Source) -> None:
    check(source, exclude=["authority", "set"])
    if not 0 <= source.pause <= MAX_PAUSE:
        raise Invalid(_("The pause must be between 0 and %d seconds.") % MAX_PAUSE)
    read_rule(source.rule)
    try:
        re.compile(source.files)
    except re.error as error:
        raise Invalid(_("The pattern for files is no regular expression: %s.") % error) from error
    for text in (source.prefix, source.id_prefix, *source.set_titles):
        if text != clean_line(text) or len(text) > 500:
            raise Invalid(_("%a is too long, or has characters that cannot be sent.") % text[:80])
