"""Loading the folders of a Dienst repository.

<authority>/[<partition>/...]<name>/<name>.bib     the record, in RFC 1807
                                    <other files>  its manifestations
                                    <folder>/...   the pages of one more, in order
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from msgspec import structs

from apps.core.errors import Invalid
from apps.metadata.formats.single import read_record
from apps.metadata.reading import UnreadableFile
from apps.registry.actions import ensure_authority
from apps.registry.actors import Actor
from apps.repository import actions, changelog
from apps.repository.access import OPEN
from apps.repository.drafts import Draft, DraftManifestation, DraftView, Upload, manifestation_of
from apps.repository.files.naming import natural_order
from apps.repository.handles import ascii_words, nearest_legal_name
from apps.repository.models import Document
from apps.repository.sms import MAX_RECORD_BYTES
from apps.transfer.report import Problem, Report, Severity


@dataclass(frozen=True)
class Found:
    folder: Path
    authority: str
    partitions: tuple[str, ...]
    record: Path | None


def load_dienst_folders(actor: Actor, root: Path) -> Report:
    """Each document goes in whole or not at all. One whose handle exists is left alone."""
    actor.must_administer()
    if not root.is_dir():
        raise Invalid(f"There is no folder '{root.name}' in the library's data folder.")
    report = Report()
    for authority in _folders(root):
        for found in _documents(authority, authority.name, ()):
            try:
                if _load(actor, found):
                    report.created += 1
                else:
                    report.unchanged += 1
            except (Invalid, UnreadableFile, OSError) as error:
                cause = error.strerror if isinstance(error, OSError) else error
                report.add(Problem(Severity.ERROR, str(found.folder.relative_to(root)), str(cause)))
    return report


def _entries(folder: Path) -> list[Path]:
    # Links are not followed: they could lead to any file that the server can read.
    found = (p for p in folder.iterdir() if not p.is_symlink() and not p.name.startswith("."))
    return sorted(found, key=natural_order)


def _folders(folder: Path) -> list[Path]:
    return [path for path in _entries(folder) if path.is_dir()]


def _files(folder: Path) -> list[Path]:
    return [path for path in _entries(folder) if path.is_file()]


def _documents(parent: Path, authority: str, partitions: tuple[str, ...]) -> Iterator[Found]:
    for folder in _folders(parent):
        records = [path for path in _files(folder) if path.suffix.lower() == ".bib"]
        if records or not _folders(folder):
            record = next(
                (p for p in records if p.stem == folder.name), records[0] if records else None
            )
            yield Found(folder, authority, partitions, record)
        else:
            yield from _documents(folder, authority, (*partitions, folder.name))


def _load(actor: Actor, found: Found) -> bool:
    name = nearest_legal_name(found.folder.name)
    existing = Document.objects.with_handle(f"{found.authority}/{name}")
    if existing.exists():
        return False
    if found.record is None or not name:
        raise Invalid("It needs a .bib file, and a name of letters or digits.")
    with found.record.open("rb") as file:
        record, source = read_record(file.read(MAX_RECORD_BYTES))
    with actions.provisional_files() as uploads:
        held = _manifestations(actor, found, uploads)
        views = (DraftView("body", access=OPEN, manifestations=held),) if held else ()
        with changelog.writing(actor):
            if existing.exists():  # another run was quicker
                return False
            spec = ":".join(ascii_words(each, also="_.") or "other" for each in found.partitions)
            set_ids = (actions.ensure_set(actor, spec).pk,) if spec else ()
            new = actions.NewDocument(Draft(record, views, OPEN, set_ids, name), source)
            actions.publish(actor, ensure_authority(actor, found.authority), new)
    return True


def _manifestations(
    actor: Actor, found: Found, uploads: list[Upload]
) -> tuple[DraftManifestation, ...]:
    def stored(path: Path) -> Upload:
        with path.open("rb") as file:
            uploads.append(actions.store_file(actor, file, path.name))
        return uploads[-1]

    held = [manifestation_of(stored(path)) for path in _files(found.folder) if path != found.record]
    for folder in _folders(found.folder):
        if _folders(folder):
            raise Invalid(f"Its folder of pages '{folder.name}' has folders inside.")
        if pages := tuple(map(stored, _files(folder))):
            name = re.sub(r"\W", "_", ascii_words(folder.name)) or "pages"
            held.append(DraftManifestation(name, pages[0].content_type, files=pages, multiple=True))
    names = [each.name for each in held]
    return tuple(
        structs.replace(each, name=f"{each.name}_{place + 1}")
        if each.name in names[:place]
        else each
        for place, each in enumerate(held)
    )
