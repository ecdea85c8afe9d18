"""A version's views as its page shows them: files to open, and a table of contents."""

from dataclasses import dataclass, field
from urllib.parse import quote

from django.utils.translation import gettext as _

from apps.metadata.identifiers import is_web_address
from apps.metadata.record import Record
from apps.repository.drafts import DraftManifestation, Upload, ViewKind
from apps.repository.files.naming import PDF, format_name
from apps.repository.models import View
from apps.repository.queries.structure import Part

THUMBNAIL = "thumbnail"
FOR_THE_PLAYER = ("poster", "keyframe")


@dataclass(frozen=True)
class Offer:
    """Something that a reader can open or, with no `url`, is only told of."""

    label: str
    url: str
    upload: Upload | None = None
    pages: list[str] = field(default_factory=list)  # the addresses of a series of files

    @property
    def is_pdf(self) -> bool:
        return self.upload is not None and self.upload.content_type == PDF

    @property
    def format(self) -> str:
        upload = self.upload
        return format_name(upload.filename, upload.content_type).upper() if upload else ""


@dataclass(frozen=True)
class Section:
    view: View
    is_closed: bool
    title: str = ""
    record: Record | None = None
    url: str = ""  # of the document that it refers to
    offers: list[Offer] = field(default_factory=list)
    derived: list[Offer] = field(default_factory=list)
    thumbnail: str = ""
    may_be_passed_on: bool = True
    sections: list["Section"] = field(default_factory=list)

    @property
    def is_choice(self) -> bool:
        return self.view.kind == ViewKind.CHOICE

    @property
    def is_plain_file(self) -> bool:
        return self.is_closed or bool(self.offers and not self.sections and not self.record)

    @property
    def is_bare_whole(self) -> bool:
        """Nothing is said of it but its file's name, so its parts can stand for it."""
        is_named_for_file = any(self.title == each.label for each in self.offers)
        return is_named_for_file and not (self.record or self.is_choice)


class Contents:
    def __init__(self, parts: list[Part], path: str, query: str) -> None:
        self._path, self._query = path, query
        sections = self._sections(parts)
        self.files = [each for each in sections if each.is_closed or each.offers]
        self.table = [each for each in sections if not each.is_plain_file]
        # The files of the top level are offered beside the page; those of lower ones, in the list.
        self.lists_top_level = not (len(self.table) == 1 and self.table[0].is_bare_whole)
        if not self.lists_top_level:
            self.table = self.table[0].sections
        offers = (offer for each in self.files for offer in (*each.offers, *each.derived))
        self.pdf = next((each.url for each in offers if each.url and each.is_pdf), "")
        with_pages = (offer for each in self.files for offer in each.derived if offer.pages)
        self.pages = next((offer.pages for offer in with_pages), [])
        self.thumbnail = next((each.thumbnail for each in sections if each.thumbnail), "")

    def _sections(self, parts: list[Part]) -> list[Section]:
        return [
            self._section(part)
            for part in parts
            if part.view.record is None and part.view.starts_at is None
        ]

    def _section(self, part: Part) -> Section:
        view, target = part.view, part.target
        if not part.readable or (view.refers_to and not target):
            return Section(view, is_closed=True)
        if target:
            record, document = target.version.record, target.version.document
            url = f"{document.get_absolute_url()}?version={target.version.number}"
            title = view.display or record.title
            if target.version.withdrawn_at:
                title = _("%s (withdrawn)") % title
            return Section(view, False, title, record, url)
        record = next((p.view.record for p in part.parts if p.readable and p.view.record), None)
        derived = {each.name: each for each in part.derived if part.downloadable}
        thumbnail = derived.pop(THUMBNAIL, None)
        derived = {name: each for name, each in derived.items() if name not in FOR_THE_PLAYER}
        return Section(
            view,
            is_closed=False,
            title=view.display or (record.title if record else view.name),
            record=record,
            offers=[self._offer(each, part.downloadable) for each in part.deposited],
            derived=[self._offer(each, True, _derived_label(each)) for each in derived.values()],
            thumbnail=self._url(thumbnail.files[0]) if thumbnail else "",
            may_be_passed_on=part.may_be_passed_on,
            sections=self._sections(part.parts),
        )

    def _offer(self, held: DraftManifestation, is_allowed: bool, label: str = "") -> Offer:
        if held.uri:
            url = held.uri if is_allowed and is_web_address(held.uri) else ""
            return Offer(held.display or (url.split("/")[2] if url else _("Held elsewhere")), url)
        urls = [self._url(upload) for upload in held.files] if is_allowed else []
        if held.multiple:
            return Offer(label or held.display or _("Pages"), next(iter(urls), ""), pages=urls)
        return Offer(label or held.files[0].filename, next(iter(urls), ""), held.files[0])

    def _url(self, upload: Upload) -> str:
        return self._path + quote(upload.filename, safe="") + self._query


def _derived_label(held: DraftManifestation) -> str:
    labels = {
        "pdf": _("PDF"),
        "text": _("Plain text"),
        "ocr": _("Recognised text"),
        "picture_text": _("Recognised text"),
        "low": _("A small copy (MP4)"),
        "high": _("A good copy (MP4)"),
        "pageimage": _("Pages as pictures"),
    }
    return labels.get(held.name, held.name)
