import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from django.db.models import Count, Q, QuerySet, Sum
from django.db.models.functions import TruncDate
from django.utils import timezone

from apps.collection.models import Collection
from apps.harvest.models import Item, Run, Source
from apps.registry.models import Authority
from apps.repository.models import Set
from apps.transfer.report import Problem, Severity

CHARTED = ("created", "updated", "deleted", "failed")


def troubled(source: Source) -> QuerySet[Item]:
    """The records that have a problem now, the failed ones first."""
    return source.items.exclude(problem="").order_by("-has_failed", "pk")


def problems_of(source: Source, run: Run) -> Iterator[Problem]:
    rows = (
        troubled(source).filter(seen_in=run.pk).values_list("identifier", "has_failed", "problem")
    )
    for identifier, has_failed, message in rows.iterator():
        severity = Severity.ERROR if has_failed else Severity.WARNING
        yield Problem(severity, source.name, message, id=identifier)
    yield from (Problem(Severity.WARNING, source.name, remark) for remark in run.remarks)
    if run.state != Run.State.DONE:
        yield Problem(Severity.ERROR, source.name, run.message)


def last_runs(source_ids: Sequence[int]) -> dict[int, Run]:
    runs = Run.objects.filter(source__in=source_ids).order_by("source_id", "-pk")
    return {run.source_id: run for run in runs.distinct("source_id")}


def failed_counts(source_ids: Sequence[int]) -> dict[int, int]:
    failed = Item.objects.filter(source__in=source_ids, has_failed=True).exclude(problem="")
    return dict(failed.values_list("source").annotate(Count("pk")))


def days_of(source_ids: Sequence[int], days: int) -> dict[int, dict[datetime.date, dict[str, int]]]:
    """For each source and day: the `CHARTED` counts, its `runs`, and its `breakdowns`."""
    recent = Run.objects.filter(
        source__in=source_ids, begun_at__gte=timezone.now() - datetime.timedelta(days=days + 1)
    )
    sums = {f"all_{name}": Sum(name) for name in CHARTED}
    rows: Iterable[Any] = recent.values("source", day=TruncDate("begun_at")).annotate(
        **sums, runs=Count("pk"), breakdowns=Count("pk", filter=Q(state=Run.State.FAILED))
    )
    found: dict[int, dict[datetime.date, dict[str, int]]] = defaultdict(dict)
    for row in rows:
        source, day = row.pop("source"), row.pop("day")
        found[source][day] = {name.removeprefix("all_"): count for name, count in row.items()}
    return found


def shown_collections() -> QuerySet[Collection]:
    """Not a removed source's. Those stay only so that harvesters hear of the deletions."""
    removed = Authority.objects.filter(source__state=Source.State.REMOVED)
    return Collection.objects.filter(Q(set=None) | Q(set__in=Set.objects.outside(removed)))
