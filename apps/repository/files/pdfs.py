"""What a depositor asks of a stored PDF, and waits for."""

import json
from typing import IO

from django.utils.translation import gettext as _

from apps.core.errors import Invalid, NotFound
from apps.metadata.names import guessed
from apps.metadata.record import Record, Text
from apps.metadata.text import clean_line
from apps.repository.conversion.limits import PDF_TOOL, ToolFailed, output_of
from apps.repository.conversion.statuses import NO_SUCH_PAGES
from apps.repository.drafts import Upload
from apps.repository.files import store
from apps.repository.files.naming import PDF


class UnreadablePdf(Invalid):
    pass


def proposed_record(upload: Upload) -> Record:
    """The title and authors that its first page seems to give. Empty if it gives none."""
    if upload.content_type != PDF:
        return Record()
    try:
        with (
            store.open_file(upload.sha256) as pdf,
            output_of([*PDF_TOOL, "describe"], pdf, 10) as out,
        ):
            found = json.load(out)
    except ToolFailed:
        return Record()
    title = clean_line(found["title"])
    creators = tuple(guessed(clean_line(name)) for name in found["authors"])
    return Record(titles=(Text(title),) if title else (), creators=creators)


def first_page(upload: Upload) -> bytes:
    """As a JPEG, which is not stored."""
    try:
        with (
            store.open_file(upload.sha256) as pdf,
            output_of([*PDF_TOOL, "thumbnail", "900"], pdf, 20) as picture,
        ):
            return picture.read()
    except ToolFailed as error:
        raise NotFound(_("Its first page cannot be shown. %s") % error) from error


def pages_of(upload: Upload, first: int, last: int) -> IO[bytes]:
    """A new PDF, in a temporary file."""
    try:
        with store.open_file(upload.sha256) as pdf:
            return output_of([*PDF_TOOL, "cut", str(first), str(last)], pdf, 60)
    except ToolFailed as error:
        facts = {"first": first, "last": last, "name": upload.filename, "cause": error}
        message = _("Pages %(first)d to %(last)d cannot be cut from '%(name)s'. %(cause)s")
        refusal = Invalid if error.status == NO_SUCH_PAGES else UnreadablePdf
        raise refusal(message % facts) from error
