"""The address to which an MDS upload's files are sent, by PUT where the report has FTP."""

import re

from django.http import HttpRequest, HttpResponse
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from apps.core.errors import Conflict, Invalid, NotAllowed, Refusal
from apps.multimedia import shipments
from apps.olp.errors import error_response
from apps.registry.actors import actor_for

_RANGE = re.compile(r"bytes (?:(\d{1,17})-\d{1,17}|\*)/(\d{1,17})", re.ASCII)


@csrf_exempt  # the address is the credential
@require_http_methods(["PUT"])
def receive(request: HttpRequest, userid: str, pathname: str) -> HttpResponse:
    """201 once the file is whole. Until then 202, or 409 for the wrong piece."""
    try:
        shipment = shipments.find_shipment(userid)
        if (owner := shipment.request.owner) is None:
            raise NotAllowed("Its account has been deleted.")
        size, offset = _placed(request)
        try:
            there = shipments.receive(
                actor_for(owner), shipment, pathname, size, offset, request.read
            )
            status = 201 if there == size else 202
        except Conflict:
            there, status = (
                shipments.receive(actor_for(owner), shipment, pathname, size, None, request.read),
                409,
            )
    except Refusal as refusal:
        return error_response(refusal)
    return HttpResponse(
        f"{there} of {size} bytes\n", "text/plain", status, headers={"Upload-Offset": str(there)}
    )


def _placed(request: HttpRequest) -> tuple[int, int | None]:
    """The file's size, and where this piece begins."""
    length = request.headers.get("Content-Length", "")
    if "Content-Range" not in request.headers and length.isdecimal():
        return int(length), 0
    if (match := _RANGE.fullmatch(request.headers.get("Content-Range", ""))) is None:
        raise Invalid(
            "Send a Content-Length or, for a piece, a Content-Range such as 'bytes 0-99/500'."
        )
    return int(match[2]), None if match[1] is None else int(match[1])
