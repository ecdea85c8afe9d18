"""The five services, and the two verbs that each has."""

from lxml import etree

from apps.core.errors import Invalid
from apps.olp.calls import Call
from apps.olp.information import VERB, list_verbs
from apps.olp.replies import element
from apps.olp.services import DIENST, PROTOCOLS, Callers, Reply, Service, Verb


def _offer(name: str, description: str) -> Service:
    service = PROTOCOLS[DIENST][name] = Service(name, description, DIENST)
    service.verb(
        "List-Verbs", "Names this service's verbs.", callers=Callers.ANYONE, versions=["2.0"]
    )(list_verbs)
    service.verb(
        "Describe-Verb",
        "Describes a verb: its versions and the arguments of each.",
        callers=Callers.ANYONE,
        versions=["2.0"],
        fixed=[VERB],
    )(_describe_verb)
    return service


def _describe_verb(call: Call) -> Reply:
    service, name = call.verb.service, call[VERB]
    if name not in service.verbs:
        raise Invalid(f"{service.name} has no verb '{name}'.")
    verbs = list(service.verbs[name].values())
    versions = [_version(call, each) for each in verbs]
    # Only the Repository's example has them in a `versions`.
    listed = [element("versions", *versions)] if service is REPOSITORY else versions
    description = element("description", verbs[0].description)
    return [element("Verb", description, *listed, attributes={"name": name})]


def _version(call: Call, verb: Verb) -> etree._Element:
    kinds = [
        element(kind, *(element("arg", attributes={"name": each.name}) for each in declared))
        for kind, declared in (("fixed", verb.fixed), ("keyword", verb.optional))
        if declared
    ]
    return element(
        "version",
        element("example", call.url(verb.template)),
        *([element("arguments", *kinds)] if kinds else []),
        attributes={"id": verb.version},
    )


REPOSITORY = _offer("Repository", "Keeps documents: their records, structure and files.")
INDEX = _offer("Index", "Searches the documents' records.")
QM = _offer("QM", "Searches all the indexes.")
COLLECTION = _offer("Collection", "Tells which servers make up the library.")
INFO = _offer("Info", "Says what this server is.")
