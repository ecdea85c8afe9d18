"""A document or a version before it is published: what doors hand to the actions.

Deposits wait in the database in this form, so fields may be added but never renamed or removed.
"""

import enum
from collections.abc import Iterable, Iterator, Sequence

from msgspec import Struct, structs

from apps.metadata.record import Record
from apps.repository.access import CLOSED, Access, strictest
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


class Terms(Struct, frozen=True, omit_defaults=True):
    """A view's readers and its three flags."""

    access: Access = CLOSED
    downloading: bool = True
    transcoding: bool = True
    delivering: bool = True

    @staticmethod
    def strictest(several: Sequence["Terms"]) -> "Terms":
        return Terms(
            strictest(each.access for each in several),
            all(each.downloading for each in several),
            all(each.transcoding for each in several),
            all(each.delivering for each in several),
        )


class Withdrawal(Struct, frozen=True, omit_defaults=True):
    reason: str
    number: int | None = None  # None for every version
    new_address: str = ""
    delete: bool = False
    nosave: bool = False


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
    cut_from: str = ""  # the digest of the PDF that its pages were taken from
    starts_at: float | None = None  # of a segment of the recording above it, in seconds
    ends_at: float | None = None

    @property
    def terms(self) -> Terms:
        return Terms(self.access, self.downloading, self.transcoding, self.delivering)

    def under(self, terms: Terms) -> "DraftView":
        return structs.replace(self, **structs.asdict(terms))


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


def manifestation_of(upload: Upload) -> DraftManifestation:
    name = format_name(upload.filename, upload.content_type)
    return DraftManifestation(name, upload.content_type, files=(upload,))


def view_of_file(number: int, upload: Upload, access: Access) -> DraftView:
    """The plain case: each of a deposit's files is a view, named `body`, `body2`..."""
    name = "body" if number == 1 else f"body{number}"
    manifestations = (manifestation_of(upload),)
    return DraftView(name, display=upload.filename, access=access, manifestations=manifestations)
