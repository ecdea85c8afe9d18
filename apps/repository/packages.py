"""A document as the protocols submit it: a structure, a record and files, as MIME parts."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from django.db import transaction
from lxml import etree
from msgspec import structs

from apps.core.errors import Invalid
from apps.metadata.decoding import decode_text
from apps.metadata.formats.single import read_record
from apps.metadata.reading import Source, UnreadableFile
from apps.olp.bodies import Part
from apps.olp.services import Files
from apps.registry.actors import Actor
from apps.repository import actions
from apps.repository.access import OPEN, Access
from apps.repository.drafts import Draft, Upload, view_of_file
from apps.repository.files.naming import UNKNOWN, suffix_for
from apps.repository.queries.formats import reading_settings
from apps.repository.sms import StructureReader, access_of, parse_structure

PACKAGE = Files(
    "file",
    "multipart/mixed: the structure (optional) and the record, in either order, then the files.",
    are_large=True,
)
_STRUCTURE = re.compile(r"<Structure[\s/>]")


@dataclass(frozen=True)
class Package:
    parts: Sequence[Part]  # the files
    structure: etree._Element | None
    record_part: Part

    @classmethod
    def of(cls, parts: Sequence[Part]) -> "Package":
        parts = list(parts)
        found = next((part for part in parts[:2] if _is_structure(part)), None)
        if found:
            parts.remove(found)
        if not parts:
            raise Invalid("The submission has no part with the document's record.")
        return cls(parts[1:], parse_structure(found.read_small()) if found else None, parts[0])

    @property
    def handle(self) -> str:
        """As the structure gives it, if it does."""
        return "" if self.structure is None else self.structure.get("handle", "").strip()

    @contextmanager
    def unpacked(self, actor: Actor, file_access: Access = OPEN) -> Iterator[tuple[Draft, Source]]:
        """All or nothing: if the block fails, the files that only it brought are erased again."""
        try:
            record, source = read_record(self.record_part.read_small(), reading_settings())
        except UnreadableFile as error:
            raise Invalid(str(error)) from error
        with actions.provisional_files() as uploads:
            for number, part in enumerate(self.parts, start=1):
                uploads.append(self._store(actor, part, number))
            if self.structure is None:
                views = tuple(
                    view_of_file(n, u, file_access) for n, u in enumerate(uploads, start=1)
                )
                draft = Draft(record, views, OPEN)
            else:
                reader = StructureReader(uploads, file_access)
                views = reader.views(self.structure)
                if reader.unused:
                    raise Invalid(f"The structure has no place for '{reader.unused[0].filename}'.")
                views = actions.cut_page_ranges(actor, views, uploads)
                draft = Draft(record, views, access_of(self.structure, OPEN))
            with transaction.atomic():
                yield draft, source

    @staticmethod
    def _store(actor: Actor, part: Part, number: int) -> Upload:
        filename = part.filename or f"part{number}{suffix_for(part.content_type)}"
        upload = actions.store_file(actor, part.file, filename)
        if upload.content_type == UNKNOWN and part.content_type != "text/plain":
            return structs.replace(upload, content_type=part.content_type)
        return upload


def _is_structure(part: Part) -> bool:
    part.file.seek(0)
    return _STRUCTURE.search(decode_text(part.file.read(2048))) is not None
