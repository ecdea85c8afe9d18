"""Keeping a file under review, with the copy that those who must not know its maker are given."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import IO

from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.registry.actors import SYSTEM
from apps.repository.actions import provisional_files, release_files, store_file
from apps.repository.actions.files import keep_bytes
from apps.repository.conversion.limits import PYTHON, ToolFailed, output_of
from apps.repository.drafts import Upload
from apps.repository.files import store
from apps.repository.files.naming import PDF
from apps.repository.files.text import MAX_CHARACTERS, read_text
from apps.review.models import HeldFile

CLEANER = (*PYTHON, "-m", "apps.review.pdf_cleaner")
WITHOUT_PROPERTIES = ("text/plain", "text/csv", "text/markdown")
MOST_FILES = 30


@contextmanager
def taken_in(content: IO[bytes], filename: str, *, is_blind: bool) -> Iterator[HeldFile]:
    """Save it inside the block, or its bytes are let go. The caller has checked the actor."""
    with provisional_files() as made:
        made.append(upload := store_file(SYSTEM, content, filename))
        held = HeldFile(
            filename=upload.filename, content_type=upload.content_type, file_id=upload.sha256
        )
        if is_blind:
            held.blind_copy_id = _blind_copy(upload)
            made.append(Upload(held.blind_copy_id, "", "", 0))
        yield held


def _blind_copy(upload: Upload) -> str:
    if upload.content_type in WITHOUT_PROPERTIES:
        return upload.sha256
    if upload.content_type != PDF:
        message = _(
            "'%s' may name its maker in ways that we cannot remove. Send a PDF or plain text."
        )
        raise Invalid(message % upload.filename)
    try:
        with store.open_file(upload.sha256) as pdf, output_of(CLEANER, pdf, 120) as copy:
            return keep_bytes(copy).pk
    except ToolFailed as error:
        facts = {"name": upload.filename, "cause": error}
        raise Invalid(
            _("No anonymous copy can be made of '%(name)s'. %(cause)s") % facts
        ) from error


def words_of(held: HeldFile) -> str:
    """All that its blind copy says, as far as that can be read."""
    said, sha256 = "", held.blinded("").sha256
    with suppress(ToolFailed):
        said = read_text(sha256, held.content_type)
        if held.content_type == PDF:
            with store.open_file(sha256) as pdf, output_of([*CLEANER, "strings"], pdf, 120) as more:
                said += "\n" + more.read(MAX_CHARACTERS).decode(errors="replace")
    return said


def keep(held: HeldFile) -> None:
    """It takes the place of one of its name."""
    others = HeldFile.objects.filter(round=held.round, review=held.review)
    replaced = list(others.filter(filename=held.filename))
    if others.count() - len(replaced) >= MOST_FILES:
        raise Invalid(_("At most %d files can be attached.") % MOST_FILES)
    held.save()
    let_go(replaced)


def let_go(files: Iterable[HeldFile]) -> None:
    for each in list(files):
        each.delete()
        release_files(filter(None, (each.file_id, each.blind_copy_id)))
