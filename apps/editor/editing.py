"""One request to the editor's page. The page itself carries the XML from one to the next."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from lxml import etree

from apps.core.errors import Conflict, Invalid, Refusal
from apps.editor import actions
from apps.editor.layout import Layout
from apps.editor.loading import root_of
from apps.editor.models import Description, Schema
from apps.editor.tree import MAX_BYTES, Tree
from apps.editor.validation import faults_of
from apps.olp.replies import DECLARATION
from apps.registry.actors import actor_for
from apps.repository.files.responses import guard
from apps.repository.models import Document

CHECKED = ("check", "save", "download", "deposit", "load")


def xml_download(text: str, filename: str) -> HttpResponse:
    response = HttpResponse(DECLARATION + text, content_type="application/xml; charset=utf-8")
    guard(response, f"{filename}.xml", "application/xml")
    return response


class Editing:
    def __init__(self, request: HttpRequest, schema: Schema, document: Document | None) -> None:
        self._request, self._schema, self._document = request, schema, document
        self._job, self._problems = request.POST.get("do", ""), list[str]()
        self._focus: etree._Element | None = None
        self._saved = Description.objects.filter(document=document, schema=schema).first()
        self._began_with = actions.written_from_record(document, schema) if document else None
        self._can_start_afresh = self._began_with is not None
        if self._saved and "afresh" not in request.GET:
            self._began_with = self._saved.xml
        self._began_with = request.POST.get("began_with", self._began_with)
        given = request.POST.get("revision", "")
        self._revision = (
            int(given[:9]) if given.isdecimal() else document.revision if document else 0
        )
        self._tree = Tree(root_of(schema))
        try:
            if text := request.POST.get("xml") or self._began_with:
                self._tree = Tree(self._tree.declared, text.encode())
        except Invalid as refusal:
            self._problems.append(str(refusal))

    def outcome(self) -> HttpResponse | None:
        """None to show the form."""
        request = self._request
        if not request.POST or self._problems:
            return None
        self._focus = self._tree.take(request.POST.dict())
        try:
            return self._carry_out()
        except Refusal as refusal:
            self._problems.append(str(refusal))
            if isinstance(refusal, Conflict) and self._document:  # a second Save is deliberate
                self._revision = self._document.revision
            return None

    def _carry_out(self) -> HttpResponse | None:
        request, actor, document = self._request, actor_for(self._request.user), self._document
        if self._job == "load":
            if (file := request.FILES.get("file")) is None:
                raise Invalid(_("Choose an XML file first."))
            self._tree = Tree(self._tree.declared, file.read(MAX_BYTES + 1))
        elif self._job == "download":  # even with faults, so that unfinished work can be kept
            return xml_download(
                self._tree.text(), document.handle.replace("/", "-") if document else "record"
            )
        elif self._job == "deposit":
            return redirect("desk-deposits:edit", actions.begin_deposit(actor, self._tree).pk)
        elif self._job == "save" and document:
            actions.save_description(
                actor, document, self._schema, self._tree, self._revision, self._began_with
            )
            messages.success(request, _("Saved."))
            return redirect(request.path)
        return None

    def context(self) -> dict[str, Any]:
        faults, document = faults_of(self._tree) if self._job in CHECKED else None, self._document
        has_faults = bool(faults and any(faults.values()))
        is_behind = self._saved and document and self._saved.revision != document.revision
        return {
            "title": f"{self._schema}: {document}" if document else str(self._schema),
            "document": document,
            "box": Layout(self._tree, faults, self._focus).top,
            "xml": self._tree.working_text(),
            "began_with": self._began_with or "",
            "revision": str(self._revision),
            "problems": self._problems,
            "has_errors": has_faults and not self._problems,
            "is_valid": faults is not None and not has_faults and not self._problems,
            "is_behind": is_behind and self._can_start_afresh and "afresh" not in self._request.GET,
        }
