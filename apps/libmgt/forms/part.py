"""One part of a structure, as a form."""

import re
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext_lazy as _
from msgspec import structs

from apps.core.errors import Invalid, NotFound
from apps.libmgt import outline
from apps.metadata.record import Record, Text
from apps.registry.actors import Actor
from apps.repository import actions
from apps.repository.drafts import (
    Draft,
    DraftManifestation,
    DraftView,
    Reference,
    Upload,
    ViewKind,
    manifestation_of,
)
from apps.repository.files.naming import PDF, UNKNOWN, content_type_of, natural_order
from apps.repository.forms.lines import LineField, ParagraphsField
from apps.repository.forms.names import NamesField, Row
from apps.repository.forms.terms import TermsForm
from apps.repository.queries.documents import find_document, find_version
from apps.repository.queries.structure import flatten, structure_of

CONTENT = {
    "": _("Nothing more"),
    "pages": _("Pages cut from one of this deposit's PDFs"),
    "upload": _("Files to upload"),
    "outside": _("Something held on another site"),
    "reference": _("Another document in this library"),
}
NEEDS = {"pages": ("pdf", "pages"), "outside": ("address",), "reference": ("handle",)}


class PartForm(forms.Form):
    title = LineField(label=_("Title"), max_length=2000, required=False)
    creators = NamesField(label=_("Authors"), required=False)
    abstract = ParagraphsField(label=_("Abstract"), required=False)
    is_choice = forms.BooleanField(
        label=_("Its parts are alternatives, such as translations"), required=False
    )
    dropped = forms.MultipleChoiceField(
        label=_("Remove from it"), required=False, widget=forms.CheckboxSelectMultiple
    )
    content = forms.ChoiceField(label=_("Add to it"), choices=CONTENT, required=False)
    pdf = forms.ChoiceField(label=_("PDF"), required=False)
    pages = LineField(
        label=_("Pages"), required=False, help_text=_("As the PDF counts them: 3-14.")
    )
    address = forms.URLField(label=_("Address"), required=False, assume_scheme="https")
    handle = LineField(label=_("Its handle or address"), required=False)
    version = forms.IntegerField(
        label=_("Its version"),
        required=False,
        min_value=1,
        max_value=10**6,
        help_text=_("By default, the current one."),
    )
    view = LineField(label=_("Its part"), required=False, help_text=_("By default, the first."))

    def __init__(self, data: Any, actor: Actor, draft: Draft, part: DraftView) -> None:
        self.part, self.about = part, outline.description_of(part) or Record()
        initial = {
            "title": part.display or self.about.title,
            "creators": [Row.of(name) for name in self.about.creators],
            "abstract": self.about.abstracts[0].value if self.about.abstracts else "",
            "is_choice": part.kind == ViewKind.CHOICE,
        }
        super().__init__(data, initial=initial)
        self.terms = TermsForm(data, "part", _("Who may read it"), part.terms, actor)
        self.pdfs = {each.sha256: each for each in draft.uploads if each.content_type == PDF}
        fields: dict[str, Any] = self.fields
        fields["creators"].before = self.about.creators
        fields["pdf"].choices = [(key, each.filename) for key, each in self.pdfs.items()]
        fields["dropped"].choices = [
            (each.name, each.uri or ", ".join(u.filename for u in each.files[:3]))
            for each in part.manifestations
        ]

    def clean(self) -> None:
        given = self.cleaned_data
        for name in NEEDS.get(given.get("content", ""), ()):
            if not given.get(name) and name not in self.errors:
                self.add_error(name, _("This field is required."))
        if not (given.get("title") or given.get("content") == "reference"):
            self.add_error("title", _("This field is required."))

    def is_valid(self) -> bool:
        return super().is_valid() and self.terms.is_valid()

    def build(
        self, actor: Actor, files: list["UploadedFile[bytes]"], made: list[Upload]
    ) -> DraftView:
        """The part as it is to be. Files that this stores are added to `made`."""
        given = self.cleaned_data
        kept = tuple(each for each in self.part.manifestations if each.name not in given["dropped"])
        part = structs.replace(self.part, display=given["title"], manifestations=kept)
        part = part.under(self.terms.terms())
        if given["content"] == "reference":
            part = self._referring(actor, part)
        if part.reference:
            if (
                files
                or given["content"] not in ("", "reference")
                or given["creators"]
                or given["abstract"]
            ):
                raise Invalid(
                    _("A reference shows the other document's own files and description.")
                )
            return part
        part = structs.replace(part, kind=ViewKind.CHOICE if given["is_choice"] else ViewKind.BODY)
        if given["content"] == "pages":
            first, last = _page_range(given["pages"])
            made.append(actions.cut_pages(actor, self.pdfs[given["pdf"]], first, last))
            part = structs.replace(part, first_page=first, last_page=last, cut_from=given["pdf"])
        for file in sorted(files, key=lambda file: natural_order(file.name)):
            made.append(actions.store_file(actor, file, file.name or ""))
        new = _manifestations(made)
        if given["content"] == "outside":
            new.append(_outside(given["address"]))
        others = [each for each in kept if each.name not in {added.name for added in new}]
        part = structs.replace(part, manifestations=(*others, *new))
        return outline.described(part, self._record())

    def _record(self) -> Record | None:
        given, about = self.cleaned_data, self.about
        if not (given["creators"] or given["abstract"] or about.title):
            return None
        changes = {
            "title": {"titles": (Text(given["title"]), *about.titles[1:])},
            "creators": {"creators": given["creators"]},
            "abstract": {"abstracts": (Text(given["abstract"]),) if given["abstract"] else ()},
        }
        for name, change in changes.items():
            if name in self.changed_data or not self.about.title:
                about = structs.replace(about, **change)
        return about

    def _referring(self, actor: Actor, part: DraftView) -> DraftView:
        given = self.cleaned_data
        if part.manifestations or part.parts:
            raise Invalid(_("Only an empty part can become a reference."))
        handle = given["handle"].rpartition("/documents/")[2].partition("?")[0].strip("/")
        try:
            document = find_document(actor, handle)
            version = find_version(document, given["version"])
        except NotFound as error:
            raise Invalid(str(error)) from error
        paths = [
            each.view.path
            for each in flatten(structure_of(actor, document, version))
            if each.readable
        ]
        if (path := given["view"] or next(iter(paths), "")) not in paths:
            known = {"handle": document.handle, "parts": ", ".join(paths) or _("none")}
            raise Invalid(_("%(handle)s has no such part to refer to. It has: %(parts)s.") % known)
        reference = Reference(document.handle, version.number, path)
        display = part.display or version.record.title
        return structs.replace(part, kind=ViewKind.REFERENCE, reference=reference, display=display)


def _page_range(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"([0-9]{1,6})(?:\s*[-–]\s*([0-9]{1,6}))?", text)
    if match is None:
        raise Invalid(_("Write the pages as 3 or 3-14."))
    return int(match[1]), int(match[2] or match[1])


def _manifestations(uploads: list[Upload]) -> list[DraftManifestation]:
    """Several files of one format are the pages of one manifestation."""
    found: dict[str, DraftManifestation] = {}
    for each in map(manifestation_of, uploads):
        if same := found.get(each.name):
            each = structs.replace(same, files=same.files + each.files, multiple=True)
        found[each.name] = each
    return list(found.values())


def _outside(address: str) -> DraftManifestation:
    content_type = content_type_of(
        address.partition("?")[0].partition("//")[2].partition("/")[2], b""
    )
    return DraftManifestation(
        "link", "text/html" if content_type == UNKNOWN else content_type, uri=address
    )
