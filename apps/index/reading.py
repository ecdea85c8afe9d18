"""Opening what a search reads: the library's own index or, in a federation, its instances."""

from collections.abc import Sequence
from typing import NamedTuple

from apps.index.conditions import Condition
from apps.index.copies import Copy
from apps.index.engine import IndexUnavailable
from apps.index.engine.interface import Reader
from apps.index.mediation.mediator import Mediator
from apps.index.mediation.planning import Gap
from apps.meta.routing import current_route


class Opened(NamedTuple):
    engine: Reader
    # Documents of which it may still show more than is allowed, until it has caught up.
    concealed: list[int]

    @property
    def gaps(self) -> list[Gap]:
        """What no instance could answer for."""
        return self.engine.gaps if isinstance(self.engine, Mediator) else []


def open_index(required: Sequence[Condition] = (), *, browsing: bool = False) -> Opened:
    """Only documents that meet what is `required` will be asked for. May raise NotReady."""
    route = current_route()
    if (
        route
        and route.map.revision
        and (mediator := Mediator.for_search(route, required, browsing))
    ):
        return Opened(mediator, [])
    reached = Copy().reached()
    if reached is None or not reached.is_complete:  # a part would pass for the whole answer
        raise IndexUnavailable
    return Opened(Copy().engine, reached.cursor.possibly_concealed())
