"""Sums of uses, of those documents that an actor may read."""

import datetime
import enum
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from django.db.models import F, QuerySet, Sum
from django.db.models.functions import Trunc
from django.utils import timezone

from apps.core.prepared import Given, prepared
from apps.registry.actors import Actor
from apps.repository.models import Document
from apps.repository.queries.documents import catalogue
from apps.usage.models import Tally

SUMS = {"all_views": Sum("views"), "all_downloads": Sum("downloads")}


class Step(enum.StrEnum):
    DAY = "day"  # the last 30
    MONTH = "month"  # the last 12
    YEAR = "year"  # all


class Period(NamedTuple):
    start: datetime.date
    views: int
    downloads: int


def totals_of(document: Document) -> tuple[int, int]:
    views, downloads = next(iter(_totals(document.pk)), (0, 0))
    return views, downloads


@prepared
def _totals() -> QuerySet[Any, Any]:
    days = Tally.objects.filter(document__id=Given()).values("document")
    return days.annotate(**SUMS).values_list(*SUMS)


class Report:
    def __init__(self, actor: Actor, ids: Collection[int] | None, step: Step) -> None:
        """Without `ids`, of the whole library."""
        documents = catalogue(actor) if ids is None else catalogue(actor).filter(id__any=list(ids))
        self._step, self._tallies = step, Tally.objects.filter(document__in=documents)
        self._starts = sorted(self._period_starts())
        self._tallies = self._tallies.filter(day__gte=self._starts[0])

    def _period_starts(self) -> Iterator[datetime.date]:
        today = timezone.localdate()
        if self._step is Step.DAY:
            return (today - datetime.timedelta(days=n) for n in range(30))
        if self._step is Step.MONTH:
            months = (divmod(today.year * 12 + today.month - 1 - n, 12) for n in range(12))
            return (datetime.date(year, month + 1, 1) for year, month in months)
        first = min(self._tallies.order_by("day").values_list("day", flat=True)[:1], default=today)
        return (datetime.date(y, 1, 1) for y in range(min(first, today).year, today.year + 1))

    def periods(self) -> list[Period]:
        rows = self._tallies.values_list(Trunc("day", self._step.value)).annotate(**SUMS)
        sums = {start: counts for start, *counts in rows}
        return [Period(start, *sums.get(start, (0, 0))) for start in self._starts]

    def documents(self) -> "QuerySet[Tally, Any]":
        """Each one's handle, title, views and downloads, the most used first."""
        rows = self._tallies.values_list("document__handle", "document__title").annotate(**SUMS)
        return rows.order_by(-F("all_views") - F("all_downloads"), "document__handle")
