"""Lists: a range of a ranking, or records in the order of their datestamps."""

import dataclasses
import datetime
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from django.conf import settings
from django.db import models
from msgspec import Struct

from apps.core.errors import Invalid
from apps.core.tokens import seal, unseal
from apps.oai import records, replies
from apps.oai.arguments import TOKEN, Request, Verb, window
from apps.oai.errors import Code, OaiError
from apps.oai.views import SELECTIVE
from apps.odl.component import contain
from apps.odl.formats import Item

M = TypeVar("M", bound=models.Model)
T = TypeVar("T")
ALL = range(10**9)


class Continuation(Struct, frozen=True, array_like=True):
    """Harvesters hold these: add fields only at the end. Rights are checked on every page."""

    arguments: dict[str, str]
    cursor: int = 0
    after: tuple[datetime.datetime, int] | None = None


def span(start: str, stop: str) -> range:
    """Counted from 1, with both ends. A start of 0 is taken for 1."""
    if not all(each.isascii() and each.isdigit() and len(each) < 10 for each in (start, stop)):
        raise Invalid(f"start and stop must be whole numbers, not '{start}' and '{stop}'.")
    if not (found := range(max(int(start), 1) - 1, int(stop))):
        raise Invalid("stop must be at least 1, and not before start.")
    return found


class Listing:
    def __init__(self, request: Request, place: Continuation) -> None:
        self.request, self.actor, self._place = request, request.actor, place
        self.set, self.prefix = (
            place.arguments.get("set", ""),
            place.arguments.get("metadataPrefix"),
        )
        self.has_metadata = request.arguments["verb"] == "ListRecords"

    def lines(self, items: Iterable[Item]) -> list[str]:
        return [each.record() if self.has_metadata else each.header() for each in items]

    def documents(self, ids: Sequence[int]) -> list[str]:
        xml_format = records.find_format(self.prefix or "oai_dc")
        return records.chosen(ids, xml_format, self.request.site if self.has_metadata else "")

    def ranged(
        self, wanted: range, fetch: Callable[[int, int], tuple[list[str], int]]
    ) -> list[str]:
        """`fetch` is given an offset and a limit, and returns those lines and the whole count."""
        if any(window(self._place.arguments)):
            raise Invalid("from and until do not apply to a ranking.")
        cursor = self._place.cursor
        page = wanted[cursor : cursor + settings.OAI_PAGE_SIZE]
        lines, total = fetch(page.start, len(page))
        size = len(range(wanted.start, min(wanted.stop, total)))
        following = Continuation(self._place.arguments, cursor + len(page))
        token = seal(following) if following.cursor < size else ""
        if not (lines or token):
            raise OaiError(
                Code.NO_RECORDS_MATCH, f"There is nothing in that range, of {total} hits."
            )
        contain(self.request, "hits", total)
        return [*lines, replies.resumption(token, cursor, max(size, 1))]

    def sliced(
        self, wanted: range, whole: Sequence[T], write: Callable[[Sequence[T]], list[str]]
    ) -> list[str]:
        return self.ranged(
            wanted, lambda start, limit: (write(whole[start : start + limit]), len(whole))
        )

    def dated(
        self, rows: "models.QuerySet[M]", stamp: Any, describe: Callable[[list[M]], Iterable[Item]]
    ) -> list[str]:
        """`stamp` is the expression of a row's datestamp."""
        place, size, rest = self._place, settings.OAI_PAGE_SIZE, models.Q()
        since, until = window(place.arguments)
        rest &= models.Q(stamp__gte=since) if since else rest
        rest &= models.Q(stamp__lte=until) if until else rest
        if place.after:
            rest &= models.Q(stamp__gt=place.after[0]) | models.Q(
                stamp=place.after[0], pk__gt=place.after[1]
            )
        remaining: Any = rows.annotate(stamp=stamp).filter(rest).order_by("stamp", "pk")
        if not (found := list(remaining[: size + 1])):
            raise OaiError(Code.NO_RECORDS_MATCH, "No record that is open to you matches.")
        page, token, left = found[:size], "", len(found)
        if len(found) > size:
            token = seal(
                Continuation(place.arguments, place.cursor + size, (page[-1].stamp, page[-1].pk))
            )
            left = remaining.count()
        return [
            *self.lines(describe(page)),
            replies.resumption(token, place.cursor, place.cursor + left),
        ]


def listing_of(request: Request) -> Listing:
    if TOKEN not in request.arguments:
        return Listing(request, Continuation(dict(request.arguments)))
    if place := unseal(request.arguments[TOKEN], Continuation):
        return Listing(request, place)
    raise OaiError(Code.BAD_RESUMPTION_TOKEN, "This library did not issue that token.")


def list_verbs(answer: Callable[[Request], list[str]]) -> dict[str, Verb]:
    """The thesis leaves the format out, as OAI-PMH 1.1 could."""
    verb = Verb(answer, optional=("metadataPrefix", *SELECTIVE))
    return {"ListIdentifiers": verb, "ListRecords": verb}


def lists(answer: Callable[[Listing], list[str]]) -> dict[str, Verb]:
    return list_verbs(lambda request: answer(listing_of(request)))


def queries_or_catalogue(answer: Callable[[Listing], list[str]]) -> dict[str, Verb]:
    """With no set, an ordinary harvest."""

    def either(request: Request) -> list[str]:
        if "set" in request.arguments or unseal(request.arguments.get(TOKEN, ""), Continuation):
            return answer(listing_of(request))
        return catalogue(request)

    return list_verbs(either)


def catalogue(request: Request, sets: records.Sets = records.OWN_SETS) -> list[str]:
    whole = dataclasses.replace(
        request, arguments={"metadataPrefix": "oai_dc", **request.arguments}
    )
    is_records = request.arguments["verb"] == "ListRecords"
    return (records.list_records if is_records else records.list_identifiers)(whole, sets)
