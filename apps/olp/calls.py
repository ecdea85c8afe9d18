"""A request, checked against its verb's declaration."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeVar, cast

from django.contrib.auth import authenticate
from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest

from apps.core.addresses import base_url
from apps.core.errors import Invalid, NotAllowed
from apps.olp.arguments import Argument
from apps.olp.services import Callers, Verb

T = TypeVar("T")


@dataclass(frozen=True)
class Call:
    request: HttpRequest
    verb: Verb
    user: AbstractBaseUser | AnonymousUser
    values: dict[Argument[Any], Any]

    def __getitem__(self, argument: Argument[T]) -> T:
        return cast(T, self.values[argument])

    def get(self, argument: Argument[T]) -> T | None:
        return cast(T | None, self.values.get(argument))

    def url(self, path: str = "") -> str:
        return base_url(self.request) + path


def bind(request: HttpRequest, verb: Verb, segments: Sequence[str]) -> Call:
    user = _caller(request)
    if verb.callers is not Callers.ANYONE and not user.is_authenticated:
        raise NotAllowed(f"{verb.name} needs credentials.")
    return Call(request, verb, user, _fixed(verb, segments) | _optional(verb, request))


def _caller(request: HttpRequest) -> AbstractBaseUser | AnonymousUser:
    """Cookies are ignored, so that no other site can make a browser call a verb as its user."""
    header = request.headers.get("Authorization")
    if not header:
        return AnonymousUser()
    scheme, _, encoded = header.partition(" ")
    try:
        login, password = base64.b64decode(encoded).decode().split(":", 1)
    except ValueError:
        login = password = ""
    if scheme.lower() != "basic" or not login or "\0" in login:
        raise NotAllowed("Send credentials by HTTP Basic authentication.")
    user = authenticate(request, username=login, password=password)
    if user is None:
        raise NotAllowed("The login or the password is wrong.")
    return user


def _fixed(verb: Verb, segments: Sequence[str]) -> dict[Argument[Any], Any]:
    values = {}
    for argument in verb.fixed:
        if len(segments) < argument.segments:
            raise Invalid(f"The argument '{argument.name}' is missing. Call {verb.template}.")
        values[argument] = argument.read("/".join(segments[: argument.segments]))
        segments = segments[argument.segments :]
    if segments:
        raise Invalid(f"There are too many fixed arguments. Call {verb.template}.")
    return values


def _optional(verb: Verb, request: HttpRequest) -> dict[Argument[Any], Any]:
    known = {name: each for each in verb.optional for name in (each.name, *each.aliases)}
    values = {}
    for name, given in request.GET.lists():
        if name not in known:
            accepted = ", ".join(each.name for each in verb.optional) or "none"
            raise Invalid(f"{verb.name} has no argument '{name}'. Its optional ones: {accepted}.")
        if len(given) > 1 or known[name] in values:
            raise Invalid(f"The argument '{name}' is given more than once.")
        values[known[name]] = known[name].read(given[0])
    return values
