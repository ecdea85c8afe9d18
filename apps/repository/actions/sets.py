import hashlib
import re
from collections.abc import Iterable

from django.db import transaction
from django.utils.translation import gettext as _

from apps.core.errors import Invalid, NotAllowed
from apps.core.locks import Lock, lock_until_commit
from apps.core.saving import save_valid
from apps.metadata.text import clean_line
from apps.registry.actors import Actor
from apps.registry.models import Authority
from apps.repository.handles import ascii_words
from apps.repository.models import Set
from apps.repository.models.sets import SEPARATOR, SET_NAME


def save_set(actor: Actor, set_: Set) -> None:
    """A set's title can change. Its place and short name cannot: harvesters rely on them."""
    if not actor.is_librarian:
        raise NotAllowed(_("Only a librarian may change sets."))
    set_.name = set_.name or _free_name(set_.parent, set_.title)
    spec = spec_of(set_.parent, set_.name)
    if set_.pk and spec != set_.spec:
        raise Invalid(_("A set cannot be moved, or given another short name."))
    if not set_.pk and Set.objects.filter(spec__iexact=spec).exists():
        raise Invalid(_("There is already a set '%s'.") % spec)
    set_.spec = spec
    save_valid(set_)


@transaction.atomic
def ensure_set(actor: Actor, wanted: str) -> Set:
    """The set with this spec (`theses:2024`) or title (`Études rurales`), created if new."""
    lock_until_commit(Lock.CHANGE_LOG)  # two imports may both find it missing
    wanted = clean_line(wanted)
    is_spec = re.fullmatch(f"{SET_NAME}([:;]{SET_NAME})*", wanted)
    if not is_spec:
        return Set.objects.filter(title=wanted).first() or _created(actor, Set(title=wanted))
    found = None
    for name in re.split("[:;]", wanted):
        existing = Set.objects.filter(spec__iexact=spec_of(found, name)).first()
        found = existing or _created(actor, Set(title=name, name=name, parent=found))
    assert found is not None
    return found


def allow_sets(actor: Actor, authority: Authority, sets: Iterable[Set]) -> None:
    """With none, all are allowed. Documents stay in the sets that they are in."""
    actor.must_set_up(authority.pk)
    authority.allowed_sets.set(sets)


def spec_of(parent: Set | None, name: str) -> str:
    return f"{parent.spec}{SEPARATOR}{name}" if parent else name


def _created(actor: Actor, set_: Set) -> Set:
    save_set(actor, set_)
    return set_


def _free_name(parent: Set | None, title: str) -> str:
    stem = ascii_words(title)[:80] or f"set-{hashlib.sha256(title.encode()).hexdigest()[:8]}"
    name, number = stem, 1
    while Set.objects.filter(spec__iexact=spec_of(parent, name)).exists():
        number += 1
        name = f"{stem}-{number}"
    return name
