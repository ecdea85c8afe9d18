"""One answer from those of several instances, each for documents of its own."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from apps.index.engine.interface import Leaders

Counted = list[tuple[Any, int]]


def in_order(lists: Iterable[Leaders], sort: str) -> list[tuple[Any, int]]:
    """Ties go to the older document, so that the order does not depend on who holds which."""
    keys = {number: key for each in lists for key, number in each.keyed}
    pairs = [(keys[number], number) for number in sorted(keys)]
    is_falling = not sort or sort.startswith("-")
    known = [pair for pair in pairs if pair[0] is not None]
    known.sort(key=lambda pair: pair[0], reverse=is_falling)
    return known + [pair for pair in pairs if pair[0] is None]


def may_hide_a_tie(leaders: Leaders, last_key: Any) -> bool:
    return len(leaders.keyed) < leaders.total and leaders.keyed[-1][0] == last_key


def commonest(lists: Iterable[Counted], limit: int | None) -> Counted:
    totals: Counter[Any] = Counter()
    for value, count in (pair for each in lists for pair in each):
        totals[value] += count
    return sorted(totals.items(), key=lambda pair: (-pair[1], pair[0]))[:limit]


def uncounted(own: Counted, asked: int, values: Sequence[Any]) -> list[Any]:
    """Of these values, those that an instance may have although its list stopped before them."""
    listed = {value for value, _ in own}
    return [each for each in values if each not in listed] if len(own) >= asked else []
