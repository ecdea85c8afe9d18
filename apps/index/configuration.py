"""The indexed fields and the result formats: `search.toml`, and the library's own beside it."""

import functools
import hashlib
import tomllib
from pathlib import Path
from typing import Annotated, Any

import msgspec
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

from apps.index.conditions import FULL_TEXT
from apps.metadata.record import Record

BUILT_IN = Path(__file__).with_name("search.toml")
# The fields that are not configuration, by every name that they have.
WHOLE_VALUES = ("type", "language", "set", "authority", "access", "identifier")
DATE = "date"
FIXED_FIELDS = {
    **{name: name for name in (*WHOLE_VALUES, DATE, FULL_TEXT)},
    **dict.fromkeys(("year", "date.issued"), DATE),
    **dict.fromkeys(("doi", "handle"), "identifier"),
    "setspec": "set",
}
FieldName = Annotated[str, msgspec.Meta(pattern=r"^[a-z]+$")]
Element = Annotated[str, msgspec.Meta(pattern=r"^dc:[a-z]+$")]


class Field(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    label: str
    holds: tuple[str, ...]  # of `Record`
    also: tuple[str, ...] = ()  # its other names; the first is the one that OLP lists


class Configuration(msgspec.Struct, frozen=True, forbid_unknown_fields=True, dict=True):
    anywhere: tuple[str, ...]
    fields: dict[FieldName, Field]
    formats: dict[str, tuple[Element, ...]]  # the first is the default

    def __post_init__(self) -> None:
        for name in (*self.anywhere, *(n for field in self.fields.values() for n in field.holds)):
            if name not in (*Record.__struct_fields__, "year"):
                raise ValueError(f"a record has no '{name}'")
        for name in self.names.keys() & FIXED_FIELDS:
            raise ValueError(f"the field '{name}' is built in, and cannot be changed")

    @functools.cached_property
    def names(self) -> dict[str, str]:
        """Each field, by every name that it has."""
        pairs = ((bare(a), n) for n, field in self.fields.items() for a in (n, *field.also))
        return dict(pairs)

    @functools.cached_property
    def digest(self) -> str:
        """Changes when a document would be indexed differently."""
        held = {name: field.holds for name, field in self.fields.items()}
        facts = msgspec.json.encode([self.anywhere, held, settings.SEARCH_LANGUAGE])
        return hashlib.sha256(facts).hexdigest()[:16]


def bare(name: str) -> str:
    """`dc:creator` as `creator`: the specification writes both."""
    return name.strip().lower().rpartition(":")[2]


def configuration() -> Configuration:
    return _load(Path(settings.SEARCH_FILE))


@functools.cache
def _load(own: Path) -> Configuration:
    try:
        changes = tomllib.loads(own.read_text("utf-8-sig")) if own.exists() else {}
        return msgspec.convert(_merged(tomllib.loads(BUILT_IN.read_text()), changes), Configuration)
    except (OSError, ValueError, msgspec.ValidationError) as error:
        raise ImproperlyConfigured(f"{own} is wrong: {error}. Correct it.") from error


def _merged(base: Any, changes: Any) -> Any:
    if not (isinstance(base, dict) and isinstance(changes, dict)):
        return changes
    return base | {key: _merged(base.get(key), value) for key, value in changes.items()}
