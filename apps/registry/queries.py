from typing import Any

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from apps.core.errors import Invalid, NotAllowed, NotFound
from apps.core.prepared import prepared
from apps.registry.actors import Actor
from apps.registry.models import Authority, Group, Library, Right, User


def the_library() -> Library:
    for row in _library_row():
        return Library.from_db(Library.objects.db, [], row)
    return Library.objects.get_or_create(pk=1)[0]


@prepared
def _library_row() -> QuerySet[Any, Any]:
    return Library.objects.values_list()


def find_authority(name: str) -> Authority | None:
    return Authority.objects.filter(name__iexact=name).first()


def authorities_open_to(actor: Actor) -> QuerySet[Authority]:
    """Those in which the actor may deposit."""
    own = Authority.objects.filter(is_harvested=False)
    if actor.is_administrator:
        return own
    return own.filter(pk__in=actor.librarian_of | actor.submitter_of)


def find_user(login: str) -> User:
    user = User.objects.filter(username__iexact=login).first()
    if user is None:
        raise Invalid(_("There is no user '%s'.") % login)
    return user


def own_user(actor: Actor, login: str) -> User:
    """The actor's own account or, for an administrator, any. Nobody else learns if it exists."""
    own = Q(pk=actor.user_id or 0, email__iexact=login)
    user = User.objects.filter(Q(username__iexact=login) | own).first()
    actor.must_be(user.pk if user else None)
    return user or find_user(login)


def find_group(actor: Actor, name: str) -> Group:
    group = Group.objects.visible_to(actor).filter(name__iexact=name).first()
    if group is None:
        raise NotFound(_("There is no group '%s'.") % name)
    return group


def members_of(actor: Actor, group: Group) -> QuerySet[User]:
    if not (actor.is_administrator or group.pk in actor.group_ids):
        raise NotAllowed(_("Only its members may see who is in a group."))
    return group.members.order_by("username")


def librarians_of(authority: Authority) -> list[User]:
    """Who hears of its deposits: its librarians or, if it has none, the administrators."""
    active = User.objects.filter(is_active=True)
    own = active.filter(rights__authority=authority, rights__role__in=Right.LIBRARIAN_ROLES)
    return list(own.distinct()) or list(active.filter(is_superuser=True))


def named_authority(name: str) -> Authority:
    if (authority := find_authority(name)) is None:
        raise Invalid(_("There is no authority '%s'.") % name)
    return authority
