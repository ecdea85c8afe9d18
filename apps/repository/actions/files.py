"""Taking files in, and reading their text."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from django.conf import settings
from django.db import transaction
from django.db.models.functions import Length
from django.dispatch import Signal
from django.template.defaultfilters import filesizeformat
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.errors import Invalid, NotAllowed
from apps.core.locks import Lock, lock_file_until_commit, session_lock
from apps.registry.actors import SYSTEM, Actor
from apps.repository import changelog
from apps.repository.actions.erasing import release_files
from apps.repository.conversion.limits import ToolFailed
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
    content.seek(0, os.SEEK_END)
    check_size(filename, content.tell())
    content.seek(0)
    content_type = naming.content_type_of(filename, content.read(16))
    try:
        stored = keep_bytes(content)
    except OSError as error:
        logger.exception("The file store failed.")
        problem = {"name": filename, "cause": error.strerror}
        raise Invalid(_("The file '%(name)s' could not be stored: %(cause)s.") % problem) from error
    if content_type in text.READERS:
        FileText.objects.get_or_create(file=stored, defaults={"content_type": content_type})
        text_wanted.send(FileText)
    return Upload(stored.pk, filename, content_type, stored.size)


def check_size(filename: str, size: int) -> None:
    if not size:
        raise Invalid(_("The file '%s' is empty.") % filename)
    if size > settings.MAX_FILE_BYTES:
        facts = {"name": filename, "limit": filesizeformat(settings.MAX_FILE_BYTES)}
        raise Invalid(_("The file '%(name)s' is over this library's limit of %(limit)s.") % facts)


def keep_bytes(content: IO[bytes]) -> StoredFile:
    sha256, size = store.measure(content)
    with transaction.atomic():
        lock_file_until_commit(sha256)
        store.put(sha256, content)
        fresh = {"size": size, "stored_at": timezone.now()}
        return StoredFile.objects.update_or_create(sha256=sha256, defaults=fresh)[0]


@contextmanager
def provisional_files() -> Iterator[list[Upload]]:
    """Files put on this list are erased at the end, unless something has come to use them."""
    uploads: list[Upload] = []
    try:
        yield uploads
    finally:
        release_files(upload.sha256 for upload in uploads)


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
    this = FileText.objects.filter(pk=wanted.pk, state=FileText.State.PENDING)
    try:
        words = text.read_text(wanted.file_id, wanted.content_type)
    except ToolFailed as error:
        this.update(state=FileText.State.FAILED, problem=str(error))
    else:
        keep_text(wanted.file_id, words)
        this.update(state=FileText.State.READ)


def keep_text(sha256: str, words: str) -> None:
    """Of what a file says itself and what converters read in it, the longest text is searched."""
    if not words:
        return
    with changelog.writing(SYSTEM) as log:
        longer = FileText.objects.alias(size=Length("text")).filter(pk=sha256, size__gte=len(words))
        if longer.exists() or not StoredFile.objects.filter(pk=sha256).exists():
            return
        read = {"text": words, "state": FileText.State.READ, "problem": ""}
        FileText.objects.update_or_create(file_id=sha256, defaults=read)
        holders = Document.objects.filter(current__views__manifestations__items__file=sha256)
        for pk in holders.distinct().values_list("pk", flat=True):
            log.add(pk, Change.Kind.TEXT_READ)
