"""Verbs about who may do what."""

from lxml import etree

from apps.olp import arguments
from apps.olp.arguments import BY_LOGIN, Argument, SignIn
from apps.olp.calls import Call
from apps.olp.replies import done, element
from apps.olp.services import Callers, Files, Reply
from apps.registry import actions
from apps.registry.actors import actor_for
from apps.registry.models import Authority, Right
from apps.registry.queries import find_user, named_authority, own_user
from apps.registry.verbs.service import REGISTRY, caller, is_set

SERVICE = Argument(
    "service",
    arguments.one_of("submit", "collection", "libmgt", "repository", "registry", "thesaurus"),
    "Only the rights on `submit`, `collection`, `libmgt`, `repository`, `registry` or `thesaurus`.",
)
SUBJECT = Argument("login", arguments.text, "Whose rights to change.")
AS_ADMIN = SignIn(
    Argument("admin", arguments.text, "The administrator's login.", aliases=("login",)),
    Argument("admpass", arguments.anything, "Their password.", aliases=("password", "adminpass")),
)
# Where each role's authorities stand in a profile.
ROLES = {
    Right.Role.SUBMITTER: "authorities",
    Right.Role.LIBRARIAN: "libmgt-adm",
    Right.Role.MANAGER: "repository-adm",
}
FLAGS = {
    "collection-adm": "administers_collections",
    "registry-adm": "is_superuser",
    "thesaurus-adm": "administers_thesauri",
}


def authority_list(ids: frozenset[int] | None) -> etree._Element:
    """These authorities, or with None all of them."""
    found = Authority.objects.all() if ids is None else Authority.objects.filter(pk__in=ids)
    return element("authorities", *(element("authority", each.name) for each in found))


@REGISTRY.verb(
    "AuthenticateUser",
    "Checks credentials, and gives the rights that go with them.",
    callers=Callers.ACCOUNTS,
    optional=[SERVICE],
    sign_in=BY_LOGIN,
)
def authenticate_user(call: Call) -> Reply:
    user = own_user(actor_for(call.user), call.get(BY_LOGIN.login) or caller(call).username)
    actor = actor_for(user)

    def held(ids: frozenset[int]) -> etree._Element:
        return authority_list(None if actor.is_administrator else ids)

    def flag(name: str) -> etree._Element:
        value = actor.is_administrator or getattr(user, FLAGS[name])
        return element(name, attributes={"value": int(value)})

    rights = {
        "submit": held(actor.submitter_of | actor.librarian_of),
        "collection": flag("collection-adm"),
        "libmgt": element("libmgt-adm", held(actor.librarian_of)),
        "repository": element("repository-adm", held(actor.manager_of)),
        "registry": flag("registry-adm"),
        "thesaurus": flag("thesaurus-adm"),
    }
    wanted = [each for service, each in rights.items() if call.get(SERVICE) in (None, service)]
    return [element("login", user.username), *wanted]


@REGISTRY.verb(
    "AdminLogin",
    "Checks that the caller is an administrator, and begins a session of two hours.",
    callers=Callers.ACCOUNTS,
    sign_in=BY_LOGIN,
    changes=True,
)
def admin_login(call: Call) -> Reply:
    actor, user = actor_for(call.user), caller(call)
    actor.must_administer()
    return [
        element("login", user.username),
        element("session-id", actions.begin_session(actor, user)),
    ]


@REGISTRY.verb(
    "EditUserRights",
    "Sets a user's rights, for an administrator. Those that the file leaves out stay as they are.",
    callers=Callers.ACCOUNTS,
    fixed=[SUBJECT],
    files=Files("uploaded_file", "The rights of a `userprofile`, as AuthenticateUser gives them."),
    sign_in=AS_ADMIN,
    changes=True,
    returns="text/plain",
)
def edit_user_rights(call: Call) -> Reply:
    actor = actor_for(call.user)
    actor.must_administer()
    user, root = find_user(call[SUBJECT]), call.posted_xml()
    rights = [(right.authority, right.role) for right in user.rights.select_related("authority")]
    for role, name in ROLES.items():
        if (listed := root.find(name)) is not None:
            rights = [right for right in rights if right[1] != role]
            rights += [
                (named_authority((each.text or "").strip()), role)
                for each in listed.iter("authority")
            ]
    for name, field in FLAGS.items():
        if (value := is_set(root, name)) is not None:
            setattr(user, field, value)
    actions.set_rights(actor, user, rights)
    return done()
