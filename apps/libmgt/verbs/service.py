"""The service, and how its verbs name a request."""

from apps.core.errors import Invalid
from apps.libmgt.models import Request, RequestQuerySet
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.information import offer_service

LIBMGT = offer_service("LibMgt", "Takes authors' requests, for librarians to approve or reject.")
DOC_ID = Argument(
    "doc-id", arguments.text, "As UserSubmit gave it, or the second half of the document's handle."
)


def the_only(requests: RequestQuerySet) -> Request:
    found = list(requests.order_by("pk")[:10])
    if not found:
        raise Invalid("No such request is waiting.")
    if len(found) > 1:
        ids = ", ".join(each.doc_id for each in found)
        raise Invalid(f"Several such requests are waiting. Name one by its doc-id: {ids}.")
    return found[0]
