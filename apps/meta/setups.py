"""A federation's set-up, as one value. It is stored, and is the TOML file: never rename a field."""

import functools
from collections.abc import Iterable
from typing import NamedTuple

import msgspec
from msgspec import Struct

from apps.meta.services import WITH_MASTER, Kind

# Among an instance's authorities or languages: all that no instance of its kind names.
THE_REST = "*"
LAST_RESORT = 10_000  # the priority of an instance that a region does not name


class Part(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True, dict=True):
    pass


class Declaration(Part, frozen=True):
    service: Kind
    authorities: tuple[str, ...] = ()  # none: all
    languages: tuple[str, ...] = ()
    master: bool = False


class Region(Part, frozen=True):
    title: str = ""
    priorities: dict[str, int] = {}  # by `instance`, or by `instance/authority`

    def priority_of(self, instance: str, authority: str = "") -> int:
        general = self.priorities.get(instance, LAST_RESORT)
        return self.priorities.get(f"{instance}/{authority}", general)


class Names(NamedTuple):
    """Some authorities or languages, in lower case; or all but those."""

    listed: frozenset[str] = frozenset()
    is_complement: bool = True

    def has(self, name: str) -> bool:
        """`THE_REST` stands for any that is named nowhere."""
        return (name.lower() in self.listed) != self.is_complement


ALL = Names()


class Instance(NamedTuple):
    name: str
    service: Kind
    authorities: Names = ALL
    languages: Names = ALL
    is_implicit: bool = False  # the one instance of a service that the set-up does not divide

    @property
    def path(self) -> str:
        return f"/i/{self.name}"


class Setup(Part, frozen=True):
    time_limit: float = 2  # seconds for which an instance's answer is awaited
    rest: float = 30  # seconds for which an unreliable instance is passed over, at least
    instances: dict[str, Declaration] = {}
    regions: dict[str, Region] = {}

    def to_json(self) -> str:
        return msgspec.json.encode(self).decode()

    @staticmethod
    @functools.lru_cache(maxsize=8)
    def from_json(text: str) -> "Setup":
        return msgspec.json.decode(text, type=Setup)

    @functools.cached_property
    def by_name(self) -> dict[str, Instance]:
        found = {
            name: Instance(
                name,
                each.service,
                _names(each.authorities, self.named_authorities(each.service)),
                _names(each.languages, self.named_languages),
            )
            for name, each in self.instances.items()
        }
        declared = {each.service for each in found.values()}
        implicit = (Instance(k.lower(), k, is_implicit=True) for k in Kind if k not in declared)
        return found | {each.name: each for each in implicit}

    @functools.cached_property
    def all_regions(self) -> dict[str, Region]:
        """With none declared, one that has every instance in the order given."""
        names = {kind: [each.name for each in self.of(kind)] for kind in Kind}
        ranks = {name: n for each in names.values() for n, name in enumerate(each, start=1)}
        return self.regions or {"default": Region(priorities=ranks)}

    @functools.cached_property
    def named_languages(self) -> frozenset[str]:
        return _named(each.languages for each in self.instances.values())

    def named_authorities(self, service: Kind) -> frozenset[str]:
        return _named(
            each.authorities for each in self.instances.values() if each.service == service
        )

    def singled_out(self, service: Kind) -> frozenset[str]:
        """The authorities that an instance names, or that have a priority of their own."""
        keys = (key.partition("/") for each in self.regions.values() for key in each.priorities)
        own = {each.name for each in self.of(service)}
        ranked = {authority for name, _, authority in keys if authority and name in own}
        return self.named_authorities(service) | ranked

    def of(self, service: Kind) -> list[Instance]:
        return [each for each in self.by_name.values() if each.service == service]

    def first_master(self, service: Kind) -> Instance:
        assert service in WITH_MASTER
        marked = (
            n for n, each in self.instances.items() if each.service == service and each.master
        )
        return self.by_name[next(marked, self.of(service)[0].name)]


def _named(lists: Iterable[tuple[str, ...]]) -> frozenset[str]:
    return frozenset(name.lower() for each in lists for name in each) - {THE_REST}


def _names(given: tuple[str, ...], named: frozenset[str]) -> Names:
    if not given:
        return ALL
    return Names(named - _named([given])) if THE_REST in given else Names(_named([given]), False)
