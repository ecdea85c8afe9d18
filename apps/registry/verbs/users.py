"""Verbs about accounts."""

import re
from collections.abc import Iterator
from dataclasses import replace

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import transaction
from lxml import etree

from apps.core.credentials import user_from_password
from apps.core.errors import Invalid, NotAllowed
from apps.olp.arguments import BY_LOGIN, LOGIN, PASSWORD, SignIn
from apps.olp.calls import Call
from apps.olp.replies import done, element, streamed_response, xml_response
from apps.olp.services import Callers, Files, Reply
from apps.registry import actions
from apps.registry.actors import actor_for
from apps.registry.models import User
from apps.registry.queries import own_user
from apps.registry.signing_up import ask_to_confirm_address
from apps.registry.verbs.service import FORMAT, PROFILE, REGISTRY, USER, profile, texts

USER_FILE = Files("uploaded_file", "A `userprofile` with `fullname`, `email` and `password`.")
CHANGED_FILE = replace(USER_FILE, aliases=("DisplayUserInfo",))


@REGISTRY.verb(
    "AddUser",
    "Adds an account, for an administrator. Without a `login`, one is made from the address.",
    callers=Callers.ACCOUNTS,
    files=USER_FILE,
    sign_in=BY_LOGIN,
    changes=True,
)
def add_user(call: Call) -> Reply:
    actor = actor_for(call.user)
    actor.must_administer()
    given, password = _settings(call)
    user = User(username=given.get("login") or _free_login(given["email"]))
    for name, field in PROFILE.items():
        setattr(user, field, given.get(name, ""))
    actions.add_user(actor, user, password)
    return [element("login", user.username), element("code", "200")]


@REGISTRY.verb(
    "DisplayUserInfo",
    "Gives a user's profile.",
    callers=Callers.ACCOUNTS,
    fixed=[USER],
    sign_in=SignIn(USER, PASSWORD),
)
def display_user_info(call: Call) -> Reply:
    user = own_user(actor_for(call.user), call[USER])
    return xml_response(call.verb, profile(user), name="DisplayUser")


@REGISTRY.verb(
    "ModifyUserInfo",
    "Changes the caller's profile. The file's `login` and `password` serve as credentials; a "
    "caller who gives the old password by other means sets a new one with it. A new address "
    "takes effect once it is confirmed.",
    callers=Callers.ANYONE,
    files=CHANGED_FILE,
    sign_in=BY_LOGIN,
    changes=True,
    returns="text/plain",
)
def modify_user_info(call: Call) -> Reply:
    given, password = _settings(call)
    signed_in = call.user
    if not signed_in.is_authenticated:
        signed_in = user_from_password(call.request, given.get("login", ""), password)
    actor = actor_for(signed_in)
    user = own_user(actor, given.get("login") or signed_in.get_username())
    is_new_password = not user.check_password(password)
    if is_new_password and not _gave_password(call):
        # Or a stolen token would be enough to take the account.
        raise NotAllowed("A token or a session cannot change a password. Send the old one too.")
    for name, field in PROFILE.items():
        if name in given and name != "email":
            setattr(user, field, given[name])
    with transaction.atomic():
        actions.save_profile(actor, user)
        if is_new_password:
            actions.set_password(actor, user, password)
        if given["email"].lower() != user.email.lower():
            ask_to_confirm_address(call.request, user, given["email"])
            return done("The new address takes effect once the mail sent to it is confirmed.")
    return done()


@REGISTRY.verb(
    "DeleteUser",
    "Deletes an account and its personal data. Its published documents stay.",
    callers=Callers.ACCOUNTS,
    posted=[LOGIN],
    sign_in=BY_LOGIN,
    changes=True,
    returns="text/plain",
)
def delete_user(call: Call) -> Reply:
    actor = actor_for(call.user)
    actions.delete_user(actor, own_user(actor, call[LOGIN]))
    return done()


@REGISTRY.verb(
    "ListUsers",
    "Lists the accounts, for an administrator.",
    callers=Callers.ACCOUNTS,
    optional=[FORMAT],
)
def list_users(call: Call) -> Reply:
    actor_for(call.user).must_administer()
    length = call.get(FORMAT) or "short"

    def users() -> Iterator[str]:
        for user in User.objects.order_by("username").iterator():
            listed = element("user", *profile(user, long=length == "long"))
            yield etree.tostring(listed, encoding="unicode") + "\n"

    return streamed_response(call.verb, {"format": length}, users())


def _settings(call: Call) -> tuple[dict[str, str], str]:
    root = call.posted_xml()
    given = texts(root)
    if missing := [name for name in ("fullname", "email", "password") if not given.get(name)]:
        raise Invalid(f"The profile needs {' and '.join(missing)}.")
    try:
        validate_email(given["email"])
    except ValidationError:
        raise Invalid(f"'{given['email']}' is not an email address.") from None
    return given, root.findtext("password", "")


def _gave_password(call: Call) -> bool:
    header = call.request.headers.get("Authorization", "").lower()
    return header.startswith("basic ") if header else set(call.values) == {LOGIN, PASSWORD}


def _free_login(address: str) -> str:
    stem = re.sub(r"\W+", "_", address.partition("@")[0].lower())[:100]
    login, number = stem, 1
    while User.objects.filter(username__iexact=login).exists():
        number += 1
        login = f"{stem}{number}"
    return login
