"""A document or a version before it is published: what doors hand to the actions.

Deposits wait in the database in this form, so fields may be added but never renamed or removed.
"""

import enum
from collections.abc import Iterable, Iterator

from msgspec import Struct

from apps.metadata.record import Record
from apps.repository.access import CLOSED, Access
from apps.repository.files.naming import format_name


class ViewKind(enum.StrEnum):
    METADATA = "metadata"
    BODY = "body"
    REFERENCE = "reference"
    CHOICE = "choice"


class Upload(Struct, frozen=True):
    """A file that is in the store, under the name it came with."""

    sha256: str
    filename: str
    content_type: str
    size: int


class DraftManifestation(Struct, frozen=True, omit_defaults=True):
    """One file, a numbered series of files, or the `uri` of something held outside."""

    name: str
    content_type: str
    display: str = ""
    files: tuple[Upload, ...] = ()
    multiple: bool = False
    uri: str = ""


class Reference(Struct, frozen=True):
    handle: str
    version: int
    view: str


class DraftView(Struct, frozen=True, omit_defaults=True):
    name: str
    kind: ViewKind = ViewKind.BODY
    display: str = ""
    access: Access = CLOSED
    downloading: bool = True
    transcoding: bool = True
    delivering: bool = True
    first_page: int | None = None
    last_page: int | None = None
    manifestations: tuple[DraftManifestation, ...] = ()
    parts: tuple["DraftView", ...] = ()
    record: Record | None = None  # of a metadata view
    reference: Reference | None = None  # of a reference view


class Draft(Struct, frozen=True, omit_defaults=True):
    record: Record
    views: tuple[DraftView, ...] = ()
    access: Access = CLOSED
    set_ids: tuple[int, ...] = ()
    name: str = ""  # the wished-for second half of the handle
    comment: str = ""  # what is new in this version

    @property
    def uploads(self) -> list[Upload]:
        return [
            upload
            for view in walk(self.views)
            for manifestation in view.manifestations
            for upload in manifestation.files
        ]


def walk(views: Iterable[DraftView]) -> Iterator[DraftView]:
    for view in views:
        yield view
        yield from walk(view.parts)


def view_of_file(number: int, upload: Upload, access: Access) -> DraftView:
    """The plain case: each of a deposit's files is a view, named `body`, `body2`..."""
    manifestation = DraftManifestation(
        format_name(upload.filename, upload.content_type), upload.content_type, files=(upload,)
    )
    name = "body" if number == 1 else f"body{number}"
    return DraftView(name, display=upload.filename, access=access, manifestations=(manifestation,))
