"""Writing, reading, searching and exporting annotations."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe
from django.views.decorators.vary import vary_on_headers

from apps.annotation import actions, queries, web_annotations
from apps.annotation.forms import NoteForm, ReportForm
from apps.annotation.kinds import Kind
from apps.annotation.models import Annotation, AnnotationQuerySet
from apps.core.addresses import base_url
from apps.core.errors import Conflict, NotAllowed, NotFound, Refusal, Throttled
from apps.core.filling import fill
from apps.core.paging import page_before
from apps.metadata.text import clean_line
from apps.registry.actors import Actor, actor_for
from apps.registry.features import Feature
from apps.registry.models import Group
from apps.repository.access import Access
from apps.repository.queries.documents import find_document
from apps.web.discussions import shown, unthreaded
from apps.web.views.documents import addressed

PAGE_SIZE, EXPORT_SIZE = 20, 1000
offered = Feature.ANNOTATIONS.only


@offered
@require_safe
def listing(request: HttpRequest) -> HttpResponse:
    actor = actor_for(request.user)
    asked = {name: clean_line(request.GET.get(name, "")) for name in ("q", "type", "show", "on")}
    if asked["show"] and actor.user_id is None:
        return redirect_to_login(request.get_full_path())
    document = find_document(actor, asked["on"]) if asked["on"] else None
    found = _narrowed(actor, asked)
    found = found.concerning(document) if document else found
    if request.GET.get("export"):
        return _export(request, found)
    page = page_before(found, request.GET.get("before"), PAGE_SIZE)
    context = {
        "title": _("Annotations"),
        "asked": asked,
        "document": document,
        "kinds": Kind.choices,
        "groups": Group.objects.filter(pk__in=actor.group_ids),
        "turns": unthreaded(actor, page.rows),
        "older": page.next_before,
    }
    return render(request, "web/annotations/list.html", context)


def _narrowed(actor: Actor, asked: dict[str, str]) -> AnnotationQuerySet:
    found = queries.annotations_for(actor)
    if asked["q"]:
        found = queries.having_words(found, asked["q"])
    if asked["type"]:
        found = found.filter(kind=asked["type"])
    if asked["show"] == "mine":
        return found.filter(author=actor.user_id or 0)
    if asked["show"]:
        groups = Group.objects.filter(
            pk__in=actor.group_ids, name=asked["show"].removeprefix("group:")
        )
        return found.filter(readers__overlap=list(Access.for_groups(g.pk for g in groups).readers))
    return found


def _export(request: HttpRequest, found: AnnotationQuerySet) -> HttpResponse:
    def address(before: object = None) -> str:
        query = request.GET.copy()
        query.setlist("before", [] if before is None else [str(before)])
        return f"{site}{request.path}?{query.urlencode()}"

    site, before = base_url(request), request.GET.get("before")
    rows = page_before(found, before, EXPORT_SIZE)
    following = address(rows.next_before) if rows.next_before else ""
    page = web_annotations.page(address(before or "all"), rows.rows, site, following)
    if before:
        return _json_ld({"@context": web_annotations.CONTEXT, "partOf": address(), **page})
    return _json_ld(web_annotations.collection(address(), _("Annotations"), found.count(), page))


def _json_ld(content: dict[str, Any]) -> HttpResponse:
    options = {"ensure_ascii": False, "indent": 1}
    response = JsonResponse(
        content, content_type=web_annotations.CONTENT_TYPE, json_dumps_params=options
    )
    response["Content-Disposition"] = 'attachment; filename="annotations.jsonld"'
    return response


def _find(request: HttpRequest, name: str) -> tuple[Actor, Annotation]:
    actor = actor_for(request.user)
    found = Annotation.objects.visible_to(actor).filter(name=name).first()
    if found is None:
        raise NotFound(_("There is no such annotation, or it is not open to you."))
    return actor, queries.find_annotation(actor, found.handle)


def _written(
    request: HttpRequest, template: str, context: dict[str, Any], save: Callable[[], HttpResponse]
) -> HttpResponse:
    """A form's page. A refusal keeps what was typed."""
    form, status = context.get("form"), 200
    if form and form.is_valid():
        try:
            return save()
        except Refusal as refusal:
            context["problems"] = [str(refusal)]
            status = 429 if isinstance(refusal, Throttled) else 200
    context["has_errors"] = bool(form and form.errors)
    return render(request, f"web/annotations/{template}.html", context, status=status)


def _to(annotation: Annotation) -> HttpResponse:
    return redirect(f"{annotation.get_absolute_url()}#{annotation.name}")


@offered
@login_required
def new(request: HttpRequest, authority: str, name: str) -> HttpResponse:
    actor, document, version = addressed(request, authority, name)
    form = NoteForm(request.POST or None, actor, version=version)
    fill(request, form)

    def save() -> HttpResponse:
        made = actions.annotate(actor, version, form.note(), form.cleaned_data.get("part", ""))
        query = "" if version == document.current else f"?version={version.number}"
        return redirect(f"{document.get_absolute_url()}{query}#{made.name}")

    context = {"title": _("Annotate “%s”") % document, "form": form, "button": _("Post")}
    return _written(request, "form", context, save)


@offered
@vary_on_headers("Accept")
def thread(request: HttpRequest, name: str) -> HttpResponse:
    actor, annotation = _find(request, name)
    if request.GET.get("export") or "application/ld+json" in request.headers.get("Accept", ""):
        return _json_ld(web_annotations.one(annotation, base_url(request)))
    root = queries.annotations_for(actor, with_gaps=True).filter(pk=annotation.root_id or 0).first()
    turns = queries.discussion(actor, [root or annotation])
    if annotation not in [turn.annotation for turn in turns]:  # what it answers is closed now
        turns = queries.discussion(actor, [annotation])
    may_reply = (
        actor.user_id and annotation.is_in_reach and annotation.state == Annotation.State.SHOWN
    )
    form = NoteForm(request.POST or None, actor, parent=annotation)
    context = {
        "title": _("Discussion"),
        "annotation": annotation,
        "turns": shown(actor, turns),
        "linking": unthreaded(actor, list(queries.linking_to(actor, annotation)[:PAGE_SIZE])),
        "form": form if may_reply or form.is_bound else None,
        "button": _("Reply"),
    }

    def save() -> HttpResponse:
        made = actions.reply(actor, annotation, form.note())
        return redirect(f"{annotation.get_absolute_url()}#{made.name}")

    return _written(request, "thread", context, save)


@offered
@login_required
def edit(request: HttpRequest, name: str) -> HttpResponse:
    actor, annotation = _find(request, name)
    if annotation.author_id != actor.user_id:
        raise NotAllowed(_("Only its author may change an annotation."))
    if request.POST.get("action") == "delete":
        actions.delete(actor, annotation)
        messages.success(request, _("The annotation is deleted."))
        return redirect(annotation.document if annotation.is_in_reach else "annotations")
    form = NoteForm(request.POST or None, actor, old=annotation)

    def save() -> HttpResponse:
        try:
            actions.edit(actor, annotation, form.note(), form.cleaned_data["revision"])
        except Conflict:
            # The other text is shown, and a second Save is then a deliberate one.
            form.data = request.POST.copy()
            form.data["revision"] = str(annotation.revision)
            context["other_text"] = annotation.text
            raise
        return _to(annotation)

    context = {
        "title": _("Edit your annotation"),
        "form": form,
        "button": _("Save"),
        "old": annotation,
    }
    return _written(request, "form", context, save)


@offered
@login_required
def report(request: HttpRequest, name: str) -> HttpResponse:
    actor, annotation = _find(request, name)
    form = ReportForm(request.POST or None)

    def save() -> HttpResponse:
        made = actions.report(actor, annotation, form.cleaned_data["reason"])
        if actor.manages(annotation.document.authority_id):
            return redirect("admin:annotation_report_change", made.pk)
        messages.success(request, _("Thank you. A librarian will look at it."))
        return _to(annotation)

    context = {
        "title": _("Report an annotation"),
        "form": form,
        "turns": unthreaded(actor, [annotation]),
    }
    return _written(request, "report", context, save)
