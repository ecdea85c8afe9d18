"""What follows a run: the next one's time, and a letter if the source has begun to fail."""

import datetime

from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.harvest.models import Run, Source
from apps.metadata.text import clean_line
from apps.registry.mail import write_to
from apps.registry.queries import librarians_of

FIRST_RETRY, LONGEST_RETRY = datetime.timedelta(minutes=15), datetime.timedelta(days=7)
RUNS_KEPT_FOR = datetime.timedelta(days=366)
# In a row. So many interruptions or waits without a record are a failure.
MOST_FRUITLESS = 5


def back_off(failures: int) -> datetime.timedelta:
    return min(FIRST_RETRY * (1 << 2 * min(failures - 1, 10)), LONGEST_RETRY)


@transaction.atomic
def end(
    source: Source,
    run: Run,
    state: Run.State,
    message: str = "",
    not_before: datetime.datetime | None = None,
) -> None:
    """`source` is as the run found it. Whoever has changed it since has also set its next run."""
    run.state, run.message, run.ended_at = state, clean_line(message), timezone.now()
    run.save()
    current = Source.objects.select_for_update().get(pk=source.pk)
    current.size = current.items.exclude(fingerprint="").count()
    if current.revision == source.revision:
        if state == Run.State.DONE:
            current.failures, current.next_run_at = 0, current.next_by_schedule()
        elif state == Run.State.FAILED or _is_stuck(current):
            _count_failure(current, run, not_before)
        elif not_before:
            current.next_run_at = not_before
    current.save(update_fields=["size", "failures", "next_run_at"])
    current.runs.filter(begun_at__lt=timezone.now() - RUNS_KEPT_FOR).delete()


def note_interruption(source_id: int) -> None:
    """The caller holds the source's lock, so a run that is not over has lost its process."""
    for run in Run.objects.filter(source=source_id, state=Run.State.RUNNING):
        message = _("Its process was stopped. What it took stays, and the next run goes on.")
        end(run.source, run, Run.State.INTERRUPTED, message)


def _is_stuck(source: Source) -> bool:
    last = source.runs.order_by("-pk")[:MOST_FRUITLESS]
    return sum(run.state != Run.State.DONE and not run.seen for run in last) == MOST_FRUITLESS


def _count_failure(source: Source, run: Run, not_before: datetime.datetime | None) -> None:
    source.failures += 1
    retry = timezone.now() + back_off(source.failures)
    source.next_run_at = max(retry, not_before or retry) if source.hours else None
    if source.failures > 1:
        return
    text = _(
        "The harvest of “%(source)s” (%(address)s) failed:\n\n%(message)s\n\n"
        "Its records stay as they are. While it is on a schedule it is tried again, less and less "
        "often. You will get no other mail about it until it has worked and then failed again."
    )
    write_to(
        librarians_of(source.authority),
        _("Harvesting “%s” fails") % source,
        text % {"source": source, "address": source.address, "message": run.message},
        reverse("admin:harvest_source_change", args=[source.pk]),
    )
