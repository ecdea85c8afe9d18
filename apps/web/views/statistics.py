"""Views and downloads of a document, an author, a collection or the library."""

import itertools
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from django.http import HttpRequest, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.formats import date_format
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from apps.collection.queries import find_collection
from apps.core.errors import NotAllowed
from apps.index.conditions import Has
from apps.index.queries import numbers_matching
from apps.metadata.formats.spreadsheets.writer import line_of
from apps.metadata.text import clean_line
from apps.registry.actors import Actor, actor_for
from apps.registry.context import library_of
from apps.repository.queries.documents import find_document
from apps.usage.queries import Period, Report, Step
from apps.web.links import author_path

STEPS = {Step.DAY: _("30 days"), Step.MONTH: _("12 months"), Step.YEAR: _("All years")}
FORMATS = {Step.DAY: "j M", Step.MONTH: "M Y", Step.YEAR: "Y"}
IN_ISO = {Step.DAY: 10, Step.MONTH: 7, Step.YEAR: 4}  # characters
HEIGHT, WIDTH, MOST_LISTED = 100, 10, 10  # the first two in the picture's own units


class Subject(NamedTuple):
    name: str
    url: str
    ids: Collection[int] | None


class Bar(NamedTuple):
    label: str
    period: Period
    left: int
    views: int  # heights
    downloads: int


@require_safe
def statistics(request: HttpRequest) -> HttpResponseBase:
    actor = actor_for(request.user)
    if not (library_of(request).shows_statistics or actor.is_librarian):
        raise NotAllowed(_("This library shows its statistics only to its librarians."))
    step = Step(given) if (given := request.GET.get("by", "")) in STEPS else Step.MONTH
    subject = _subject(request, actor)
    report = Report(actor, subject.ids, step)
    if request.GET.get("export") == "documents":
        return _table(["handle", "title"], report.documents().iterator())
    periods = report.periods()
    if request.GET.get("export"):
        return _table([step], ((str(start)[: IN_ISO[step]], *sums) for start, *sums in periods))
    most = max(max(each.views, each.downloads) for each in periods)
    context = {
        "subject": subject,
        "steps": [(each.value, label, each is step) for each, label in STEPS.items()],
        "views": sum(each.views for each in periods),
        "downloads": sum(each.downloads for each in periods),
        "most": most,
        "bars": _bars(periods, step, most or 1),
        "width": WIDTH * len(periods),
        "documents": [] if "document" in request.GET else report.documents()[:MOST_LISTED],
    }
    return render(request, "web/statistics.html", context)


def _subject(request: HttpRequest, actor: Actor) -> Subject:
    if handle := request.GET.get("document"):
        document = find_document(actor, handle)
        return Subject(str(document), document.get_absolute_url(), [document.pk])
    if name := clean_line(request.GET.get("author", "")):
        return Subject(name, author_path(name), numbers_matching(actor, (Has("creator", name),)))
    if name := request.GET.get("collection", ""):
        found = find_collection(name)
        ids = numbers_matching(actor, (found.resolved,))
        return Subject(found.title, found.get_absolute_url(), ids)
    return Subject(library_of(request).name, "/", None)


def _bars(periods: Sequence[Period], step: Step, most: int) -> list[Bar]:
    return [
        Bar(
            date_format(each.start, FORMATS[step]),
            each,
            place * WIDTH,
            *(-(-count * HEIGHT // most) for count in (each.views, each.downloads)),
        )
        for place, each in enumerate(periods)
    ]


def _table(headings: list[str], rows: Iterable[Sequence[object]]) -> StreamingHttpResponse:
    first = "\ufeff" + line_of([*headings, "views", "downloads"])  # marked, for spreadsheets
    return StreamingHttpResponse(
        itertools.chain([first], map(line_of, rows)),
        content_type="text/csv; charset=utf-8",
        headers={"Content-Disposition": 'attachment; filename="statistics.csv"'},
    )
