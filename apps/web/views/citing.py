"""Citing a document, and a reader's list of documents."""

from collections.abc import Sequence

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from apps.community import reading_lists
from apps.core.addresses import base_url
from apps.core.errors import Invalid, NotFound
from apps.core.paging import page_before
from apps.index.filing import filing_key
from apps.index.hits import load_hits
from apps.metadata.citations import STYLES, Style, cite
from apps.metadata.formats.exports import EXPORTS
from apps.registry.actors import actor_for
from apps.repository.handles import page_path
from apps.repository.queries.documents import find_document
from apps.transfer.exporting import Export, export_format
from apps.web.listing import entry
from apps.web.views.documents import addressed


@require_safe
def citations(request: HttpRequest, authority: str, name: str) -> HttpResponse:
    _actor, document, version = addressed(request, authority, name)
    if not version.record.title:
        raise NotFound(_("Its record has been erased."))
    query = f"?version={version.number}" if "version" in request.GET else ""
    url = base_url(request) + document.get_absolute_url() + query
    if wanted := request.GET.get("style"):
        if not (style := STYLES.get(wanted)):
            raise NotFound(_("There is no such style. There are: %s.") % ", ".join(STYLES))
        return _text_file([cite(version.record, style, url).text], f"{name}-{style.label}")
    context = {
        "document": document,
        "version": version,
        "citations": [
            (key, e.label, cite(version.record, e, url).html) for key, e in STYLES.items()
        ],
        "exports": EXPORTS[:3],
    }
    return render(request, "web/citing/document.html", context)


@login_required
@never_cache
def reading_list(request: HttpRequest) -> HttpResponseBase:
    actor = actor_for(request.user)
    if request.method == "POST":
        return _change_list(request)
    listed = reading_lists.entries_of(actor)
    if wanted := request.GET.get("export"):
        ids = list(listed.order_by("pk").values_list("document", flat=True))
        if style := STYLES.get(wanted):
            return _text_file(_bibliography(request, ids, style), f"reading-list-{style.label}")
        try:
            chosen = export_format(wanted)
        except Invalid as error:
            raise NotFound(str(error)) from error
        return Export(actor, ids, chosen, base_url(request)).response("reading-list")
    page = page_before(listed, request.GET.get("before"))
    hits = load_hits(actor, {each.document_id: 0 for each in page.rows}, None)
    context = {
        "title": _("Your reading list"),
        "entries": list(map(entry, hits)),
        "older": page.next_before,
        "styles": STYLES.items(),
        "exports": EXPORTS,
    }
    return render(request, "web/citing/list.html", context)


def _change_list(request: HttpRequest) -> HttpResponse:
    actor, given = actor_for(request.user), request.POST
    if "back" not in given:
        reading_lists.remove(actor, given.get("remove", ""))
        return redirect("reading-list")
    document = find_document(actor, given.get("add") or given.get("remove", ""))
    try:
        if "add" in given:
            reading_lists.add(actor, document)
        else:
            reading_lists.remove(actor, document.handle)
    except Invalid as refusal:
        messages.error(request, str(refusal))
    return redirect(f"{document.get_absolute_url()}#keeping")


def _bibliography(request: HttpRequest, ids: list[int], style: Style) -> list[str]:
    hits = load_hits(actor_for(request.user), dict.fromkeys(ids, 0), None)
    lines = [cite(e.record, style, base_url(request) + page_path(e.handle)).text for e in hits]
    if not style.is_numbered:
        return sorted(lines, key=filing_key)
    mark = "[{}] {}" if style is STYLES["ieee"] else "{}. {}"
    return [mark.format(number, line) for number, line in enumerate(lines, start=1)]


def _text_file(lines: Sequence[str], name: str) -> HttpResponse:
    response = HttpResponse("\n\n".join(lines) + "\n", content_type="text/plain; charset=utf-8")
    response["Content-Disposition"] = content_disposition_header(True, f"{name}.txt") or ""
    return response
