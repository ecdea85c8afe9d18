"""The one declaration of each verb. Routing, validation and description all come from it."""

import enum
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

from django.http.response import HttpResponseBase
from lxml import etree

from apps.olp.arguments import Argument
from apps.olp.errors import Unsupported

if TYPE_CHECKING:
    from apps.olp.calls import Call

# The children of the reply's root element, or a whole response.
Reply = Sequence[etree._Element] | HttpResponseBase
Handler = Callable[["Call"], Reply]
H = TypeVar("H", bound=Handler)


class Callers(enum.Enum):
    ANYONE = "anyone"
    ACCOUNTS = "callers with credentials"


@dataclass(frozen=True)
class Verb:
    service: "Service"
    name: str
    version: str
    description: str
    callers: Callers
    fixed: Sequence[Argument[Any]]
    optional: Sequence[Argument[Any]]
    returns: str
    handler: Handler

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
    verbs: dict[str, dict[str, Verb]] = field(default_factory=dict)  # by name, then version

    def verb(
        self,
        name: str,
        description: str,
        *,
        callers: Callers,
        versions: Sequence[str] = ("1.0",),
        fixed: Sequence[Argument[Any]] = (),
        optional: Sequence[Argument[Any]] = (),
        returns: str = "text/xml",
    ) -> Callable[[H], H]:
        def declare(handler: H) -> H:
            declared = self.verbs.setdefault(name, {})
            for version in versions:
                if version in declared:
                    raise ValueError(f"{self.name} {name} {version} is declared twice.")
                declared[version] = Verb(
                    self, name, version, description, callers, fixed, optional, returns, handler
                )
            return handler

        return declare

    def path(self, verb: str, version: str = "1.0") -> str:
        return f"/OLP/{self.name}/{version}/{verb}"

    def find(self, name: str, version: str) -> Verb:
        if name not in self.verbs:
            raise Unsupported(f"{self.name} has no verb '{name}'. See {self.path('ListVerbs')}.")
        if version not in self.verbs[name]:
            known = ", ".join(sorted(self.verbs[name]))
            raise Unsupported(f"{name} has no version '{version}'. It has {known}.")
        return self.verbs[name][version]


SERVICES: dict[str, Service] = {}


def find_service(name: str) -> Service:
    if name not in SERVICES:
        raise Unsupported(f"There is no service '{name}'. There are: {', '.join(SERVICES)}.")
    return SERVICES[name]
