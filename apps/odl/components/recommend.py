"""ODL-Recommend: a set is `type/start/stop/subject`. With no set, the caller's own history."""

from collections.abc import Iterator, Sequence

from django.db.models import F

from apps.community import actions, queries
from apps.community.models import Visit
from apps.core.errors import Invalid
from apps.metadata.xml import leaf, tag
from apps.metadata.xml_fields import Fields
from apps.oai.arguments import Request
from apps.odl.component import Component, listing_formats, posted_record, putting
from apps.odl.formats import DUBLIN_CORE, Item, format_among
from apps.odl.identifiers import Names
from apps.odl.listing import Listing, lists, span
from apps.registry.actors import STRANGER
from apps.registry.features import Feature
from apps.registry.models import User
from apps.repository.models import Document
from apps.repository.queries.documents import catalogue

TYPES = ("RR", "RP", "PP", "PR")


def put(request: Request) -> str:
    actor, names = request.actor, Names()
    if "status" in request.arguments:
        return _forget(request, names)
    format_among([DUBLIN_CORE], request.arguments["metadataPrefix"])
    fields = Fields(posted_record(request))
    user = names.own_user(actor, fields.first("identifier"))
    document = names.document(actor, fields.first("relation"))
    actions.record_visit(actor, user, document)
    return _identifier(names, user, document)


def _identifier(names: Names, user: User, document: Document) -> str:
    return f"{names.of_user(user)}/{document.handle}"


def _forget(request: Request, names: Names) -> str:
    """One visit or, for a person's identifier, all."""
    login, _, handle = names.login(request.arguments["identifier"]).partition("/")
    user = names.own_user(request.actor, login)
    if handle:
        actions.forget_visit(request.actor, user, handle)
    else:
        actions.clear_history(request.actor, user)
    return request.arguments["identifier"]


def results(listing: Listing) -> list[str]:
    if not listing.set:
        return _history(listing)
    if len(parts := listing.set.split("/", 3)) < 4 or parts[0] not in TYPES:
        raise Invalid(
            f"Here a set is type/start/stop/subject, with a type out of {', '.join(TYPES)}."
        )
    (kind, start, stop, subject), actor, names = parts, listing.actor, Names()
    wanted = span(start, stop)
    if kind in ("RP", "PP"):
        people = (
            list(queries.people_for_document(actor, names.document(actor, subject)))
            if kind == "RP"
            else queries.people_for_person(actor, names.own_user(actor, names.local(subject)))
        )
        return listing.sliced(wanted, people, lambda page: listing.lines(_people(listing, page)))
    hits = (
        queries.documents_for_document(STRANGER, names.document(actor, subject))
        if kind == "RR"
        else queries.documents_for_person(actor, names.own_user(actor, names.local(subject)))
    )
    public = catalogue(STRANGER).only("pk").in_bulk([hit.number for hit in hits])
    return listing.sliced(
        wanted, [hit.number for hit in hits if hit.number in public], listing.documents
    )


def _people(listing: Listing, people: Sequence[User]) -> Iterator[Item]:
    names, dublin_core = Names(), format_among([DUBLIN_CORE], listing.prefix)
    for user in people:
        identifier = names.of_user(user)
        facts = (
            tag("dc:title", str(user)),
            leaf("dc:publisher", user.institution),
            tag("dc:identifier", identifier),
        )
        yield Item(identifier, user.date_joined, dublin_core.enclose(listing.request.site, *facts))


def _history(listing: Listing) -> list[str]:
    names, dublin_core = Names(), format_among([DUBLIN_CORE], listing.prefix)

    def describe(visits: list[Visit]) -> Iterator[Item]:
        for each in visits:
            facts = (
                tag("dc:identifier", names.of_user(each.user)),
                tag("dc:relation", names.of(each.document.handle)),
            )
            record = dublin_core.enclose(listing.request.site, *facts)
            yield Item(_identifier(names, each.user, each.document), each.at, record)

    visits = queries.visits_open_to(listing.actor).select_related("user", "document")
    return listing.dated(visits, F("at"), describe)


COMPONENT = Component(
    "Recommend",
    {
        "ListMetadataFormats": listing_formats([DUBLIN_CORE]),
        "PutRecord": putting(put),
        **lists(results),
    },
    Feature.RATINGS,
    deletions="no",
)
