"""The desk's pages for thesauri. All that is changed here is the draft, until it is released."""

from typing import Any

from django.conf import settings
from django.contrib import admin, messages
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, path, reverse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.core.errors import Invalid, NotFound, Refusal
from apps.core.filling import fill
from apps.metadata.languages import language_name
from apps.metadata.text import clean_line
from apps.registry.actors import Actor, actor_for
from apps.repository.admin.base import LibrarianAdmin
from apps.thesaurus import actions
from apps.thesaurus.admin import terms
from apps.thesaurus.admin.forms import NewForm, SettingsForm
from apps.thesaurus.models import DRAFT, Thesaurus
from apps.thesaurus.queries import differences, edition_of, has_unreleased_changes
from apps.thesaurus.skos.graphs import MAX_BYTES
from apps.thesaurus.skos.writing import SYNTAXES, write_skos

PAGE, TERM = "admin:thesaurus_thesaurus_change", "admin:thesaurus_thesaurus_term"
RELEASES_SHOWN, CHANGES_SHOWN = 10, 12


@admin.register(Thesaurus)
class ThesaurusAdmin(LibrarianAdmin[Thesaurus]):
    list_display = ("title", "name", "standing")
    actions = None

    def get_queryset(self, request: HttpRequest) -> QuerySet[Thesaurus]:
        return Thesaurus.objects.edited_by(actor_for(request.user))

    @admin.display(description=gettext_lazy("readers see"))
    def standing(self, thesaurus: Thesaurus) -> str:
        return _("release %d") % thesaurus.release if thesaurus.release else _("nothing yet")

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view
        return [
            path("<int:pk>/terms/complete", view(self.complete_view)),
            path(
                "<int:pk>/terms/<slug:number>/", view(self.term_view), name=TERM.partition(":")[2]
            ),
            path(
                "<int:pk>/<int:number>.<slug:suffix>",
                view(self.file_view),
                name="thesaurus_thesaurus_file",
            ),
            *super().get_urls(),
        ]

    def _find(self, request: HttpRequest, pk: int) -> Thesaurus:
        return get_object_or_404(self.get_queryset(request), pk=pk)

    def add_view(
        self, request: HttpRequest, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        actor, problems = actor_for(request.user), []
        form = NewForm(request.POST or None, request.FILES or None)
        if form.is_valid():
            given = form.cleaned_data
            languages = given["languages"] or [settings.SEARCH_LANGUAGE]
            try:
                with transaction.atomic():
                    made = actions.create(
                        actor, given["name"], given["title"], () if given["file"] else languages
                    )
                    if given["file"]:
                        _load(request, actor, made)
                return redirect(PAGE, made.pk)
            except Invalid as refusal:
                problems.append(str(refusal))
        context = {"title": _("Add a thesaurus"), "form": form, "problems": problems}
        return self.page(
            request, "admin/thesaurus/add.html", context | {"has_errors": bool(form.errors)}
        )

    def change_view(
        self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        thesaurus = self._find(request, int(object_id[:17]) if object_id.isdecimal() else 0)
        own, action, problems = terms.draft_in(request, thesaurus), request.POST.get("action"), []
        initial = {"title": thesaurus.title, "editors": thesaurus.editors.all()}
        initial["languages"] = ", ".join(own.scheme.languages)
        form = SettingsForm(request.POST if action == "settings" else None, initial=initial)
        if action and not form.errors:
            try:
                _act(request, thesaurus, form)
                stays = self.get_queryset(request).filter(pk=thesaurus.pk).exists()
                return redirect(
                    request.get_full_path() if stays else "admin:thesaurus_thesaurus_changelist"
                )
            except Refusal as refusal:
                problems.append(str(refusal))
        releases = thesaurus.editions.exclude(number=DRAFT).defer("content").select_related("user")
        changes = differences(thesaurus, own.language)
        context = terms.listing(own, None, clean_line(request.GET.get("q", ""))) | {
            "title": thesaurus.title,
            "thesaurus": thesaurus,
            "languages": [(each, language_name(each)) for each in own.scheme.languages],
            "is_changed": has_unreleased_changes(thesaurus),
            "changes": [
                (what, len(names), names[:CHANGES_SHOWN])
                for what, names in changes.items()
                if names
            ],
            "releases": releases.order_by("-number")[:RELEASES_SHOWN],
            "syntaxes": SYNTAXES,
            "form": form,
            "problems": problems,
            "has_errors": bool(form.errors),
        }
        return self.page(request, "admin/thesaurus/thesaurus.html", context)

    def term_view(self, request: HttpRequest, pk: int, number: str) -> HttpResponse:
        actor, thesaurus, problems = actor_for(request.user), self._find(request, pk), []
        own = terms.draft_in(request, thesaurus)
        form, query = terms.form_for(request, actor, own, number), {"language": own.language}
        fill(request, form)
        try:
            if how := request.POST.get("delete"):
                terms.delete(actor, thesaurus, form.held.uri, with_all_below=how == "all")
                messages.success(request, _("It is deleted from the draft."))
                return redirect(reverse(PAGE, args=[pk], query=query))
            if form.is_bound:
                with actions.editing(actor, thesaurus, own.language) as editor:
                    # Read again, now that nobody else can change the draft.
                    form = terms.form_for(
                        request, actor, terms.draft_in(request, thesaurus), number
                    )
                    saved = form.save(editor) if form.is_valid() else None
                if saved:
                    messages.success(
                        request, _("Saved in the draft. Readers see it once you release it.")
                    )
                    return redirect(reverse(TERM, args=[pk, saved.number], query=query))
        except Refusal as refusal:
            problems.append(str(refusal))
        held = form.held
        context = terms.listing(own, held) | {
            "title": held.label(own.language)
            if held.uri
            else _("A new facet")
            if number == terms.NEW_FACET
            else _("A new term"),
            "thesaurus": thesaurus,
            "held": held,
            "above": [(e.number, e.label(own.language)) for e in own.scheme.trail(held.uri)]
            if held.uri
            else [],
            "is_top": held.uri in own.scheme.tops,
            "form": form,
            "problems": problems,
            "has_errors": bool(form.errors),
        }
        return self.page(request, "admin/thesaurus/term.html", context)

    def complete_view(self, request: HttpRequest, pk: int) -> HttpResponse:
        own = terms.draft_in(request, self._find(request, pk))
        return terms.suggestions(own, clean_line(request.GET.get("q", "")))

    def file_view(self, request: HttpRequest, pk: int, number: int, suffix: str) -> HttpResponse:
        thesaurus = self._find(request, pk)
        if (syntax := SYNTAXES.get(suffix)) is None:
            raise NotFound(_("There is no such format."))
        disposition = content_disposition_header(True, f"{thesaurus.name}.{suffix}") or ""
        content = write_skos(edition_of(thesaurus, number), syntax)
        return HttpResponse(
            content, syntax.content_type, headers={"Content-Disposition": disposition}
        )


def _act(request: HttpRequest, thesaurus: Thesaurus, form: SettingsForm) -> None:
    actor, action = actor_for(request.user), request.POST["action"]
    if action == "settings":
        actions.describe(actor, thesaurus, **form.cleaned_data)
        messages.success(request, _("Saved."))
    elif action == "release":
        actions.release(actor, thesaurus)
        messages.success(request, _("Readers now see release %d.") % thesaurus.release)
    elif action == "load":
        _load(request, actor, thesaurus)
    elif action == "delete":
        actions.delete(actor, thesaurus)
    elif action.isdecimal():
        actions.go_back(actor, thesaurus, int(action[:9]))
        messages.success(request, _("The draft is now as that release was."))


def _load(request: HttpRequest, actor: Actor, thesaurus: Thesaurus) -> None:
    if not (uploads := request.FILES.getlist("file")):
        raise Invalid(_("Choose a file."))
    reading = actions.load(actor, thesaurus, uploads[0].read(MAX_BYTES + 1))
    messages.success(
        request, _("The draft now has its %d concepts.") % len(reading.scheme.concepts)
    )
    for each in reading.warnings:
        messages.warning(request, each)
