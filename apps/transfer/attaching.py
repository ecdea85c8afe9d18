"""The files that a record names, as the views of a document."""

import posixpath
import re
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import IO
from urllib.parse import unquote, urlsplit

from apps.core.errors import Invalid
from apps.metadata.identifiers import is_web_address
from apps.metadata.reading import Attachment, Entry, UnreadableFile
from apps.metadata.restrictions import Audience, Restriction
from apps.registry.actors import Actor
from apps.registry.models import Authority
from apps.repository import actions
from apps.repository.access import CLOSED, MEMBERS, OPEN, Access, strictest
from apps.repository.drafts import DraftManifestation, DraftView, Upload, manifestation_of
from apps.repository.files import naming, store
from apps.repository.models import Item
from apps.repository.rules import check_file_type
from apps.transfer.sources import Shelf

THE_RECORD = ""  # in `terms_of`
_READERS = {Audience.ANYONE: OPEN, Audience.MEMBERS: MEMBERS, Audience.STAFF: CLOSED}


def access_under(restriction: Restriction) -> Access:
    return Access(_READERS[restriction.audience].readers, restriction.until)


def content_of(view: DraftView) -> str:
    """Its first file's digest or address."""
    first = view.manifestations[0] if view.manifestations else None
    return "" if first is None else first.uri or first.files[0].sha256


def filename_of(view: DraftView) -> str:
    first = view.manifestations[0] if view.manifestations else None
    return "" if first is None else _name_at(first.uri) if first.uri else first.files[0].filename


def terms_of(views: Sequence[DraftView], access: Access) -> dict[str, str]:
    """What the source says of each file, to tell its later changes from a librarian's."""
    said = {content_of(view): view.access for view in views} | {THE_RECORD: access}
    return {key: term_of(each) for key, each in said.items() if key or each != OPEN}


def term_of(access: Access) -> str:
    return f"{' '.join(access.readers)}|{access.opens_on or ''}"


@dataclass(frozen=True)
class Attacher:
    actor: Actor
    authority: Authority
    stores: bool

    def views(self, entry: Entry, shelf: Shelf, warnings: list[str]) -> tuple[DraftView, ...]:
        found: dict[str, DraftView] = {}
        for attachment, manifestation in self._manifestations(entry, shelf, warnings):
            name, access = (
                f"body{len(found) + 1 if found else ''}",
                access_under(attachment.restriction),
            )
            view = DraftView(name, access=access, manifestations=(manifestation,))
            if twin := found.get(content_of(view)):
                name, access = twin.name, strictest([twin.access, access])
            display = attachment.label or filename_of(view)
            found[content_of(view)] = DraftView(
                name, display=display[:500], access=access, manifestations=(manifestation,)
            )
        return tuple(found.values())

    def _manifestations(
        self, entry: Entry, shelf: Shelf, warnings: list[str]
    ) -> Iterator[tuple[Attachment, DraftManifestation]]:
        for each in entry.attachments:
            try:
                yield each, self._manifestation(each, shelf)
            except (Invalid, UnreadableFile) as error:
                warnings.append(f"{error} The record went in without it.")

    def _manifestation(self, attachment: Attachment, shelf: Shelf) -> DraftManifestation:
        if attachment.content:
            with attachment.content:
                return self._kept(nullcontext(attachment.content), attachment.paths[0])
        name = next(filter(None, map(shelf.find, attachment.paths)), None)
        if name and shelf.bundle:
            return self._kept(shelf.bundle.open(name), name)
        if not attachment.url:
            raise Invalid(f"The file '{attachment.paths[0]}' is not among those that came with it.")
        if not is_web_address(attachment.url.replace("ftp://", "http://", 1)):
            raise Invalid(f"'{attachment.url}' is not an address.")
        filename, stated = _name_at(attachment.url), attachment.content_type
        is_stated = re.fullmatch(r"[\w.+-]+/[\w.+-]+", stated, re.ASCII)
        content_type = stated if is_stated else naming.content_type_of(filename, b"")
        return DraftManifestation(
            naming.format_name(filename, content_type), content_type, uri=attachment.url
        )

    def _kept(self, opening: AbstractContextManager[IO[bytes]], path: str) -> DraftManifestation:
        filename = naming.safe_filename(path)
        with opening as file:
            file.seek(0)
            content_type = naming.content_type_of(filename, file.read(16))
            check_file_type(self.authority, filename, content_type)
            sha256, size = store.measure(file)
            actions.check_size(filename, size)
            if self.stores and not Item.objects.filter(file=sha256).exists():
                actions.store_file(self.actor, file, filename)
        return manifestation_of(Upload(sha256, filename, content_type, size))


def _name_at(url: str) -> str:
    try:
        return naming.safe_filename(unquote(posixpath.basename(urlsplit(url).path)))
    except ValueError:
        return "file"
