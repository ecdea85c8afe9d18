"""The library's own settings, and its authorities."""

import hashlib
from dataclasses import dataclass
from typing import IO

from django.db import transaction
from django.dispatch import Signal
from django.utils.crypto import get_random_string
from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.core.locks import Lock, lock_until_commit
from apps.core.pictures import redrawn
from apps.core.saving import save_valid
from apps.registry.actors import SYSTEM, Actor
from apps.registry.models import Authority, Library, Logo, User
from apps.registry.queries import find_authority

LOGO_SIZE = (640, 160)
FIRST_LOGIN = "librarian"
DEFAULT_AUTHORITY = "library"
# Without the characters that are misread from a terminal.
PASSWORD_ALPHABET = "abcdefghijkmnpqrstuvwxyzABCDEFGHJKLMNPQRSTUVWXYZ23456789"

# Sent with the `name` of one that is to be made. A receiver may refuse it.
authority_wanted = Signal()


@dataclass(frozen=True)
class Credentials:
    login: str
    password: str


@transaction.atomic
def create_first_librarian() -> Credentials | None:
    """An administrator and an authority to deposit in, if the library has never had them."""
    ensure_authority(SYSTEM, DEFAULT_AUTHORITY)
    users = User.objects.all()
    if users.filter(is_superuser=True).exists() or users.filter(username=FIRST_LOGIN).exists():
        return None
    password = get_random_string(20, PASSWORD_ALPHABET)
    User.objects.create_superuser(FIRST_LOGIN, password=password)
    return Credentials(FIRST_LOGIN, password)


def save_library(actor: Actor, library: Library) -> None:
    actor.must_administer()
    save_valid(library)


def read_logo(file: IO[bytes]) -> bytes:
    return redrawn(file, LOGO_SIZE, "PNG")


@transaction.atomic
def set_logo(actor: Actor, library: Library, png: bytes) -> None:
    """From `read_logo`, or empty for none."""
    library.logo_digest = hashlib.sha256(png).hexdigest()[:16] if png else ""
    save_library(actor, library)
    Logo.objects.update_or_create(library=library, defaults={"png": png})


@transaction.atomic
def save_authority(actor: Actor, authority: Authority) -> None:
    actor.must_set_up(authority.pk)
    if authority.pk is None:
        lock_until_commit(Lock.AUTHORITIES)
        authority_wanted.send(Authority, name=authority.name)
    if Authority.objects.filter(pk=authority.pk).exclude(name=authority.name).exists():
        raise Invalid(_("An authority's name is part of its handles, and cannot be changed."))
    save_valid(authority)


@transaction.atomic
def ensure_authority(actor: Actor, name: str, title: str = "") -> Authority:
    # Two imports may both find it missing. They take this lock anyway, so it adds no deadlock.
    lock_until_commit(Lock.CHANGE_LOG)
    authority = find_authority(name)
    if authority is None:
        is_default = name == DEFAULT_AUTHORITY
        title = title or (_("Library") if is_default else name)
        authority = Authority(name=name, title=title, is_open=is_default)
        save_authority(actor, authority)
    return authority
