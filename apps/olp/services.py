"""The one declaration of each verb. Routing, validation and description all come from it."""

import enum
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

from django.http.response import HttpResponseBase
from lxml import etree

from apps.olp.arguments import SESSION, Argument, SignIn
from apps.olp.errors import Unsupported

if TYPE_CHECKING:
    from apps.olp.calls import Call

# The children of the reply's root element, or a whole response.
Reply = Sequence[etree._Element] | HttpResponseBase
Handler = Callable[["Call"], Reply]
H = TypeVar("H", bound=Handler)
OLP, DIENST = "OLP", "Dienst"


class Callers(enum.Enum):
    ANYONE = "anyone"
    ACCOUNTS = "callers with credentials"
    SESSIONS = "callers with a session"  # whose id is an argument, which the handler checks


@dataclass(frozen=True)
class Files:
    """The files in a verb's body."""

    name: str
    description: str
    are_large: bool = False
    aliases: tuple[str, ...] = ()
    are_needed: bool = True


@dataclass(frozen=True)
class Verb:
    service: "Service"
    name: str
    version: str
    description: str
    callers: Callers
    fixed: Sequence[Argument[Any]]
    optional: Sequence[Argument[Any]]
    posted: Sequence[Argument[Any]]  # required, in the body
    files: Files | None
    sign_in: SignIn | None
    changes: bool
    returns: str
    handler: Handler
    takes_any: bool = False  # other optional arguments too, whose names the handler judges

    @property
    def credentials(self) -> list[Argument[str]]:
        """The optional arguments in the body."""
        if self.sign_in is None:
            return []
        given = (self.sign_in.login, self.sign_in.password, SESSION)
        return [each for each in given if each not in (*self.fixed, *self.posted)]

    def arguments(self) -> dict[str, list[tuple[str, str]]]:
        """The name and description of each, by kind."""
        kinds: dict[str, Sequence[Argument[Any] | Files]] = {
            "fixed": self.fixed,
            "fixed_post": [*self.posted, *([self.files] if self.files else [])],
            "optional": self.optional,
            "optional_post": self.credentials,
        }
        return {
            kind: [(each.name, each.description) for each in declared]
            for kind, declared in kinds.items()
            if declared
        }

    @property
    def path(self) -> str:
        return self.service.path(self.name, self.version)

    @property
    def template(self) -> str:
        return "/".join([self.path, *(f"<{argument.name}>" for argument in self.fixed)])


@dataclass(eq=False)
class Service:
    name: str
    description: str
    protocol: str = OLP
    verbs: dict[str, dict[str, Verb]] = field(default_factory=dict)  # by name, then version
    aliases: dict[str, str] = field(default_factory=dict)  # other spellings of verbs
    errs_in_xml: bool = False
    has_free_text: bool = False  # in fixed arguments: may be empty, have + for a space, or %2F
    is_offered: Callable[[], bool] = lambda: True  # a library can switch some off
    switches: dict[str, Callable[[], bool]] = field(default_factory=dict)  # likewise, of verbs

    def offered_verbs(self) -> list[str]:
        return [n for n in sorted(self.verbs) if n not in self.switches or self.switches[n]()]

    def verb(
        self,
        name: str,
        description: str,
        *,
        callers: Callers,
        versions: Sequence[str] = ("1.0",),
        fixed: Sequence[Argument[Any]] = (),
        optional: Sequence[Argument[Any]] = (),
        posted: Sequence[Argument[Any]] = (),
        files: Files | None = None,
        sign_in: SignIn | None = None,
        changes: bool = False,
        returns: str = "text/xml",
        takes_any: bool = False,
    ) -> Callable[[H], H]:
        def declare(handler: H) -> H:
            declared = self.verbs.setdefault(name, {})
            for version in versions:
                if version in declared:
                    raise ValueError(f"{self.name} {name} {version} is declared twice.")
                declared[version] = Verb(
                    self,
                    name,
                    version,
                    description,
                    callers,
                    fixed,
                    optional,
                    posted,
                    files,
                    sign_in,
                    changes,
                    returns,
                    handler,
                    takes_any,
                )
            return handler

        return declare

    def path(self, verb: str, version: str = "1.0") -> str:
        return f"/{self.protocol}/{self.name}/{version}/{verb}"

    @property
    def list_path(self) -> str:
        return self.path("ListVerbs") if self.protocol == OLP else self.path("List-Verbs", "2.0")

    def find(self, name: str, version: str) -> Verb:
        name = self.aliases.get(name, name)
        if name not in self.verbs or (name in self.switches and not self.switches[name]()):
            raise Unsupported(f"{self.name} has no verb '{name}'. See {self.list_path}.")
        if version not in self.verbs[name]:
            known = ", ".join(sorted(self.verbs[name]))
            raise Unsupported(f"{name} has no version '{version}'. It has {known}.")
        return self.verbs[name][version]


SERVICES: dict[str, Service] = {}
PROTOCOLS = {OLP: SERVICES, DIENST: dict[str, Service]()}


OTHER_NAMES = {"MMS": "MDS", "UI": "UserInterface"}  # as some of the report's examples have them


def is_offered(name: str, protocol: str = OLP) -> bool:
    return name in PROTOCOLS[protocol] and PROTOCOLS[protocol][name].is_offered()


def find_service(name: str, protocol: str = OLP) -> Service:
    name = OTHER_NAMES.get(name, name)
    if not is_offered(name, protocol):
        others = ", ".join(each for each in PROTOCOLS[protocol] if is_offered(each, protocol))
        raise Unsupported(f"There is no service '{name}'. There are: {others}.")
    return PROTOCOLS[protocol][name]
