"""Accounts and their rights."""

from collections.abc import Iterable

from django.contrib.admin.models import LogEntry
from django.contrib.auth.password_validation import validate_password
from django.contrib.contenttypes.models import ContentType
from django.core.exceptions import ValidationError
from django.db import transaction
from django.dispatch import Signal
from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.core.saving import check, save_valid
from apps.registry.actors import Actor
from apps.registry.models import Authority, Letter, Right, User

PROFILE_FIELDS = ("full_name", "institution", "address", "phone", "comment")

# Sent with `user` before the account goes, for other apps to remove what is personal.
user_leaving = Signal()


def add_user(actor: Actor, user: User, password: str) -> None:
    """The administrator vouches for the address, so it needs no confirmation."""
    actor.must_administer()
    _check_password(user, password)
    user.set_password(password)
    save_user(actor, user)


@transaction.atomic
def save_user(actor: Actor, user: User) -> None:
    actor.must_administer()
    user.email = user.email.lower()
    if user.email and User.objects.exclude(pk=user.pk).filter(email__iexact=user.email).exists():
        raise Invalid(_("Another account has the address %s.") % user.email)
    if user.pk and not (user.is_superuser and user.is_active):
        _keep_an_administrator(user)
    roles = user.rights.values_list("role", flat=True) if user.pk else ()
    is_librarian = any(role in Right.LIBRARIAN_ROLES for role in roles)
    user.is_staff = user.is_superuser or is_librarian or user.administers_collections
    save_valid(user)
    # An address that allauth knew must not go on receiving password resets.
    user.emailaddress_set.filter(primary=True).exclude(email=user.email).delete()  # type: ignore[attr-defined]


def save_profile(actor: Actor, user: User) -> None:
    """Only what users say of themselves. A new address has to be confirmed instead."""
    actor.must_be(user.pk)
    check(user, [each.name for each in user._meta.fields if each.name not in PROFILE_FIELDS])
    user.save(update_fields=PROFILE_FIELDS)


def set_password(actor: Actor, user: User, password: str) -> None:
    actor.must_be(user.pk)
    _check_password(user, password)
    user.set_password(password)
    user.save(update_fields=["password"])


@transaction.atomic
def set_rights(actor: Actor, user: User, rights: Iterable[tuple[Authority, str]]) -> None:
    """Replace a user's rights. The admin is open only to those who have work there."""
    actor.must_administer()
    user.rights.all().delete()
    for authority, role in dict.fromkeys(rights):
        save_valid(Right(user=user, authority=authority, role=role))
    save_user(actor, user)


@transaction.atomic
def set_submitters(actor: Actor, authority: Authority, users: Iterable[User]) -> None:
    actor.must_set_up(authority.pk)
    authority.rights.filter(role=Right.Role.SUBMITTER).delete()
    for user in set(users):
        authority.rights.create(user=user, role=Right.Role.SUBMITTER)


@transaction.atomic
def delete_user(actor: Actor, user: User) -> None:
    """Published documents stay, without an owner, and histories no longer say who it was."""
    actor.must_be(user.pk)
    _keep_an_administrator(user)
    user_leaving.send(User, user=user)
    Letter.objects.filter(recipient__iexact=user.email).delete()
    about = ContentType.objects.get_for_model(User)
    LogEntry.objects.filter(content_type=about, object_id=str(user.pk)).delete()
    user.delete()


def _keep_an_administrator(leaving: User) -> None:
    administrators = User.objects.select_for_update().filter(is_superuser=True, is_active=True)
    if [each.pk for each in administrators] == [leaving.pk]:
        raise Invalid(_("This is the library's only administrator. Appoint another first."))


def _check_password(user: User, password: str) -> None:
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise Invalid(" ".join(error.messages)) from error
