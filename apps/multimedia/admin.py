"""The progress of recordings, and the page on which one is divided into segments."""

from typing import Any

from django.contrib import admin, messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, path
from django.utils.translation import gettext_lazy as _

from apps.core.errors import Conflict, Refusal
from apps.core.paging import page_before
from apps.multimedia import processing, segments
from apps.multimedia.forms import SegmentForms, as_row
from apps.multimedia.models import Recording
from apps.multimedia.playback import playables
from apps.multimedia.queries import recordings_managed_by
from apps.multimedia.showing import Player
from apps.registry.actors import actor_for
from apps.repository.admin.base import LibrarianAdmin
from apps.repository.admin.editor import RevisionForm
from apps.repository.models import Document, View
from apps.repository.queries.structure import structure_of


@admin.register(Recording)
class RecordingAdmin(LibrarianAdmin[Recording]):
    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def get_urls(self) -> list[URLPattern]:
        guarded = self.admin_site.admin_view
        return [
            path("", guarded(self.progress), name="multimedia_recording_changelist"),
            path("of/<int:pk>/segments/", guarded(self.segments), name="multimedia_segments"),
        ]

    def progress(self, request: HttpRequest) -> HttpResponse:
        own = recordings_managed_by(actor := actor_for(request.user))
        if (pk := request.POST.get("again", "")).isdecimal():
            processing.try_again(actor, own.filter(pk=int(pk[:17])))
            return redirect(request.get_full_path())
        page = page_before(own, request.GET.get("before"))
        context = {
            "title": _("Recordings"),
            "page": page,
            "is_at_work": any(e.is_unfinished for e in page.rows),
        }
        return self.page(request, "admin/multimedia/recordings.html", context)

    def segments(self, request: HttpRequest, pk: int) -> HttpResponse:
        actor, problems = actor_for(request.user), []
        view = get_object_or_404(
            View, pk=pk, version__document__in=Document.objects.managed_by(actor)
        )
        version, document = view.version, view.version.document
        found = playables(version, structure_of(actor, document, version))
        if (playable := next((each for each in found if each.part.view == view), None)) is None:
            raise Http404
        start = (
            playable.chapters
            if playable.chapters and "scenes" not in request.GET
            else segments.proposed(playable)
        )
        rows: Any = SegmentForms(request.POST or None, initial=list(map(as_row, start)))
        seen = RevisionForm(request.POST or None, initial={"revision": document.revision})
        if rows.is_valid() and seen.is_valid():
            kept = [
                each.segment()
                for each in rows
                if each.cleaned_data.get("title") and each not in rows.deleted_forms
            ]
            try:
                segments.set_segments(actor, playable, kept, seen.cleaned_data["revision"])
            except Refusal as refusal:
                problems.append(str(refusal))
                seen = (
                    RevisionForm({"revision": document.revision})
                    if isinstance(refusal, Conflict)
                    else seen
                )
            else:
                messages.success(request, _("Saved."))
                return redirect(request.path)
        context = {
            "title": _("Segments of “%s”") % document,
            "document": document,
            "player": Player(version, playable),
            "rows": rows,
            "seen": seen,
            "problems": problems,
            "has_errors": bool(request.POST) and not problems,
        }
        return self.page(request, "admin/multimedia/segments.html", context)
