"""The records in whatever a librarian hands over: a file, a folder or a zip."""

import io
import itertools
import os
import posixpath
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from apps.metadata.formats import dspace
from apps.metadata.formats.recognition import Opened, Settings, open_records
from apps.metadata.formats.spreadsheets.workbooks import OLD_EXCEL_MAGIC, is_workbook
from apps.metadata.packing import ZIP_MAGIC
from apps.metadata.reading import (
    MAX_RECORD_SIZE,
    Entry,
    Item,
    Position,
    Remark,
    UnknownFormat,
    UnreadableFile,
)
from apps.repository.files.naming import natural_order
from apps.transfer.bundles import Bundle, Folder, Zip, plain_path

# A file with one of these that cannot be read is an error, and any other only a remark.
RECORD_SUFFIXES = (
    ".bib",
    ".csv",
    ".json",
    ".jsonl",
    ".mrc",
    ".ris",
    ".tsv",
    ".xls",
    ".xlsx",
    ".xml",
)
# How far to look ahead for files that only look like records, being attached to others.
FILES_SCANNED, ENTRIES_SCANNED = 50, 2000
NAMES_LISTED = 20


@dataclass
class Shelf:
    """Where the files that some records name may be."""

    bundle: Bundle | None = None
    folder: str = ""
    is_exact: bool = False  # only in that very folder
    used: set[str] = field(default_factory=set)

    def find(self, path: str) -> str | None:
        name = self.bundle.find(path, self.folder) if self.bundle else None
        if name and self.is_exact and self.folder and not name.startswith(f"{self.folder}/"):
            return None
        self.used.update([name] if name else [])
        return name


@dataclass(frozen=True)
class Part:
    """One file of records, or one DSpace item. Its items may raise UnreadableFile."""

    name: str
    opened: Opened
    shelf: Shelf


class Source:
    def __init__(
        self, name: str, settings: Settings, file: io.BufferedReader | None, bundle: Bundle | None
    ) -> None:
        """With a file, the bundle holds only its attachments."""
        self.name, self._settings, self._bundle = name, settings, bundle
        self._file, self._is_one_file = file, file is not None
        self._size = _size_of(file) if file else 0
        self._done, self._share = 0.0, 1.0
        self._used: set[str] = set()

    @property
    def progress(self) -> float:
        is_open = self._file and self._size and not self._file.closed
        within = self._file.tell() / self._size if self._file and is_open else 0
        return min(self._done + self._share * within, 1)

    def parts(self) -> Iterator[Part]:
        if self._file and self._is_one_file:
            yield Part(self.name, self._opened(self._file), Shelf(self._bundle))
        elif self._bundle:
            yield from self._parts_of(self._bundle)

    def _opened(self, file: io.BufferedReader) -> Opened:
        try:
            return open_records(file, self._settings)
        except UnreadableFile as error:
            return Opened("", _raising(error))

    def _parts_of(self, bundle: Bundle) -> Iterator[Part]:
        items, others = _divided(bundle)
        self._share, found_any = 1 / max(len(items) + len(others), 1), bool(items)
        for number, (folder, names) in enumerate(items.items(), start=1):
            shelf = Shelf(bundle, folder, is_exact=True, used=self._used)
            opened = Opened("DSpace", self._item(bundle, number, folder, names))
            yield Part(posixpath.join(self.name, folder), opened, shelf)
            self._done += self._share
        attached = self._attached_among(bundle, others)
        for name in (each for each in others if each not in attached and each not in self._used):
            with self._records_in(bundle, name) as records:
                if records:
                    self._used.add(name)
                    found_any = True
                    shelf = Shelf(bundle, posixpath.dirname(name), used=self._used)
                    yield Part(f"{self.name}/{name}", records, shelf)
            self._done += self._share
        yield Part(self.name, Opened("", self._rest(bundle, found_any)), Shelf())

    @contextmanager
    def _records_in(self, bundle: Bundle, name: str) -> Iterator[Opened | None]:
        """None if the file is plainly something else."""
        is_expected = name.lower().removesuffix(".gz").endswith(RECORD_SUFFIXES)
        with ExitStack() as stack:
            try:
                self._file, self._size = (
                    stack.enter_context(bundle.open(name)),
                    bundle.size(name) or 0,
                )
                is_packed = self._file.peek(4).startswith((ZIP_MAGIC, OLD_EXCEL_MAGIC))
                if is_packed and not name.lower().endswith((".xls", ".xlsx", ".ods")):
                    raise UnknownFormat("A zip file inside another is not opened.")
                opened = open_records(self._file, self._settings)
                is_table = opened.sheets is not None
                result = (
                    None
                    if is_table and not is_expected and not name.endswith((".txt", ".ods"))
                    else opened
                )
            except UnreadableFile as error:
                result = Opened("", _raising(error)) if is_expected else None
            if result and not is_expected:
                result = Opened(result.format, _unless_unknown(result.items), result.sheets)
            yield result

    def _attached_among(self, bundle: Bundle, names: list[str]) -> set[str]:
        attached: set[str] = set()
        likely = [each for each in names if each.lower().endswith((*RECORD_SUFFIXES, ".txt"))]
        for name in likely[:FILES_SCANNED] if len(likely) > 1 else ():
            shelf = Shelf(bundle, posixpath.dirname(name))
            with suppress(UnreadableFile), self._records_in(bundle, name) as opened:
                for item in itertools.islice(opened.items if opened else (), ENTRIES_SCANNED):
                    for file in item.attachments if isinstance(item, Entry) else ():
                        next(filter(None, map(shelf.find, file.paths)), None)
            attached |= shelf.used - {name}
        return attached

    def _item(self, bundle: Bundle, number: int, folder: str, names: list[str]) -> Iterator[Item]:
        def read(name: str) -> bytes:
            with bundle.open(posixpath.join(folder, name)) as file:
                if len(content := file.read(MAX_RECORD_SIZE + 1)) > MAX_RECORD_SIZE:
                    raise UnreadableFile(f"'{name}' is over 16 MB.")
                return content

        entry, used = dspace.read_item(Position(number), names, read)
        self._used.update(posixpath.join(folder, plain_path(name)) for name in used)
        yield entry

    def _rest(self, bundle: Bundle, found_any: bool) -> Iterator[Item]:
        unused = sorted(set(bundle.names) - self._used, key=natural_order)
        listed = ", ".join(unused[:NAMES_LISTED])
        listed += f" and {len(unused) - NAMES_LISTED:,} more" if len(unused) > NAMES_LISTED else ""
        if not found_any:
            raise UnknownFormat(
                f"It holds no file of records, only: {listed}." if unused else "It is empty."
            )
        if unused:
            yield Remark(f"No record names these files, so they were not used: {listed}.")


def _divided(bundle: Bundle) -> tuple[dict[str, list[str]], list[str]]:
    """DSpace's items with their files, and all other files, the least deep first."""
    names = sorted(bundle.names, key=natural_order)
    folders = {posixpath.dirname(n) for n in names if posixpath.basename(n) == dspace.RECORD}
    items, others = defaultdict(list), []
    for name in names:
        above = [
            name[:at] for at in range(len(name), -1, -1) if at == 0 or name[at : at + 1] == "/"
        ]
        if (folder := next((each for each in above if each in folders), None)) is None:
            others.append(name)
        else:
            items[folder].append(name[len(folder) :].lstrip("/"))
    return items, sorted(others, key=lambda name: name.count("/"))


def _raising(error: UnreadableFile) -> Iterator[Item]:
    yield from ()
    raise error


def _unless_unknown(items: Iterator[Item]) -> Iterator[Item]:
    try:
        yield from items
    except UnknownFormat:
        yield Remark("It holds no records and no record names it, so it was not used.")


def _size_of(file: io.BufferedReader) -> int:
    if not file.seekable():
        return 0
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    return size


def source_in(
    name: str, file: io.BufferedReader, settings: Settings, beside: Bundle | None = None
) -> Source:
    """Raises UnreadableFile if it is a zip that cannot be opened."""
    if file.seekable() and file.peek(4).startswith((ZIP_MAGIC, b"PK\x05\x06")):
        size = _size_of(file)
        try:
            archive = zipfile.ZipFile(file)
            if not is_workbook(archive):
                return Source(name, settings, None, Zip(archive, size))
        except (zipfile.BadZipFile, NotImplementedError, UnicodeError) as error:
            raise UnreadableFile(f"The zip file is damaged or cut short: {error}.") from error
    return Source(name, settings, file, beside)


@contextmanager
def source_at(path: Path, settings: Settings) -> Iterator[Source]:
    """A lone file's attachments may lie beside it, or below."""
    if path.is_dir():
        yield Source(str(path), settings, None, Folder(path))
        return
    try:
        file = path.open("rb")
    except OSError as error:
        raise UnreadableFile(f"The file cannot be read: {error.strerror}.") from error
    with file:
        beside = Folder(path.parent, is_listed=False) if file.seekable() else None
        yield source_in(str(path), file, settings, beside)
