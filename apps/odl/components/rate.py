"""ODL-Rate. Averages are public, and a single rating is its reader's."""

from django.db.models import F
from django.db.models.functions import Greatest

from apps.community import actions, queries
from apps.community.models import Average, Rating
from apps.core.errors import NotFound
from apps.metadata.xml import tag
from apps.metadata.xml_fields import Fields
from apps.oai.arguments import Request, Verb
from apps.odl.component import Component, listing_formats, no_sets, posted_record, putting
from apps.odl.formats import DUBLIN_CORE, Format, Item, format_among
from apps.odl.identifiers import Names
from apps.odl.listing import Listing, lists
from apps.registry.actors import actor_for
from apps.registry.features import Feature
from apps.registry.models import User
from apps.repository.models import Document
from apps.repository.queries.documents import catalogue

RATING, AVERAGE = Format("odl_rating", "odl_rating"), Format("oai_rating_average", "rating_average")
FORMATS = (RATING, AVERAGE, DUBLIN_CORE)


def _rated(request: Request, names: Names) -> tuple[User, Document]:
    """A rating's identifier is its reader's, a slash, and the document's handle."""
    login, _, handle = names.login(request.arguments["identifier"]).partition("/")
    return names.own_user(request.actor, login), names.document(request.actor, handle)


def put(request: Request) -> str:
    actor, names, stars = request.actor, Names(), None
    if "status" in request.arguments:
        user, document = _rated(request, names)
    else:
        format_among([RATING], request.arguments["metadataPrefix"])
        fields = Fields(posted_record(request))
        user, document = (
            names.own_user(actor, fields.first("subject")),
            names.document(actor, fields.first("object")),
        )
        stars = (
            int(given)
            if (given := fields.first("rating").removesuffix(".0")) in list("12345")
            else 0
        )
    actions.rate(actor_for(user), document, stars)
    return f"{names.of_user(user)}/{document.handle}"


def get(request: Request) -> list[str]:
    names = Names()
    if (wanted := format_among(FORMATS, request.arguments["metadataPrefix"])) != RATING:
        document = names.document(request.actor, request.arguments["identifier"])
        average = queries.average_of(document)
        return [_average(request, names, wanted, average).record()]
    user, document = _rated(request, names)
    if (
        rating := queries.ratings_open_to(request.actor)
        .filter(user=user, document=document)
        .first()
    ) is None:
        raise NotFound("There is no such rating.")
    return [_rating(request, names, rating).record()]


def _average(request: Request, names: Names, wanted: Format, average: Average) -> Item:
    document = average.document
    facts = tag("ave", f"{round(average.stars, 2):g}"), tag("num", str(average.count))
    stamp = max(average.changed_at, document.datestamp or average.changed_at)
    if wanted == DUBLIN_CORE:
        said = f"Rated {average.stars:.1f} of 5 by {average.count}."
        facts = tag("dc:title", document.title), tag("dc:description", said)
    return Item(names.of(document.handle), stamp, wanted.enclose(request.site, *facts))


def _rating(request: Request, names: Names, rating: Rating) -> Item:
    user, handle = names.of_user(rating.user), rating.document.handle
    facts = tag("subject", user), tag("object", names.of(handle)), tag("rating", str(rating.stars))
    return Item(f"{user}/{handle}", rating.at, RATING.enclose(request.site, *facts))


def results(listing: Listing) -> list[str]:
    request, names = listing.request, Names()
    if listing.set:
        no_sets(request)
    if (wanted := format_among(FORMATS, listing.prefix)) == RATING:
        ratings = queries.ratings_open_to(listing.actor).select_related("user", "document")
        return listing.dated(
            ratings, F("at"), lambda page: (_rating(request, names, e) for e in page)
        )
    averages = Average.objects.filter(document__in=catalogue(listing.actor)).select_related(
        "document"
    )
    stamp = Greatest("changed_at", "document__datestamp")
    return listing.dated(
        averages, stamp, lambda page: (_average(request, names, wanted, e) for e in page)
    )


COMPONENT = Component(
    "Rate",
    {
        "ListMetadataFormats": listing_formats(FORMATS),
        "GetRecord": Verb(get, required=("identifier", "metadataPrefix")),
        "PutRecord": putting(put),
        **lists(results),
    },
    Feature.RATINGS,
    deletions="no",
)
