"""ODL-Recent: a few of the newest records, drawn at random."""

import random

from django.conf import settings

from apps.oai import records
from apps.oai.arguments import Request, window
from apps.oai.errors import Code, OaiError
from apps.oai.views import VERBS
from apps.odl.component import Component, no_sets
from apps.odl.listing import list_verbs, listing_of
from apps.registry.actors import STRANGER
from apps.repository.queries.documents import catalogue

DRAWN_FROM = 3  # times as many


def sample(request: Request) -> list[str]:
    listing, count = listing_of(request), settings.RECENT_COUNT
    if listing.set:
        no_sets(request)
    documents, (since, until) = catalogue(STRANGER), window(request.arguments)
    if condition := records.find_format(listing.prefix or "oai_dc").condition:
        documents = documents.filter(current__record__meets=condition)
    documents = documents.filter(datestamp__gte=since) if since else documents
    documents = documents.filter(datestamp__lte=until) if until else documents
    newest = list(documents.order_by("-pk").values_list("pk", flat=True)[: DRAWN_FROM * count])
    if not newest:
        raise OaiError(Code.NO_RECORDS_MATCH, "No record matches these arguments.")
    return listing.documents(sorted(random.sample(newest, min(count, len(newest))), reverse=True))


COMPONENT = Component(
    "Recent",
    {name: VERBS[name] for name in ("ListMetadataFormats", "GetRecord")} | list_verbs(sample),
)
