"""Verbs about groups."""

from collections.abc import Callable

from django.db import transaction
from lxml import etree

from apps.core.errors import Invalid, NotFound
from apps.olp import arguments
from apps.olp.arguments import PASSWORD, Argument, SignIn
from apps.olp.calls import Call
from apps.olp.replies import done, element, xml_response
from apps.olp.services import Callers, Files, Handler, Reply
from apps.registry import actions
from apps.registry.actors import Actor, actor_for
from apps.registry.models import Group, User
from apps.registry.queries import find_group, find_user, members_of, own_user
from apps.registry.verbs.service import (
    FORMAT,
    REGISTRY,
    USER,
    caller,
    is_set,
    profile,
    texts,
)

GROUP = Argument("groupname", arguments.text, "The group's name.")
OWNER = Argument("owner", arguments.text, "The login of the group's owner, who is the caller.")
MEMBER = Argument("login", arguments.text, "The member's login.")
AS_OWNER = SignIn(OWNER, PASSWORD)
GROUP_FILE = Files("uploaded_file", "A `groupprofile`.")


def _change(
    name: str, description: str, *posted: Argument[str], files: Files | None = None
) -> Callable[[Handler], Handler]:
    return REGISTRY.verb(
        name,
        description,
        callers=Callers.ACCOUNTS,
        posted=posted,
        files=files,
        sign_in=AS_OWNER,
        changes=True,
        returns="text/plain",
    )


@_change("AddGroup", "Creates a group with its owner as the only member.", files=GROUP_FILE)
def add_group(call: Call) -> Reply:
    actor, owner = _acting(call)
    group = Group(owner=owner)
    _read_settings(call.posted_xml(), group)
    actions.save_group(actor, group)
    return done()


@_change(
    "ModifyGroupInfo", "Changes a group's settings, members or owner.", GROUP, files=GROUP_FILE
)
def modify_group_info(call: Call) -> Reply:
    actor, group = _addressed(call)
    actor.must_be(group.owner_id)
    root = call.posted_xml()
    heir = _read_settings(root, group).get("owner")
    with transaction.atomic():
        if root.find("userlist") is not None:
            logins = root.iterfind("userlist/login")
            _keep_only(actor, group, {find_user((each.text or "").strip()) for each in logins})
        if heir:
            group.owner = find_user(heir)
        actions.save_group(actor, group)
    return done()


@_change("DeleteGroup", "Deletes a group. Its members keep their accounts.", GROUP)
def delete_group(call: Call) -> Reply:
    actions.delete_group(*_addressed(call))
    return done()


@_change("AddUserToGroup", "Adds a member, for the group's owner.", GROUP, MEMBER)
def add_user_to_group(call: Call) -> Reply:
    actor, group = _addressed(call)
    actor.must_be(group.owner_id)
    actions.add_member(actor, group, find_user(call[MEMBER]))
    return done()


@_change("DeleteUserFromGroup", "Removes a member, for the owner or that member.", GROUP, MEMBER)
def delete_user_from_group(call: Call) -> Reply:
    actor, group = _addressed(call)
    actions.remove_member(actor, group, _member(actor, group, call[MEMBER]))
    return done()


@REGISTRY.verb(
    "AuthenticateGroupUser",
    "Says by its status whether a user is in a group that the caller is in.",
    callers=Callers.ACCOUNTS,
    fixed=[GROUP, MEMBER],
    returns="text/plain",
)
def authenticate_group_user(call: Call) -> Reply:
    actor, group = _addressed(call)
    if call[MEMBER].lower() == caller(call).username.lower() and group.pk not in actor.group_ids:
        raise Invalid(f"'{call[MEMBER]}' is not a member of {group}.")
    _member(actor, group, call[MEMBER])
    return done()


@REGISTRY.verb(
    "DisplayGroupInfo", "Gives a group's settings.", callers=Callers.ACCOUNTS, fixed=[GROUP]
)
def display_group_info(call: Call) -> Reply:
    return xml_response(call.verb, _settings(_addressed(call)[1], "long"), name="DisplayGroup")


@REGISTRY.verb(
    "ListGroups", "Lists the public groups.", callers=Callers.ACCOUNTS, optional=[FORMAT]
)
def list_groups(call: Call) -> Reply:
    return _listing(call, list(Group.objects.filter(is_public=True).select_related("owner")))


@REGISTRY.verb(
    "ListUserGroups",
    "Lists a user's groups.",
    callers=Callers.ACCOUNTS,
    fixed=[USER],
    optional=[FORMAT],
)
def list_user_groups(call: Call) -> Reply:
    user = own_user(actor_for(call.user), call[USER])
    return _listing(call, list(user.reader_groups.select_related("owner")))


@REGISTRY.verb(
    "ListGroupUsers",
    "Lists a group's members, for one of them. Only an administrator gets others' whole profiles.",
    callers=Callers.ACCOUNTS,
    fixed=[GROUP],
    optional=[FORMAT],
)
def list_group_users(call: Call) -> Reply:
    actor, group = _addressed(call)
    length = call.get(FORMAT) or "short"
    listed = []
    for user in members_of(actor, group):
        details = profile(user, long=length == "long")
        may_see_all = actor.is_administrator or user.pk == actor.user_id
        listed.append(element("user", *(details if may_see_all else details[:2])))
    return xml_response(call.verb, listed, {"group": group.name, "format": length})


def _acting(call: Call) -> tuple[Actor, User]:
    actor = actor_for(call.user)
    return actor, own_user(actor, call.get(OWNER) or caller(call).username)


def _addressed(call: Call) -> tuple[Actor, Group]:
    actor = _acting(call)[0]
    try:
        return actor, find_group(actor, call[GROUP])
    except NotFound as error:
        raise Invalid(str(error)) from error  # in OLP, 404 is for documents


def _member(actor: Actor, group: Group, login: str) -> User:
    member = members_of(actor, group).filter(username__iexact=login).first()
    if member is None:
        raise Invalid(f"'{login}' is not a member of {group}.")
    return member


def _keep_only(actor: Actor, group: Group, members: set[User]) -> None:
    """And the owner. Each newcomer is told, as by AddUserToGroup."""
    for member in members:
        actions.add_member(actor, group, member)
    for former in set(group.members.exclude(pk=group.owner_id or 0)) - members:
        actions.remove_member(actor, group, former)


def _read_settings(root: etree._Element, group: Group) -> dict[str, str]:
    given = texts(root)
    group.name = given.get("groupname", group.name)
    group.description = given.get("description", group.description)
    group.comment = given.get("comment", group.comment)
    if (is_public := is_set(root, "public")) is not None:
        group.is_public = is_public
    if not (group.name and group.description):
        raise Invalid("A group needs a groupname and a description.")
    return given


def _settings(group: Group, length: str) -> list[etree._Element]:
    details = [
        element("description", group.description),
        element("owner", group.owner.username if group.owner else ""),
        element("comment", group.comment),
    ]
    return [element("groupname", group.name), *(details if length == "long" else [])]


def _listing(call: Call, groups: list[Group]) -> Reply:
    length = call.get(FORMAT) or "short"
    listed = [element("group", *_settings(group, length)) for group in groups]
    return xml_response(call.verb, listed, {"format": length})
