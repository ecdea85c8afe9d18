"""Groups. Membership can open documents, so nobody joins without the owner's consent."""

from collections.abc import Iterable

from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.core.errors import Invalid, NotAllowed
from apps.core.saving import save_valid
from apps.registry import mail
from apps.registry.actors import Actor
from apps.registry.mail import write_to
from apps.registry.models import Group, User


@transaction.atomic
def save_group(actor: Actor, group: Group) -> None:
    """The owner is always a member, and can hand the group to another member."""
    stored = Group.objects.filter(pk=group.pk).first()
    actor.must_be((stored or group).owner_id)
    is_handed_over = stored is not None and group.owner_id != stored.owner_id
    heirs = User.objects.filter(pk=group.owner_id or 0, reader_groups=group.pk)
    if is_handed_over and not actor.is_administrator and not heirs.exists():
        raise Invalid(_("A group can be handed only to one of its members."))
    save_valid(group)
    if group.owner_id:
        group.members.add(group.owner_id)


def delete_group(actor: Actor, group: Group) -> None:
    """What only this group could read is then closed."""
    actor.must_be(group.owner_id)
    group.delete()


@transaction.atomic
def ask_to_join(actor: Actor, group: Group) -> None:
    if actor.user_id is None or not group.is_public:
        raise NotAllowed(_("A private group is joined only by its owner's invitation."))
    if group.pk in actor.group_ids or group.applicants.filter(pk=actor.user_id).exists():
        return
    group.applicants.add(actor.user_id)
    applicant = User.objects.get(pk=actor.user_id)
    keepers = [group.owner] if group.owner else User.objects.filter(is_superuser=True)
    subject = mail.gettext("%(user)s asks to join %(group)s") % {"user": applicant, "group": group}
    advice = mail.gettext("You can accept or decline on the group's page.")
    write_to(keepers, subject, advice, _page(group), about=applicant)


@transaction.atomic
def add_member(actor: Actor, group: Group, user: User) -> None:
    actor.must_be(group.owner_id)
    group.applicants.remove(user)
    if not group.members.filter(pk=user.pk).exists():
        group.members.add(user)
        advice = mail.gettext("You can leave it at any time, on its page.")
        write_to([user], mail.gettext("You are now a member of %s") % group, advice, _page(group))


@transaction.atomic
def remove_member(actor: Actor, group: Group, user: User) -> None:
    """Also how a member leaves, and how a request to join is declined or taken back."""
    if user.pk != actor.user_id:
        actor.must_be(group.owner_id)
    if user.pk == group.owner_id:
        raise Invalid(_("The owner cannot leave. Hand the group to another member, or delete it."))
    group.members.remove(user)
    group.applicants.remove(user)


def set_members(actor: Actor, group: Group, users: Iterable[User]) -> None:
    actor.must_be(group.owner_id)
    group.members.set({*users, *([group.owner] if group.owner else [])})


def _page(group: Group) -> str:
    return reverse("group", args=[group.name])
