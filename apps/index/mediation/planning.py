"""Which instance is asked for which documents, so that each is asked for exactly once."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from django.db.models import Exists, OuterRef

from apps.index.conditions import INDEX_LANGUAGE, AllOf, AnyOf, Condition, Has
from apps.index.engine.filters import Filter, either, every, none_of
from apps.meta.routing import Route
from apps.meta.services import Kind
from apps.meta.setups import THE_REST, Instance
from apps.registry.models import Authority
from apps.repository.models import Document


class Cell(NamedTuple):
    """An authority and a language that the set-up names, or the rest of either."""

    authority: str
    language: str


class Gap(NamedTuple):
    authority: Authority
    languages: list[str]  # none: all of them
    cause: str


class Plan(NamedTuple):
    shares: dict[Instance, list[Cell]]
    unserved: list[Cell]


class Planner:
    def __init__(self, route: Route, service: Kind, required: Sequence[Condition]) -> None:
        self._route, self._service, setup = route, service, route.map.setup
        self._authorities = setup.singled_out(service)
        self._languages = setup.named_languages if service == Kind.INDEX else frozenset()
        whole = AllOf(tuple(required))
        self._wanted = _values_allowed(whole, "authority")
        asked = self._wanted if route.is_pinned_to(service) else None
        if asked and not any(route.candidates(service, each) for each in asked):
            route.serving(service, min(asked))  # it refuses, and names the instance to ask
        # A harvested record may be found through its duplicate, of any authority.
        if self._wanted and _authorities_in(self._wanted, harvested=True):
            self._wanted = None
        self._all = self._cells(None, None)
        self._needed = self._cells(self._wanted, _values_allowed(whole, INDEX_LANGUAGE))

    def _cells(self, authorities: set[str] | None, languages: set[str] | None) -> list[Cell]:
        return [
            Cell(authority, language)
            for authority in _classes(authorities, self._authorities)
            for language in _classes(languages, self._languages)
        ]

    def candidates(self, cell: Cell) -> list[Instance]:
        ranked = self._route.candidates(self._service, cell.authority)
        return [each for each in ranked if each.languages.has(cell.language)]

    def plan(
        self, is_fit: Callable[[Instance], bool], is_level: Callable[[Instance], bool]
    ) -> Plan:
        """One that is not level is asked only if no other can be."""
        shares, unserved = defaultdict(list), []
        for cell in self._needed:
            candidates = self.candidates(cell)
            fit = list(filter(is_fit, candidates))
            if chosen := next(filter(is_level, fit), fit[0] if fit else None):
                shares[chosen].append(cell)
            elif candidates:
                unserved.append(cell)
        return Plan(shares, unserved)

    def limit(self, instance: Instance, cells: list[Cell]) -> list[Filter]:
        """Nothing if it is asked for all that it has."""
        held = [
            c for c in self._all if instance.authorities.has(c[0]) and instance.languages.has(c[1])
        ]
        if set(cells) == set(held):
            return []
        by_language = defaultdict(list)
        for cell in cells:
            by_language[cell.language].append(cell.authority)
        parts = [
            every(
                [
                    _among("home", names, self._authorities),
                    _among("tongue", [code], self._languages),
                ]
            )
            for code, names in by_language.items()
        ]
        return [either(parts)]

    def gaps(self, unserved: list[Cell]) -> list[Gap]:
        if not unserved:
            return []
        found, held = [], Document.objects.published().filter(authority=OuterRef("pk"))
        for authority in Authority.objects.filter(Exists(held)).order_by("title"):
            name = authority.name.lower()
            cells = [c for c in unserved if [c.authority] == _classes({name}, self._authorities)]
            if cells and (self._wanted is None or name in self._wanted):
                is_whole = len(cells) == len(self._languages) + 1
                cause = self._route.faults.get(self.candidates(cells[0])[0], "")
                found.append(Gap(authority, [] if is_whole else [c.language for c in cells], cause))
        return found


def _classes(values: set[str] | None, named: frozenset[str]) -> list[str]:
    if values is None:
        return [*sorted(named), THE_REST]
    return sorted({each if each in named else THE_REST for each in values})


def _among(field: str, classes: list[str], named: frozenset[str]) -> Filter:
    if THE_REST in classes:
        return none_of([(f"{field}__in", sorted(named.difference(classes)))])
    return f"{field}__in", classes


def _values_allowed(condition: Condition, field: str) -> set[str] | None:
    """None if it allows any."""
    match condition:
        case Has(name, value) if name == field:
            return {value}
        case AllOf(parts):
            known = [each for part in parts if (each := _values_allowed(part, field)) is not None]
            return min(known, key=len) if known else None
        case AnyOf(parts):
            alternatives = [_values_allowed(part, field) for part in parts]
            return (
                None if None in alternatives else {v for each in alternatives for v in each or ()}
            )
    return None


def _authorities_in(names: Collection[str], harvested: bool) -> bool:
    held = Authority.objects.filter(is_harvested=harvested).values_list("name", flat=True)
    return any(each.lower() in names for each in held)
