"""ODL-Review: PutRecord takes a transaction, and each report is a format."""

from apps.oai.arguments import Verb
from apps.odl.component import Component, listing_formats, putting
from apps.odl.components.review import reports, transactions
from apps.odl.listing import lists
from apps.registry.features import Feature

COMPONENT = Component(
    "Review",
    {
        "ListMetadataFormats": listing_formats(reports.FORMATS),
        "GetRecord": Verb(reports.get, required=("identifier", "metadataPrefix")),
        "PutRecord": putting(transactions.put),
        **lists(reports.results),
    },
    Feature.REVIEW,
    deletions="no",
)
