"""Taking files in, and reading their text."""

import logging
from typing import IO

from django.dispatch import Signal
from django.utils.translation import gettext as _

from apps.core.errors import Invalid, NotAllowed
from apps.core.locks import Lock, session_lock
from apps.registry.actors import SYSTEM, Actor
from apps.repository import changelog
from apps.repository.drafts import Upload
from apps.repository.files import naming, store, text
from apps.repository.models import Change, Document, FileText, StoredFile

logger = logging.getLogger(__name__)

text_wanted = Signal()


def store_file(actor: Actor, content: IO[bytes], filename: str) -> Upload:
    """Keep a file for a draft. Its text is read now, so that it is ready by approval."""
    if not (actor.is_librarian or actor.submitter_of):
        raise NotAllowed(_("You have no right to deposit."))
    filename = naming.safe_filename(filename)
    content.seek(0)
    first_bytes = content.read(16)
    if not first_bytes:
        raise Invalid(_("The file '%s' is empty.") % filename)
    content_type = naming.content_type_of(filename, first_bytes)
    try:
        sha256, size = store.put(content)
    except OSError as error:
        logger.exception("The file store failed.")
        problem = {"name": filename, "cause": error.strerror}
        raise Invalid(_("The file '%(name)s' could not be stored: %(cause)s.") % problem) from error
    StoredFile.objects.get_or_create(sha256=sha256, defaults={"size": size})
    if content_type in text.READERS:
        FileText.objects.get_or_create(file_id=sha256, defaults={"content_type": content_type})
        text_wanted.send(FileText)
    return Upload(sha256, filename, content_type, size)


def extract_pending_texts() -> None:
    """One process at a time, smallest file first."""
    pending = FileText.objects.filter(state=FileText.State.PENDING).order_by("file__size")
    postponed: list[str] = []
    # The lock is taken afresh for each file, so one that arrives as it is released is not missed.
    while pending.exclude(pk__in=postponed).exists():
        with session_lock(Lock.TEXT_EXTRACTION, wait=False) as taken:
            if not taken:
                return
            if wanted := pending.exclude(pk__in=postponed).first():
                try:
                    _extract(wanted)
                except OSError as error:
                    logger.error("Cannot read %s for now: %s", wanted.pk, error)
                    postponed.append(wanted.pk)


def _extract(wanted: FileText) -> None:
    try:
        wanted.text = text.read_text(wanted.file_id, wanted.content_type)
        wanted.state = FileText.State.READ
    except text.UnreadableText as error:
        wanted.problem = str(error)
        wanted.state = FileText.State.FAILED
    with changelog.writing(SYSTEM) as log:
        wanted.save()
        holders = Document.objects.filter(current__views__manifestations__items__file=wanted.pk)
        for document in holders.distinct() if wanted.text else ():
            log.add(document.pk, Change.Kind.TEXT_READ)
