"""The two requests by which the form's script sends a file: docs/depositing.md."""

import uuid
from typing import Any

from django.http import HttpRequest, JsonResponse
from django.shortcuts import get_object_or_404
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from apps.core.errors import Conflict, Invalid, Refusal
from apps.libmgt.actions import transfers
from apps.libmgt.models import Transfer
from apps.libmgt.pages.frame import address, signed_in
from apps.libmgt.queries import find_request
from apps.metadata.text import clean_line
from apps.registry.actors import actor_for
from apps.repository.files.pdfs import proposed_record
from apps.repository.forms.names import Row


@signed_in
@require_POST
def start(request: HttpRequest, pk: int) -> JsonResponse:
    actor = actor_for(request.user)
    deposit, given = find_request(actor, pk), request.POST
    try:
        size, mark = _count(given.get("size", "")), clean_line(given.get("mark", ""))[:100]
        transfer = transfers.start(actor, deposit, given.get("name", ""), size, mark)
    except Refusal as refusal:
        return JsonResponse({"problem": str(refusal)}, status=400)
    url = address(request, "upload", pk, transfer.pk)
    return JsonResponse({"url": url, "offset": transfers.received(transfer)})


@signed_in
@require_http_methods(["PATCH"])
def piece(request: HttpRequest, pk: int, transfer: uuid.UUID) -> JsonResponse:
    actor = actor_for(request.user)
    upload = get_object_or_404(find_request(actor, pk).transfers, pk=transfer)
    try:
        offset = _count(request.headers.get("Upload-Offset", ""))
        transfers.add_piece(actor, upload, offset, request.read)
    except Conflict:
        return JsonResponse({"offset": transfers.received(upload)}, status=409)
    except Refusal as refusal:
        return JsonResponse({"problem": str(refusal)}, status=400)
    reply = {"offset": transfers.received(upload)}
    return JsonResponse(reply | _finished(request, upload) if upload.sha256 else reply)


def _finished(request: HttpRequest, transfer: Transfer) -> dict[str, Any]:
    deposit = find_request(actor_for(request.user), transfer.request_id)
    reply: dict[str, Any] = {
        "files": render_to_string("deposits/files.html", {"deposit": deposit}, request)
    }
    stored = [each for each in deposit.draft.uploads if each.sha256 == transfer.sha256]
    if stored and not deposit.draft.record.title:
        proposal = proposed_record(stored[0])
        reply["title"] = proposal.title
        reply["creators"] = [Row.of(name)._asdict() for name in proposal.creators]
    return reply


def _count(text: str) -> int:
    if not (text.isdecimal() and len(text) < 18):
        raise Invalid(_("The upload does not say where it is, or how long."))
    return int(text)
