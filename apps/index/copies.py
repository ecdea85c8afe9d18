"""The library's own index, and those of the federation's Index and Browse instances."""

import functools
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from django.conf import settings
from haystack import connections

from apps.index import checkpoint
from apps.meta.queries import Map
from apps.meta.services import WITH_INDEX, Kind
from apps.meta.setups import Instance

OWN, SUCCESSOR = "default", "successor"  # Haystack's connections
NEARLY_LEVEL = 100  # changes; while documents keep arriving no index is ever quite level


@dataclass(frozen=True)
class Copy:
    instance: Instance | None = None  # None for the library's own
    is_successor: bool = False  # it is being built, to replace the one in use

    @property
    def engine(self) -> Any:
        if self.instance is None:
            return connections[SUCCESSOR if self.is_successor else OWN].get_backend()
        name = self.instance.name + ".next" * self.is_successor
        return _engine_at(connections[OWN].backend, Path(settings.INSTANCES_FOLDER) / name)

    @property
    def has_file_texts(self) -> bool:
        return self.instance is None or self.instance.service != Kind.BROWSE

    @property
    def variant(self) -> str:
        """What it is to hold. When that changes, it is built again."""
        if self.instance is None:
            return ""
        shares = (self.instance.authorities, self.instance.languages)
        return repr([str(self.instance.service), *((sorted(n), rest) for n, rest in shares)])

    def reached(self) -> checkpoint.Checkpoint | None:
        return checkpoint.load(self.engine.path, self.variant)


def copy_of(instance: Instance) -> Copy:
    return Copy(None if instance.is_implicit else instance)


def instances_with_copies(federation: Map) -> list[Instance]:
    return [e for kind in WITH_INDEX for e in federation.setup.of(kind) if not e.is_implicit]


def following(federation: Map) -> list[Copy]:
    return [Copy(e) for e in instances_with_copies(federation) if federation.state_of(e).follows]


@functools.lru_cache(maxsize=256)
def _engine_at(backend: Any, path: Path) -> Any:
    return backend(OWN, PATH=str(path))
