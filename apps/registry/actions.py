from dataclasses import dataclass

from django.db import transaction
from django.utils.crypto import get_random_string
from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.core.saving import save_valid
from apps.registry.actors import SYSTEM, Actor
from apps.registry.models import Authority, Group, Library, Right, User
from apps.registry.queries import find_authority

FIRST_LOGIN = "librarian"
DEFAULT_AUTHORITY = "library"
# Without the characters that are misread from a terminal.
PASSWORD_ALPHABET = "abcdefghijkmnpqrstuvwxyzABCDEFGHJKLMNPQRSTUVWXYZ23456789"


@dataclass(frozen=True)
class Credentials:
    login: str
    password: str


@transaction.atomic
def create_first_librarian() -> Credentials | None:
    """An administrator and an authority to deposit in, if the library has never had them."""
    ensure_authority(SYSTEM, DEFAULT_AUTHORITY, _("Library"))
    users = User.objects.all()
    if users.filter(is_superuser=True).exists() or users.filter(username=FIRST_LOGIN).exists():
        return None
    password = get_random_string(20, PASSWORD_ALPHABET)
    User.objects.create_superuser(FIRST_LOGIN, password=password)
    return Credentials(FIRST_LOGIN, password)


def save_library(actor: Actor, library: Library) -> None:
    actor.must_administer()
    save_valid(library)


def save_authority(actor: Actor, authority: Authority) -> None:
    actor.must_administer()
    if Authority.objects.filter(pk=authority.pk).exclude(name=authority.name).exists():
        raise Invalid(_("An authority's name is part of its handles, and cannot be changed."))
    save_valid(authority)


def ensure_authority(actor: Actor, name: str, title: str = "") -> Authority:
    authority = find_authority(name)
    if authority is None:
        authority = Authority(name=name, title=title or name)
        save_authority(actor, authority)
    return authority


def save_user(actor: Actor, user: User) -> None:
    actor.must_administer()
    user.is_staff = user.is_staff or user.is_superuser
    save_valid(user)


@transaction.atomic
def save_group(actor: Actor, group: Group, members: list[User]) -> None:
    actor.must_administer()
    save_valid(group)
    group.members.set(members)


@transaction.atomic
def set_rights(actor: Actor, user: User, rights: list[tuple[Authority, str]]) -> None:
    """Replace a user's rights. The admin is open to librarians and administrators alone."""
    actor.must_administer()
    user.rights.all().delete()
    for authority, role in dict.fromkeys(rights):
        save_valid(Right(user=user, authority=authority, role=role))
    user.is_staff = user.is_superuser or any(role == Right.Role.LIBRARIAN for __, role in rights)
    user.save(update_fields=["is_staff"])
