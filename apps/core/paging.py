"""A list on a page, newest first and by key."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from django.db import models

M = TypeVar("M", bound=models.Model)
PAGE_SIZE = 50


@dataclass(frozen=True)
class Page(Generic[M]):
    rows: list[M]
    next_before: int | None


def page_before(rows: "models.QuerySet[M]", before: str | None, size: int = PAGE_SIZE) -> Page[M]:
    """The first page if `before` is not a key."""
    if before and before.isdecimal() and len(before) < 18:
        rows = rows.filter(pk__lt=int(before))
    found = list(rows.order_by("-pk")[: size + 1])
    return Page(found[:size], found[size - 1].pk if len(found) > size else None)
