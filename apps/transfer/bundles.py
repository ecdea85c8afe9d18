"""A folder or a zip of records and their files. Nothing outside it can be named."""

import abc
import io
import os
import posixpath
import stat
import unicodedata
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import IO, cast

from django.conf import settings

from apps.metadata.packing import check_growth
from apps.metadata.reading import UnreadableFile

MAX_MEMBERS = 1_000_000
_LITTER = ("__MACOSX", "Thumbs.db", "desktop.ini")


def plain_path(text: str) -> str:
    return unicodedata.normalize("NFC", text.replace("\\", "/"))


def _is_hidden(name: str) -> bool:
    return any(part.startswith((".", "~$")) or part in _LITTER for part in name.split("/"))


class Bundle(abc.ABC):
    """Its files are named by paths with forward slashes."""

    @property
    @abc.abstractmethod
    def names(self) -> Iterable[str]: ...

    @abc.abstractmethod
    def size(self, name: str) -> int | None:
        """None if it has no such file."""

    @abc.abstractmethod
    def _open(self, name: str) -> IO[bytes]: ...

    @contextmanager
    def open(self, name: str) -> Iterator[io.BufferedReader]:
        try:
            with self._open(name) as file:
                yield cast(io.BufferedReader, file)
        except (zipfile.BadZipFile, zlib.error, EOFError) as error:
            raise UnreadableFile(f"'{name}' is damaged in the zip file: {error}.") from error
        except OSError as error:
            raise UnreadableFile(f"'{name}' cannot be read: {error.strerror}.") from error

    def find(self, given: str, folder: str) -> str | None:
        """The file that a record in this folder means. It may be named as on another machine."""
        path = plain_path(given)
        is_absolute = path.startswith(("/", "~/")) or path[1:3] == ":/"
        near = posixpath.normpath(posixpath.join(folder, path))
        if not is_absolute and not _is_hidden(near) and self.size(near) is not None:
            return near
        parts = [each for each in path.casefold().split("/") if each not in ("", ".")]
        if not parts or ".." in parts:
            return None
        shared = {name: _shared_end(parts, name) for name in self._by_last_name.get(parts[-1], ())}
        best = [name for name, count in shared.items() if count == max(shared.values())]
        if len(best) != 1:
            return None
        # A bare name is not enough: many documents have a `paper.pdf`, and some are closed.
        is_beside = posixpath.dirname(best[0]) == folder
        is_enough = (
            (shared[best[0]] > 1 or is_beside) if is_absolute else shared[best[0]] == len(parts)
        )
        return best[0] if is_enough else None

    @cached_property
    def _by_last_name(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for name in self.names:
            found[posixpath.basename(name).casefold()].append(name)
        return found


def _shared_end(parts: list[str], name: str) -> int:
    return len(os.path.commonprefix([parts[::-1], name.casefold().split("/")[::-1]]))  # noqa: RUF071


class Folder(Bundle):
    """Links are not followed, and the library's own data is never a part of it."""

    def __init__(self, root: Path, *, is_listed: bool = True) -> None:
        """Unlisted, it has only the files that are asked for by their exact paths."""
        self._root = root.resolve()
        self._paths = dict(self._walk()) if is_listed else {}

    def _walk(self) -> Iterator[tuple[str, Path]]:
        def refuse(error: OSError) -> None:
            raise UnreadableFile(f"The folder {error.filename} cannot be read: {error.strerror}.")

        for folder, inner, files in os.walk(self._root, onerror=refuse):
            inner[:] = [n for n in inner if not _is_hidden(n) and self._is_own(Path(folder, n))]
            for path in (Path(folder, name) for name in files if not _is_hidden(name)):
                if self._is_own(path) and path.is_file():
                    name = os.fsencode(path.relative_to(self._root)).decode(errors="replace")
                    yield plain_path(name), path

    def _is_own(self, path: Path) -> bool:
        data = settings.DATA_FOLDER.root.resolve()
        return path.resolve() == path and not path.is_relative_to(data)

    @property
    def names(self) -> Iterable[str]:
        return self._paths

    def size(self, name: str) -> int | None:
        path = self._paths.get(name, self._root / name)
        with suppress(OSError, ValueError, RuntimeError):
            if self._is_own(path) and path.is_relative_to(self._root) and path.is_file():
                return path.stat().st_size
        return None

    def _open(self, name: str) -> IO[bytes]:
        return self._paths.get(name, self._root / name).open("rb")


class Zip(Bundle):
    """Read where it is: nothing is unpacked to a path that it names."""

    def __init__(self, archive: zipfile.ZipFile, packed_size: int) -> None:
        members = archive.infolist()
        if len(members) > MAX_MEMBERS:
            raise UnreadableFile(f"The zip file holds over {MAX_MEMBERS:,} files. Divide it.")
        check_growth(packed_size, sum(each.file_size for each in members))
        if any(each.flag_bits & 1 for each in members):
            raise UnreadableFile("The zip file is locked with a password. Make one without.")
        files = (m for m in members if not m.is_dir() and not stat.S_ISLNK(m.external_attr >> 16))
        named = ((posixpath.normpath(_name_of(each)).lstrip("/"), each) for each in files)
        self._archive = archive
        self._members = {name: member for name, member in named if not _is_hidden(name)}

    @property
    def names(self) -> Iterable[str]:
        return self._members

    def size(self, name: str) -> int | None:
        return self._members[name].file_size if name in self._members else None

    def _open(self, name: str) -> IO[bytes]:
        try:
            return io.BufferedReader(self._archive.open(self._members[name]))  # type: ignore[type-var]
        except NotImplementedError as error:
            raise UnreadableFile(f"'{name}' is packed by a method that cannot be read.") from error


def _name_of(member: zipfile.ZipInfo) -> str:
    name = member.filename
    if not member.flag_bits & 0x800:  # macOS writes UTF-8 without saying so
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return plain_path(name)
