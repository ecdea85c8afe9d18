"""Checking a request's arguments against its verb."""

import datetime
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from django.http import QueryDict

from apps.oai.errors import Code, OaiError
from apps.registry.actors import STRANGER, Actor

TOKEN = "resumptionToken"
_NAME = r"[A-Za-z0-9\-_.!~*'()]+"
_PATH = r"(?:[A-Za-z0-9\-._~!$&'()*+,;=@/?]|%[0-9A-Fa-f]{2})"
# A reply repeats its arguments, so one that the protocol's schema forbids must not get that far.
SYNTAX = {
    "metadataPrefix": re.compile(_NAME),
    "set": re.compile(f"{_NAME}(:{_NAME})*"),
    "identifier": re.compile(
        rf"[A-Za-z][A-Za-z0-9+.-]*:(?://[\w.-]+(?::\d{{1,5}})?(?=/|\Z)|(?!//))(?:{_PATH}|:)*"
        rf"|(?!//){_PATH}+",
        re.ASCII,
    ),
}
_STAMP = re.compile(r"\d{4}-\d\d-\d\d(T([01]\d|2[0-3]):\d\d:\d\dZ)?", re.ASCII)


@dataclass(frozen=True)
class Request:
    arguments: Mapping[str, str]
    site: str  # the library's address
    path: str  # the provider's
    actor: Actor = STRANGER  # who sent credentials, which only ODL heeds
    after: list[str] = field(default_factory=list)  # what follows the verb's element


@dataclass(frozen=True)
class Verb:
    answer: Callable[[Request], list[str]]  # lines of XML
    required: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()


@dataclass(frozen=True)
class Provider:
    path: str
    verbs: Mapping[str, Verb]
    syntax: Mapping[str, re.Pattern[str]]


def checked(given: QueryDict, provider: Provider) -> dict[str, str]:
    names, verbs, syntax = given.getlist("verb"), provider.verbs, provider.syntax
    if len(names) != 1 or names[0] not in verbs:
        raise OaiError(Code.BAD_VERB, f"Give exactly one verb, out of {', '.join(verbs)}.")
    verb = verbs[names[0]]
    arguments = {}
    for name, values in given.lists():
        if name not in ("verb", *verb.required, *verb.optional):
            raise _bad(f"{names[0]} has no argument '{name}'.")
        if len(values) > 1:
            raise _bad(f"The argument {name} is repeated.")
        if not values[0] or (name in syntax and not syntax[name].fullmatch(values[0])):
            raise _bad(f"'{values[0]}' is not a legal value for {name}.")
        arguments[name] = values[0]
    if TOKEN in arguments:
        if len(arguments) > 2:
            raise _bad("A resumptionToken must be sent with the verb alone.")
    elif missing := [name for name in verb.required if name not in arguments]:
        raise _bad(f"{names[0]} needs {' and '.join(missing)}.")
    return arguments


def window(
    arguments: Mapping[str, str],
) -> tuple[datetime.datetime | None, datetime.datetime | None]:
    """The first instant of `from` and the last of `until`: both bounds are inclusive."""
    first, last = arguments.get("from"), arguments.get("until")
    start = _instant("from", first) if first else None
    end = _instant("until", last) if last else None
    if first and last and len(first) != len(last):
        raise _bad("from and until must both be days, or both be seconds.")
    if start and end and start > end:
        raise _bad("from is later than until.")
    if end and last:
        end = end if "T" in last else end.replace(hour=23, minute=59, second=59)
        end = end.replace(microsecond=999_999)
    return start, end


def _instant(name: str, stamp: str) -> datetime.datetime:
    try:
        if _STAMP.fullmatch(stamp):
            return datetime.datetime.fromisoformat(stamp).replace(tzinfo=datetime.UTC)
    except ValueError:
        pass
    raise _bad(f"{name} must be a real date, as YYYY-MM-DD or YYYY-MM-DDThh:mm:ssZ.")


def _bad(message: str) -> OaiError:
    return OaiError(Code.BAD_ARGUMENT, message)
