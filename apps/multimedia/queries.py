"""Recordings for those who look after them: before publication, and in the admin."""

from collections.abc import Iterator
from typing import NamedTuple

from django.db.models import Exists, OuterRef, QuerySet, Subquery
from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.libmgt.models import Attachment, Request
from apps.metadata.captions import SRT, VTT, count_unread
from apps.metadata.decoding import decode_text, likely_encoding
from apps.multimedia import smil
from apps.multimedia.models import Recording
from apps.multimedia.processing import LOW
from apps.registry.actors import Actor
from apps.repository.drafts import Upload, manifestation_of
from apps.repository.files import store
from apps.repository.files.naming import SMIL, is_recording
from apps.repository.files.text import cues_in
from apps.repository.models import Document, Item
from apps.repository.queries.derived import Derivations

MOST_CHECKED = 4 * 1024**2


class Awaited(NamedTuple):
    place: int  # among its draft's files
    upload: Upload
    recording: Recording | None


def recordings_in(deposit: Request) -> list[Awaited]:
    found = [
        (n, each) for n, each in enumerate(deposit.draft.uploads) if is_recording(each.content_type)
    ]
    known = Recording.objects.in_bulk([each.sha256 for _n, each in found], field_name="file_id")
    return [Awaited(place, each, known.get(each.sha256)) for place, each in found]


def preview_of(upload: Upload) -> Upload:
    held = [manifestation_of(upload)]
    return next((e.files[0] for e in Derivations(held).of(held)[0] if e.name == LOW), upload)


def faults_in(deposit: Request) -> Iterator[str]:
    """Of its captions and its SMIL files."""
    uploads = deposit.draft.uploads
    for each in uploads:
        if each.content_type in (VTT, SRT):
            yield from _faults_in_captions(each)
        try:
            if each.content_type == SMIL and (
                missing := smil.unresolved(each, {u.filename for u in uploads})
            ):
                facts = {"name": each.filename, "missing": ", ".join(missing[:10])}
                yield _("'%(name)s' refers to what is not in this deposit: %(missing)s.") % facts
        except Invalid as refusal:
            yield str(refusal)


def _faults_in_captions(upload: Upload) -> Iterator[str]:
    with store.open_file(upload.sha256) as file:
        content = file.read(MOST_CHECKED)
    if not cues_in(upload.sha256):
        yield _("'%s' has no captions that can be read.") % upload.filename
    elif count := count_unread(decode_text(content)):
        facts = {"name": upload.filename, "count": count}
        yield _("'%(name)s' has captions that are empty or cannot be read: %(count)d.") % facts
    if likely_encoding(content) == "windows-1252":
        said = _("'%s' was read as Western European. If its letters are wrong, save it as UTF-8.")
        yield said % upload.filename


def recordings_managed_by(actor: Actor) -> QuerySet[Recording]:
    documents = Document.objects.managed_by(actor)
    items = Item.objects.filter(
        file=OuterRef("file"), manifestation__view__version__document__in=documents
    ).order_by("-pk")
    sent = Attachment.objects.filter(
        file=OuterRef("file"), request__in=Request.objects.sent_to(actor)
    )
    return Recording.objects.filter(Exists(items) | Exists(sent)).annotate(
        filename=Subquery(items.values("filename")[:1]),
        view_id=Subquery(items.values("manifestation__view")[:1]),
        deposit_id=Subquery(sent.values("request")[:1]),
        deposit_title=Subquery(sent.values("request__title")[:1]),
    )
