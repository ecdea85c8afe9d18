"""Reading files against their checksums."""

import datetime
import itertools
import time
from collections import defaultdict
from collections.abc import Iterable

from django.db import transaction
from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.locks import Lock, lock_file_until_commit, session_lock
from apps.preservation.holders import holders_of
from apps.preservation.models import Check
from apps.registry.mail import write_to
from apps.registry.models import Authority, User
from apps.registry.queries import librarians_of
from apps.repository.files import store
from apps.repository.models import StoredFile

TRUSTED_FOR = datetime.timedelta(days=30)
SECONDS_AN_HOUR = 600  # for which the worker reads
MOST_LISTED = 200  # in a letter


def check(digests: Iterable[str]) -> dict[str, str]:
    """Returns what is wrong with each that is damaged."""
    damaged: dict[str, str] = {}
    for sha256 in digests:
        problem = _problem_with(sha256)
        with transaction.atomic():
            lock_file_until_commit(sha256)
            if StoredFile.objects.select_for_update().filter(pk=sha256):  # or it was just erased
                outcome = {"at": timezone.now(), "problem": problem}
                outcome |= {} if problem else {"is_told": False}
                Check.objects.update_or_create(file_id=sha256, defaults=outcome)
                damaged |= {sha256: str(Check.Problem(problem).label)} if problem else {}
    return damaged


def _problem_with(sha256: str) -> str:
    try:
        with store.open_file(sha256) as file:
            return "" if store.measure(file)[0] == sha256 else Check.Problem.ALTERED
    except FileNotFoundError:
        return Check.Problem.MISSING
    except OSError:
        return Check.Problem.UNREADABLE


def check_due() -> None:
    """Damaged ones every time, since a new deposit of the same bytes mends them."""
    is_due = Q(checked=None) | Q(checked__at__lt=timezone.now() - TRUSTED_FOR)
    due = StoredFile.objects.filter(is_due | Q(checked__problem__gt=""))
    with session_lock(Lock.CHECKING, wait=False) as taken:
        if taken:
            digests = due.order_by(F("checked__at").asc(nulls_first=True)).values_list(
                "pk", flat=True
            )
            deadline = time.monotonic() + SECONDS_AN_HOUR
            check(itertools.takewhile(lambda _each: time.monotonic() < deadline, digests[:100_000]))
            tell_librarians()


@transaction.atomic
def tell_librarians() -> bool:
    """Once for each fault: an authority's librarians of theirs, and administrators of all.

    Returns False if one remains untold, because none of those has an address.
    """
    untold = Check.objects.select_for_update().exclude(problem="").filter(is_told=False)
    lines, faults = defaultdict[User, list[str]](list), list(untold.order_by("pk"))
    administrators = list(User.objects.filter(is_superuser=True, is_active=True))
    librarians = {each.pk: librarians_of(each) for each in Authority.objects.all() if faults}
    told = set()
    for fault in faults:
        for holder in holders_of([fault.file_id]):
            for user in {*administrators, *librarians.get(holder.authority_id or 0, ())}:
                if user.email:
                    lines[user].append(f"{holder}: {fault.get_problem_display()}")
                    told.add(fault.pk)
    advice = _("An administrator can put them back from a backup: opendlib verify --mend-from PATH")
    for user, own in lines.items():
        subject, text = (
            _("Damaged files: %d") % len(own),
            "\n".join([*own[:MOST_LISTED], "", advice]),
        )
        write_to([user], subject, text, reverse("admin:preservation_check_changelist"))
    Check.objects.filter(id__any=list(told)).update(is_told=True)
    return len(told) == len(faults)
