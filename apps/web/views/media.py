"""What a player asks for, and an interval to download."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from apps.core.errors import Invalid
from apps.libmgt.models import Request
from apps.libmgt.queries import find_request
from apps.meta.routing import must_serve
from apps.meta.services import Kind
from apps.metadata.captions import SRT, VTT, as_webvtt
from apps.multimedia.clips import clip_of
from apps.multimedia.playback import Playable, file_to_play, playables
from apps.multimedia.queries import preview_of, recordings_in
from apps.registry.actors import actor_for
from apps.repository.files.responses import file_response, guard
from apps.repository.files.text import cues_in
from apps.repository.models import Version
from apps.repository.queries.structure import structure_of
from apps.web.playing import chosen, interval_in
from apps.web.views.documents import addressed


def _recordings(request: HttpRequest, authority: str, name: str) -> tuple[Version, list[Playable]]:
    actor, document, version = addressed(request, authority, name)
    must_serve(Kind.MDS, authority)
    return version, playables(version, structure_of(actor, document, version))


@require_safe
def play(request: HttpRequest, authority: str, name: str, filename: str) -> HttpResponseBase:
    upload = file_to_play(_recordings(request, authority, name)[1], filename)
    if upload.content_type not in (VTT, SRT):
        return file_response(request, upload)
    response = HttpResponse(as_webvtt(cues_in(upload.sha256)), content_type=f"{VTT}; charset=utf-8")
    guard(response, f"{upload.filename.rpartition('.')[0]}.vtt", VTT)
    return response


@require_safe
def clip(request: HttpRequest, authority: str, name: str) -> HttpResponseBase:
    version, recordings = _recordings(request, authority, name)
    if not recordings:
        raise Http404
    try:
        if (interval := interval_in(request)) is None:
            raise Invalid(_("Say where the interval begins and ends."))
        file, filename, content_type = clip_of(chosen(request, recordings), interval)
    except Invalid as refusal:
        messages.error(request, str(refusal))
        return redirect(f"{version.document.get_absolute_url()}?{request.GET.urlencode()}")
    headers = {"Cache-Control": "private, no-cache", "X-Robots-Tag": "noindex"}
    return FileResponse(
        file, content_type=content_type, as_attachment=True, filename=filename, headers=headers
    )


@login_required
@require_safe
def preview(request: HttpRequest, pk: int, place: int) -> HttpResponseBase:
    """Of a deposit that is not yet published."""
    deposit = find_request(actor_for(request.user), pk)
    found = [each.upload for each in recordings_in(deposit) if each.place == place]
    if not found or deposit.state == Request.State.APPROVED:
        raise Http404
    return file_response(request, preview_of(found[0]))
