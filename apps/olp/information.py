"""The verbs by which every service introduces itself."""

from collections.abc import Iterator

from lxml import etree

from apps.core.errors import Invalid
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.replies import element
from apps.olp.services import SERVICES, Callers, Reply, Service, Verb

VERB = Argument("verb", arguments.text, "The name of one of this service's verbs.")
VERB_VERSION = Argument("version", arguments.text, "Describe only this version of the verb.")


def offer_service(name: str, description: str) -> Service:
    """A service that is reachable and can list its verbs. It still has to declare Identify."""
    service = SERVICES[name] = Service(name, description)
    service.verb("ListVerbs", "Names this service's verbs.", callers=Callers.ANYONE)(list_verbs)
    service.verb(
        "DescribeVerb",
        "Describes a verb: its versions and the arguments of each.",
        callers=Callers.ANYONE,
        fixed=[VERB],
        optional=[VERB_VERSION],
    )(_describe_verb)
    return service


def identity(call: Call, library_name: str, admin_email: str) -> list[etree._Element]:
    """The elements that begin every service's Identify."""
    service = call.verb.service
    return [
        element("serviceName", f"{library_name} {service.name}"),
        element("olp_base_url", call.url()),
        element("metaServiceURL", call.site),
        element("textualDescription", service.description),
        element("protocolVersion", "1.0"),
        element("adminEmail", admin_email),
        element(
            "verbsInfo",
            pointer(call, "verbsSupported", "This service's verbs.", service.path("ListVerbs")),
            pointer(
                call,
                "verbsDescription",
                "The versions and arguments of a verb.",
                service.path("DescribeVerb") + "/DescribeVerb",
            ),
        ),
    ]


def pointer(call: Call, name: str, description: str, path: str, dtd: str = "") -> etree._Element:
    """How Identify says where more can be learned."""
    found = element(name, element("description", description))
    found.append(element("olp_base_url", call.url(path)))
    if dtd:
        found.append(element("olp_dtd_url", call.url(f"/OLP/htdocs/DTD/{dtd}")))
    return found


def list_verbs(call: Call) -> Reply:
    return [element("verb", name) for name in call.verb.service.offered_verbs()]


def _describe_verb(call: Call) -> Reply:
    service, wanted = call.verb.service, call.get(VERB_VERSION)
    name = service.aliases.get(call[VERB], call[VERB])
    if name not in service.offered_verbs():
        raise Invalid(f"{service.name} has no verb '{name}'.")
    versions = [verb for number, verb in service.verbs[name].items() if wanted in (None, number)]
    if not versions:
        raise Invalid(f"{name} has no version '{wanted}'.")
    described = (
        element("version", *_version_details(call, verb), attributes={"id": verb.version})
        for verb in versions
    )
    description = element("description", versions[0].description)
    return [
        element("verb", description, element("versions", *described), attributes={"name": name})
    ]


def _version_details(call: Call, verb: Verb) -> Iterator[etree._Element]:
    listings = (
        element(kind, *(element("arg", attributes={"name": name}) for name, _ in declared))
        for kind, declared in verb.arguments().items()
    )
    yield element("note", f"{verb.description} Open to {verb.callers.value}.")
    yield element("example", call.url(verb.template))
    yield element("arguments", *listings)
    yield element("returns", verb.returns)
