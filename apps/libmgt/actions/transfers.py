"""Uploads that arrive in pieces, and go on from where they were cut off."""

import datetime
import fcntl
import os
import shutil
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.errors import Conflict, Invalid, NotAllowed
from apps.libmgt.actions.drafting import attach
from apps.libmgt.models import Request, Transfer
from apps.registry.actors import Actor
from apps.repository.actions import check_size, store_file
from apps.repository.files.naming import UNKNOWN, content_type_of, safe_filename
from apps.repository.files.store import CHUNK_BYTES
from apps.repository.rules import check_file_type

KEPT_FOR = datetime.timedelta(days=7)


def start(actor: Actor, request: Request, filename: str, size: int, mark: str) -> Transfer:
    """The transfer of this very file, if one was begun, else a new one."""
    _must_edit(actor, request)
    filename = safe_filename(filename)
    check_size(filename, size)
    if (content_type := content_type_of(filename, b"")) != UNKNOWN:
        check_file_type(request.authority, filename, content_type)
    held = [upload.sha256 for upload in request.draft.uploads]
    request.transfers.exclude(sha256__in=["", *held]).delete()  # finished, and removed since
    same = request.transfers.filter(filename=filename, size=size, mark=mark)
    return same.first() or request.transfers.create(filename=filename, size=size, mark=mark)


def received(transfer: Transfer) -> int:
    if transfer.sha256:
        return transfer.size
    with suppress(FileNotFoundError):
        return _path(transfer).stat().st_size
    return 0


def add_piece(actor: Actor, transfer: Transfer, offset: int, read: Callable[[int], bytes]) -> None:
    """Keep as much as arrives. With the last byte, the file is stored and joins the draft."""
    _must_edit(actor, transfer.request)
    _path(transfer).parent.mkdir(mode=0o700, exist_ok=True)
    try:
        # Set aside first, so that a stalled connection holds no lock against its successor.
        with tempfile.TemporaryFile(dir=settings.FILE_UPLOAD_TEMP_DIR) as piece:
            while chunk := _next_chunk(read):
                piece.write(chunk)
                if offset + piece.tell() > transfer.size:
                    raise Invalid(_("More was sent than the file's size."))
            piece.seek(0)
            with _path(transfer).open("a+b") as whole:
                fcntl.flock(whole, fcntl.LOCK_EX)
                transfer.refresh_from_db()
                if offset != received(transfer):
                    raise Conflict(_("The upload has reached another point."))
                shutil.copyfileobj(piece, whole, CHUNK_BYTES)
                whole.flush()
                os.fsync(whole.fileno())
                if not transfer.sha256 and whole.tell() == transfer.size:
                    upload = store_file(actor, whole, transfer.filename)
                    attach(actor, transfer.request, upload)
                    transfer.sha256 = upload.sha256
                    transfer.save()
    except OSError as error:
        facts = {"name": transfer.filename, "cause": error.strerror}
        raise Invalid(_("The file '%(name)s' could not be stored: %(cause)s.") % facts) from error
    if transfer.sha256:
        _path(transfer).unlink(missing_ok=True)


def expire() -> None:
    Transfer.objects.filter(started_at__lt=timezone.now() - KEPT_FOR).delete()
    # Listed before the rows are read, so that one which begins in between is safe.
    files = list(_folder().glob("*"))
    live = {str(pk) for pk in Transfer.objects.filter(sha256="").values_list("pk", flat=True)}
    for path in files:
        if path.name not in live:
            path.unlink(missing_ok=True)


def _next_chunk(read: Callable[[int], bytes]) -> bytes:
    try:
        return read(CHUNK_BYTES)
    except OSError:  # the connection dropped
        return b""


def _must_edit(actor: Actor, request: Request) -> None:
    if not (request.is_editable_by(actor) and request.has_files):
        raise NotAllowed(_("No file can be added to this deposit now."))


def _folder() -> Path:
    return Path(settings.FILE_UPLOAD_TEMP_DIR) / "transfers"


def _path(transfer: Transfer) -> Path:
    return _folder() / str(transfer.pk)
