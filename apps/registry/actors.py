"""The acting identity: the first argument of every action, and of every guarded query."""

from dataclasses import dataclass

from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.models import AnonymousUser
from django.utils.translation import gettext as _

from apps.core.errors import NotAllowed
from apps.registry.models import Authority, Right, User


@dataclass(frozen=True)
class Actor:
    user_id: int | None = None
    is_administrator: bool = False
    group_ids: frozenset[int] = frozenset()
    librarian_of: frozenset[int] = frozenset()  # authority ids
    submitter_of: frozenset[int] = frozenset()
    manager_of: frozenset[int] = frozenset()
    administers_collections: bool = False

    @property
    def is_librarian(self) -> bool:
        return self.is_administrator or bool(self.librarian_of)

    def manages(self, authority_id: int) -> bool:
        return self.is_administrator or authority_id in self.librarian_of

    def may_submit_to(self, authority_id: int) -> bool:
        return self.manages(authority_id) or authority_id in self.submitter_of

    def must_manage(self, authority_id: int) -> None:
        if not self.manages(authority_id):
            raise NotAllowed(_("Only a librarian of this authority may do that."))

    def must_set_up(self, authority_id: int | None) -> None:
        if not (self.is_administrator or authority_id in self.manager_of):
            raise NotAllowed(_("Only an administrator or its manager may set up an authority."))

    def must_be(self, user_id: int | None) -> None:
        """That user, or an administrator."""
        if not self.is_administrator and (user_id is None or user_id != self.user_id):
            raise NotAllowed(_("Only its owner or an administrator may do that."))

    def must_administer(self) -> None:
        if not self.is_administrator:
            raise NotAllowed(_("Only an administrator may do that."))


STRANGER = Actor()
# The command line and the worker. Whoever runs them can already read the data folder.
SYSTEM = Actor(is_administrator=True)


def actor_for(user: AbstractBaseUser | AnonymousUser) -> Actor:
    """Read once for each user object, which lasts one request."""
    if not isinstance(user, User) or not (user.is_active and user.is_confirmed):
        return STRANGER
    if not hasattr(user, "_actor"):
        rights = list(user.rights.values_list("role", "authority_id"))
        open_to_all = Authority.objects.filter(is_open=True).values_list("pk", flat=True)

        def held(*roles: Right.Role) -> frozenset[int]:
            return frozenset(pk for role, pk in rights if role in roles)

        user._actor = Actor(  # type: ignore[attr-defined]
            user_id=user.pk,
            is_administrator=user.is_superuser,
            group_ids=frozenset(user.reader_groups.values_list("pk", flat=True)),
            librarian_of=held(*Right.LIBRARIAN_ROLES),
            submitter_of=held(Right.Role.SUBMITTER).union(open_to_all),
            manager_of=held(Right.Role.MANAGER),
            administers_collections=user.administers_collections,
        )
    actor: Actor = user._actor  # type: ignore[attr-defined]
    return actor
