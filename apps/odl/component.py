"""What every ODL component is made of."""

import dataclasses
import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from lxml import etree

from apps.core.errors import Conflict, Invalid, NotFound
from apps.metadata import xml
from apps.metadata.xml import tag
from apps.oai import information
from apps.oai.arguments import TOKEN, Request, Verb
from apps.oai.errors import Code, OaiError
from apps.odl.formats import NAMESPACE, Format
from apps.registry.features import Feature

Answer = Callable[[Request], list[str]]


@dataclass(frozen=True)
class Component:
    name: str
    verbs: Mapping[str, Verb]
    feature: Feature | None = None
    deletions: str = "persistent"

    def is_offered(self) -> bool:
        return self.feature is None or self.feature.is_on()

    @functools.cached_property
    def all_verbs(self) -> dict[str, Verb]:
        usual = {"Identify": Verb(self._identify), "ListSets": Verb(no_sets, optional=(TOKEN,))}
        return {
            name: dataclasses.replace(verb, answer=_in_protocol(verb.answer))
            for name, verb in (usual | dict(self.verbs)).items()
        }

    def _identify(self, request: Request) -> list[str]:
        facts = tag("protocol", f"ODL-{self.name}") + tag("version", "1.0")
        own = xml.nest("description", xml.nest("odl-description", facts, xmlns=NAMESPACE))
        return [*information.identify(request, self.deletions), own]


def _in_protocol(answer: Answer) -> Answer:
    """Other refusals have HTTP statuses of their own."""

    def translated(request: Request) -> list[str]:
        try:
            return answer(request)
        except NotFound as refusal:
            is_list = request.arguments["verb"] in ("ListRecords", "ListIdentifiers")
            code = Code.NO_RECORDS_MATCH if is_list else Code.ID_DOES_NOT_EXIST
            raise OaiError(code, str(refusal)) from refusal
        except (Invalid, Conflict) as refusal:
            raise OaiError(Code.BAD_ARGUMENT, str(refusal)) from refusal

    return translated


def no_sets(request: Request) -> list[str]:
    """OAI-PMH 2.0 has no empty list."""
    raise OaiError(Code.NO_SET_HIERARCHY, "This component has no sets to list.")


def listing_formats(formats: Sequence[Format]) -> Verb:
    return Verb(
        lambda request: [each.listed(request.site) for each in formats], optional=("identifier",)
    )


def putting(put: Callable[[Request], str]) -> Verb:
    """`put` returns the identifier of what it stored."""

    def answer(request: Request) -> list[str]:
        given = request.arguments
        if given.get("status", "deleted") != "deleted":
            raise Invalid("The only status is 'deleted'.")
        needed = ("identifier",) if "status" in given else ("metadataPrefix", "metadata")
        if missing := [name for name in needed if name not in given]:
            raise Invalid(f"PutRecord needs {' and '.join(missing)}.")
        return [tag("identifier", put(request))]

    return Verb(
        answer, optional=("identifier", "metadataPrefix", "metadata", "sets", "set", "status")
    )


def posted_record(request: Request) -> etree._Element:
    try:
        return xml.parse(request.arguments["metadata"].encode())
    except etree.XMLSyntaxError as error:
        raise Invalid(f"The metadata is not well-formed XML: {error.msg}") from error


def sets_given(request: Request) -> str:
    """The thesis names the argument both ways."""
    return request.arguments.get("sets") or request.arguments.get("set", "")


def contain(request: Request, name: str, value: object) -> None:
    request.after.append(f"<responseContainer>{tag(name, str(value))}</responseContainer>")
