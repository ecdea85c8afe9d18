"""Which instances serve the request at hand. The worker and the commands go to none."""

import contextvars
import functools
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from django.db.models import QuerySet
from django.db.models.functions import Lower
from django.utils.translation import gettext as _

from apps.core.errors import NotFound
from apps.meta import replicas
from apps.meta.asking import greet
from apps.meta.queries import Map, OutOfService, recent_map, the_map
from apps.meta.reports import report_failure
from apps.meta.services import Kind
from apps.meta.setups import Instance
from apps.registry.models import Authority


class Route:
    """For one request, which waits for an instance only once."""

    def __init__(self, federation: Map, region: str = "", pinned: Instance | None = None) -> None:
        """A request is `pinned` to the instance whose address it came to."""
        self.map, self.pinned = federation, pinned
        regions = federation.setup.all_regions
        self.region = region if region in regions else next(iter(regions))
        if pinned and region not in regions:
            self.region = federation.home_of(pinned)
        self.asked_region = self.region  # a mediator from elsewhere brings its own
        self.faults: dict[Instance, str] = {}
        self._greeted: set[Instance] = set()
        self._began = time.monotonic()
        if pinned:
            for fault in greet(federation, [pinned]).values():
                raise fault
            self._greeted.add(pinned)

    def is_pinned_to(self, service: Kind) -> bool:
        return self.pinned is not None and self.pinned.service == service

    def greet(self, instances: Sequence[Instance]) -> None:
        """Those that do not answer are then among the `faults`."""
        new = [each for each in instances if each not in self._greeted]
        self._greeted.update(new)
        for instance, fault in greet(self.map, new, self._began).items():
            self.give_up(instance, str(fault))

    def give_up(self, instance: Instance, cause: str) -> None:
        self.faults[instance] = cause
        report_failure(self.map, instance, cause)

    def candidates(self, service: Kind, authority: str = "") -> list[Instance]:
        if self.pinned and self.is_pinned_to(service):
            return [self.pinned] if not authority or self.pinned.authorities.has(authority) else []
        return self.map.ranked(service, self.region, authority)

    def first_to_answer(self, candidates: Sequence[Instance]) -> Instance:
        for each in candidates:
            self.greet([each])
            if each not in self.faults:
                return each
        raise OutOfService(
            _("The %s service is out of order. Nothing is lost: try again later.")
            % candidates[0].service
            + f" {self.faults[candidates[0]]}"
        )

    def serving(self, service: Kind, authority: str = "") -> Instance:
        if candidates := self.candidates(service, authority):
            return self.first_to_answer(candidates)
        others = self.map.ranked(service, self.region, authority)
        where = _(" Ask %s.") % ", ".join(each.path for each in others) if others else ""
        raise NotFound(_("This instance does not serve the authority '%s'.") % authority + where)

    def master(self, service: Kind) -> Instance:
        """Where writes go. If it does not answer, a slave takes its place."""
        master = self.map.master_of(service)
        chosen = self.first_to_answer([master, *self.map.ranked(service, self.region)])
        if chosen != master:
            replicas.promote(chosen, master, self.faults[master])
            self.map = the_map()
        return chosen


_route: contextvars.ContextVar[Callable[[], Route | None]] = contextvars.ContextVar("route")


@contextmanager
def routed(find: Callable[[], Route | None]) -> Iterator[None]:
    """The route is sought only if something asks for it."""
    token = _route.set(functools.cache(find))
    try:
        yield
    finally:
        _route.reset(token)


def route_from(region: str) -> Route | None:
    federation = recent_map()
    return Route(federation, region) if federation.revision else None


def current_route() -> Route | None:
    """None in a library without a federation, and outside a request."""
    find = _route.get(None)
    return find() if find else None


def must_serve(service: Kind, authority: str) -> None:
    """Raises NotFound at another authority's instance, and OutOfService if its own is down."""
    route = current_route()
    # An authority that no instance serves does not exist, which the caller will find.
    if route and (route.is_pinned_to(service) or route.candidates(service, authority)):
        route.serving(service, authority)


def must_hold(service: Kind, authority: str) -> None:
    """Raises NotFound at another authority's instance."""
    if (route := current_route()) and route.is_pinned_to(service):
        route.serving(service, authority)


def authorities_served(service: Kind) -> QuerySet[Authority]:
    """All, unless the request is to one of this service's instances."""
    route, authorities = current_route(), Authority.objects.alias(lowered=Lower("name"))
    if route is None or route.pinned is None or not route.is_pinned_to(service):
        return Authority.objects.all()
    listed, is_complement = route.pinned.authorities
    return (authorities.exclude if is_complement else authorities.filter)(lowered__in=listed)
