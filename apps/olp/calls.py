"""A request, checked against its verb's declaration."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar, cast

from django.contrib.auth import authenticate
from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest, QueryDict
from lxml import etree

from apps.core.addresses import base_url
from apps.core.credentials import must_not_be_cross_site, user_from_header, user_from_password
from apps.core.errors import Invalid, NotAllowed
from apps.metadata import xml
from apps.olp.arguments import SESSION, Argument
from apps.olp.bodies import Part, read_body
from apps.olp.services import Callers, Verb

T = TypeVar("T")
Values = dict[Argument[Any], Any]


@dataclass(frozen=True)
class Call:
    request: HttpRequest
    verb: Verb
    user: AbstractBaseUser | AnonymousUser
    values: Values
    parts: list[Part]
    instance_path: str  # if it came to an instance's own address
    others: QueryDict  # for a verb that `takes_any`: the arguments that it does not declare

    def __getitem__(self, argument: Argument[T]) -> T:
        return cast(T, self.values[argument])

    def get(self, argument: Argument[T]) -> T | None:
        return cast(T | None, self.values.get(argument))

    def posted_xml(self) -> etree._Element:
        try:
            return xml.parse(self.parts[0].read_small())
        except etree.XMLSyntaxError as error:
            raise Invalid(f"What was posted is not well-formed XML: {error.msg}") from error

    @property
    def site(self) -> str:
        return base_url(self.request)

    def url(self, path: str = "") -> str:
        """The service's own verbs are at the instance that was called."""
        service = self.verb.service
        is_own = not path or path.startswith(f"/{service.protocol}/{service.name}/")
        return self.site + self.instance_path * is_own + path


@contextmanager
def bound(
    request: HttpRequest, verb: Verb, segments: Sequence[str], instance_path: str = ""
) -> Iterator[Call]:
    """Cookies are ignored, so that no other site can make a browser call a verb as its user."""
    _check_method(request, verb)
    user = user_from_header(request)
    if user is None and verb.sign_in is None:
        _admit(verb, None)  # before a large body is read for nothing
    others = QueryDict(mutable=True)
    values = _fixed(verb, segments) | _named(
        verb, request.GET.lists(), verb.optional, "URL", others
    )
    with read_body(request, verb) as body:
        either = [each for each in verb.optional if each not in values]
        accepted = list(dict.fromkeys([*verb.posted, *verb.credentials, *either]))
        values |= _named(verb, body.fields.items(), accepted, "body", others)
        user = user or _signed_in(request, verb, values)
        _admit(verb, user)
        missing = [each.name for each in verb.posted if each not in values]
        if verb.files and verb.files.are_needed and not body.parts:
            missing.append(verb.files.name)
        if missing:
            raise Invalid(f"{verb.name} needs {' and '.join(missing)}, sent by POST.")
        yield Call(
            request, verb, user or AnonymousUser(), values, body.parts, instance_path, others
        )


def _check_method(request: HttpRequest, verb: Verb) -> None:
    if request.method not in ("GET", "POST", *(() if verb.changes else ("HEAD",))):
        raise Invalid(f"{verb.name} is called with GET or POST.")
    if verb.changes:
        must_not_be_cross_site(request, verb.name)


def _admit(verb: Verb, user: AbstractBaseUser | None) -> None:
    if user is None and verb.callers is Callers.ACCOUNTS:
        raise NotAllowed(f"{verb.name} needs credentials.")


def _signed_in(request: HttpRequest, verb: Verb, values: Values) -> AbstractBaseUser | None:
    if SESSION in values:
        if (user := authenticate(request, token=values[SESSION])) is None:
            raise NotAllowed("The session-id is unknown or has expired.")
        return user
    if verb.sign_in and verb.sign_in.password in values:
        login = values.get(verb.sign_in.login, "")
        return user_from_password(request, login, values[verb.sign_in.password])
    return None


def _fixed(verb: Verb, segments: Sequence[str]) -> Values:
    values = {}
    for argument in verb.fixed:
        if argument.may_be_omitted and not segments:
            continue
        if len(segments) < argument.segments:
            raise Invalid(f"The argument '{argument.name}' is missing. Call {verb.template}.")
        taken = len(segments) if argument.takes_the_rest else argument.segments
        values[argument] = argument.read("/".join(segments[:taken]))
        segments = segments[taken:]
    if segments:
        raise Invalid(f"There are too many fixed arguments. Call {verb.template}.")
    return values


def _named(
    verb: Verb,
    given: Iterable[tuple[str, list[Any]]],
    declared: Sequence[Argument[Any]],
    place: str,
    others: QueryDict,
) -> Values:
    known = {name: each for each in declared for name in (each.name, *each.aliases)}
    values = {}
    for name, texts in given:
        if name not in known and verb.takes_any and name:
            others.setlist(name, [*others.getlist(name), *texts])
            continue
        if name not in known:
            accepted = ", ".join(each.name for each in declared) or "none"
            raise Invalid(
                f"{verb.name} has no argument '{name}' in the {place}. There it takes: {accepted}."
            )
        if (len(texts) > 1 and not known[name].repeats) or known[name] in values:
            raise Invalid(f"The argument '{name}' is given more than once.")
        values[known[name]] = known[name].read(",".join(texts))
    return values
