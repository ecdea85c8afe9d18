"""Verbs whose first argument is a session, and whose reply says `OK`."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from lxml import etree

from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.replies import xml_response
from apps.olp.services import Callers, Files, Reply, Service

S = TypeVar("S")
Handler = Callable[[Call, S], Iterable[etree._Element]]
SESSION_ID = Argument(
    "sessionid", lambda given: arguments.text(given.strip()), "From BeginSession."
)


@dataclass(frozen=True)
class InSession(Generic[S]):
    """Declares such verbs. A handler is given what `resume` makes of the session's id."""

    service: Service
    resume: Callable[[str], S]

    def __call__(
        self,
        name: str,
        description: str,
        *fixed: Argument[Any],
        optional: Sequence[Argument[Any]] = (),
        posted: str | Files = "",
        changes: bool = False,
        echoes: Sequence[Argument[str]] = (),
    ) -> Callable[[Handler[S]], Handler[S]]:
        """The reply has the arguments that it `echoes` as attributes."""

        def declare(handler: Handler[S]) -> Handler[S]:
            def answer(call: Call) -> Reply:
                children = handler(call, self.resume(call[SESSION_ID]))
                facts = {each.name: call[each] for each in (SESSION_ID, *echoes)}
                return xml_response(call.verb, children, facts | {"status": "OK"})

            files = Files("file", posted) if isinstance(posted, str) else posted
            self.service.verb(
                name,
                description,
                callers=Callers.SESSIONS,
                fixed=[SESSION_ID, *fixed],
                optional=optional,
                files=files if posted else None,
                changes=changes,
            )(answer)
            return handler

        return declare
