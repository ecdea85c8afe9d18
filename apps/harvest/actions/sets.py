"""A source is a set of the library's, and the sets that are taken from it lie below that."""

import hashlib
import re
from collections.abc import Iterable

from apps.harvest.models import Source
from apps.registry.actors import SYSTEM
from apps.repository import actions as repository
from apps.repository.actions.sets import spec_of
from apps.repository.handles import ascii_words
from apps.repository.models import Set
from apps.repository.models.sets import SEPARATOR, SET_NAME

MAX_DEPTH = 10


class LocalSets:
    """They are made when their first record comes."""

    def __init__(self, source: Source) -> None:
        self._titles, self._found = source.set_titles, {"": source.set}

    def ids(self, specs: Iterable[str]) -> tuple[int, ...]:
        found = (self._set(SEPARATOR.join(each.split(SEPARATOR)[:MAX_DEPTH])) for each in specs)
        return tuple(each.pk for each in found) or (self._found[""].pk,)

    def all_ids(self) -> set[int]:
        return set(Set.objects.at_or_below(self._found[""].spec).values_list("pk", flat=True))

    def _set(self, spec: str) -> Set:
        if spec not in self._found:
            above, _, last = spec.rpartition(SEPARATOR)
            parent, name = self._set(above), _short_name(last)
            found = Set.objects.filter(spec__iexact=spec_of(parent, name)).first()
            if found is None:
                title = (self._titles.get(spec) or last or name)[:300]
                repository.save_set(SYSTEM, found := Set(title=title, name=name, parent=parent))
            self._found[spec] = found
        return self._found[spec]


def _short_name(name: str) -> str:
    if re.fullmatch(SET_NAME, name) and len(name) <= 100:
        return name
    return f"{ascii_words(name)[:60]}-{hashlib.sha256(name.encode()).hexdigest()[:6]}".lstrip("-")
