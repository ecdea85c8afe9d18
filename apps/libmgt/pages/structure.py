"""The structure editor. Each button is a request, so it needs no JavaScript and loses nothing."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from msgspec import structs

from apps.core.errors import Conflict, Invalid, NotAllowed, NotFound, Refusal
from apps.libmgt import actions, outline
from apps.libmgt.actions.drafting import terms_for_new_files
from apps.libmgt.forms.part import PartForm
from apps.libmgt.models import Request
from apps.libmgt.pages.frame import address, page, signed_in
from apps.libmgt.queries import find_request
from apps.registry.actors import Actor, actor_for
from apps.repository.actions import cut_page_ranges, provisional_files
from apps.repository.drafts import DraftView
from apps.repository.models.structure import PATH_SEPARATOR
from apps.repository.rules import check_structure
from apps.repository.sms import MAX_RECORD_BYTES, StructureReader, parse_structure

REMOVE = "remove"


@signed_in
def tree(request: HttpRequest, pk: int) -> HttpResponse:
    actor, deposit = _editable(request, pk)
    problems = []
    if request.method == "POST":
        try:
            if file := request.FILES.get("xml"):
                _load_xml(actor, deposit, file.read(MAX_RECORD_BYTES))
            else:
                _press(actor, deposit, request.POST.get("button", ""))
            return redirect(request.path)
        except Refusal as refusal:
            deposit, problems = find_request(actor, pk), [str(refusal)]
    try:
        check_structure(deposit.draft.views)
        unfinished = ""
    except Invalid as refusal:
        unfinished = str(refusal)
    title = _("Structure of “%s”") % deposit
    return page(
        request, "structure.html", title, deposit=deposit, problems=problems, unfinished=unfinished
    )


@signed_in
def part(request: HttpRequest, pk: int) -> HttpResponse:
    """Edits the part at `?path=`, or adds one to `?parent=`."""
    actor, deposit = _editable(request, pk)
    path, parent = _path(request.GET.get("path", "")), _path(request.GET.get("parent", ""))
    try:
        new = DraftView("part1").under(terms_for_new_files(deposit))
        before = outline.find(deposit.draft.views, path) if path else new
    except Conflict as refusal:
        raise NotFound(str(refusal)) from refusal
    form, problems = PartForm(request.POST or None, actor, deposit.draft, before), []
    if form.is_valid():
        try:
            with provisional_files() as made:
                after = form.build(actor, request.FILES.getlist("files"), made)
                _change(actor, deposit, lambda views: _put(views, path, parent, before, after))
            return redirect(address(request, "structure", pk))
        except Refusal as refusal:
            problems.append(str(refusal))
    return page(
        request,
        "part.html",
        _("Edit “%s”") % (before.display or before.name) if path else _("Add a part"),
        deposit=deposit,
        form=form,
        problems=problems,
        has_errors=form.is_bound and not form.is_valid(),
    )


def _put(
    views: outline.Views, path: list[str], parent: list[str], before: DraftView, after: DraftView
) -> outline.Views:
    if not path:
        return outline.added(views, parent, after)
    if outline.find(views, path) != before:
        raise Conflict(_("That part changed meanwhile. Save again to replace it."))
    return outline.replaced(views, path, after)


def _editable(request: HttpRequest, pk: int) -> tuple[Actor, Request]:
    actor = actor_for(request.user)
    deposit = find_request(actor, pk)
    if not (deposit.is_editable_by(actor) and deposit.has_files):
        raise NotAllowed(_("The structure of this deposit cannot be edited now."))
    return actor, deposit


def _path(text: str) -> list[str]:
    return text.split(PATH_SEPARATOR) if text else []


def _change(
    actor: Actor, deposit: Request, change: Callable[[outline.Views], outline.Views]
) -> None:
    with actions.edit(actor, deposit):
        deposit.draft = structs.replace(deposit.draft, views=change(deposit.draft.views))


def _press(actor: Actor, deposit: Request, button: str) -> None:
    verb, __, path = button.partition(" ")
    if verb == REMOVE:
        _change(actor, deposit, lambda views: outline.replaced(views, _path(path)))
    elif verb in tuple(outline.Move):
        _change(actor, deposit, lambda views: outline.moved(views, _path(path), outline.Move(verb)))
    else:
        raise Invalid(_("Choose an XML file first."))


def _load_xml(actor: Actor, deposit: Request, content: bytes) -> None:
    """A file that the XML has no place for stays, as a view of its own."""
    before, terms = deposit.draft.views, terms_for_new_files(deposit)
    reader = StructureReader(list(dict.fromkeys(deposit.draft.uploads)), terms.access)
    with provisional_files() as made:
        views = cut_page_ranges(actor, reader.views(parse_structure(content)), made)
        check_structure(views)
        for upload in reader.unused:
            views = outline.with_file(views, upload, terms)

        def replace(now: outline.Views) -> outline.Views:
            if now != before:
                raise Conflict(_("The deposit changed meanwhile. Upload the XML again."))
            return views

        _change(actor, deposit, replace)
