"""A BagIt bag (RFC 8493) that is brought up to date in place.

New files are added beside the old, and renaming the manifest is what commits them. So an
interrupted backup leaves the previous one whole, with some files that its manifest does not name.
"""

import datetime
import fcntl
import hashlib
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

import msgspec

from apps.repository.changelog import Cursor
from opendlib import __version__
from opendlib.errors import StartupError

DECLARATION = "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n"
MANIFEST, MARK = "manifest-sha256.txt", "Bag-Software-Agent: OpenDLib"
FILES, SETTINGS = "data/files/", ("secret.key", "converters.toml", "search.toml")
_LINE = re.compile(r"([0-9a-f]{64})  (data(?:/\w[\w.-]*)+)", re.ASCII)


class Facts(msgspec.Struct):
    """Stored in every backup: never rename its fields."""

    release: str
    library: str  # when it was created, which tells it from any other
    made_at: datetime.datetime
    entries: int  # in the manifest, so that one which was cut short is noticed
    lacking: list[str]  # files that were already damaged in the library
    last_change: Cursor = Cursor()


class Damaged(StartupError):
    pass


class Bag:
    def __init__(self, root: Path) -> None:
        self.root = root

    @property
    def is_ours(self) -> bool:
        info = self.root / "bag-info.txt"
        return (info.is_file() and MARK.encode() in info.read_bytes()) or any(self.moments())

    @property
    def was_finished(self) -> bool:
        return (self.root / MANIFEST).exists()

    def moments(self) -> Iterator[Facts]:
        """Every description that can be read, whatever has become of the manifest."""
        for path in self.root.glob("data/*/library.json"):
            with suppress(OSError, msgspec.DecodeError):
                yield msgspec.json.decode(path.read_bytes(), type=Facts)

    @contextmanager
    def locked(self, *, to_write: bool) -> Iterator[None]:
        descriptor = os.open(self.root, os.O_RDONLY)
        try:
            fcntl.flock(descriptor, (fcntl.LOCK_EX if to_write else fcntl.LOCK_SH) | fcntl.LOCK_NB)
        except BlockingIOError:
            os.close(descriptor)
            raise StartupError(f"Another backup or restore is using {self.root}.") from None
        try:
            yield
        finally:
            os.close(descriptor)

    def manifest(self) -> dict[str, str]:
        """Each file's digest, by its name."""
        try:
            lines = (self.root / MANIFEST).read_text(errors="replace").splitlines()
        except (FileNotFoundError, NotADirectoryError):
            raise Damaged(f"{self.root} holds no finished backup: {MANIFEST} is missing.") from None
        found = {}
        for number, line in enumerate(lines, start=1):
            if (match := _LINE.fullmatch(line)) is None:
                raise Damaged(f"The backup is damaged, at line {number} of {MANIFEST}.")
            found[match[2]] = match[1]
        return found

    def facts(self, manifest: Mapping[str, str]) -> Facts:
        name = named(manifest, "library.json")
        if not (name and self.holds(name, manifest[name]) and named(manifest, "database.dump")):
            raise Damaged("The backup is damaged: it lacks its database, or its description.")
        facts = msgspec.json.decode((self.root / name).read_bytes(), type=Facts)
        if facts.entries != len(manifest):
            raise Damaged(f"The backup is damaged: {MANIFEST} has lost or gained lines.")
        return facts

    def holds(self, name: str, digest: str) -> bool:
        try:
            with (self.root / name).open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest() == digest
        except OSError:
            return False

    def begin(self) -> None:
        if not self.is_ours:
            self.write("bag-info.txt", [f"{MARK} {__version__}\n".encode()])
        self.write("bagit.txt", [DECLARATION.encode()])

    def write(self, name: str, chunks: Iterable[bytes], wanted: str = "") -> str:
        """Returns its digest. If that is not the one `wanted`, it is not kept."""
        target, digest = self.root / name, hashlib.sha256()
        target.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        draft = target.with_name(f"{target.name}.part")
        try:
            with open(draft, "wb", opener=lambda path, flags: os.open(path, flags, 0o600)) as file:
                for chunk in chunks:
                    digest.update(chunk)
                    file.write(chunk)
                file.flush()
                os.fsync(file.fileno())
            if wanted in ("", digest.hexdigest()):
                draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
        return digest.hexdigest()

    def commit(self, manifest: Mapping[str, str], made_at: datetime.datetime) -> int:
        """Returns the payload's size."""
        _sync({parent for name in manifest for parent in Path(name).parents}, self.root)
        tags = {MANIFEST: self.write(MANIFEST, _lines(manifest))}
        _sync([Path()], self.root)
        for path in sorted((self.root / "data").rglob("*"), reverse=True):
            if path.is_file() and path.relative_to(self.root).as_posix() not in manifest:
                path.unlink()
            elif path.is_dir() and not any(path.iterdir()):
                path.rmdir()
        size = sum((self.root / name).stat().st_size for name in manifest)
        info = f"{MARK} {__version__}\nBagging-Date: {made_at:%F}\n"
        info += f"Payload-Oxum: {size}.{len(manifest)}\n"
        for name, text in (("bag-info.txt", info), ("bagit.txt", DECLARATION)):
            tags[name] = self.write(name, [text.encode()])
        self.write(f"tag{MANIFEST}", _lines(tags))
        return size


def named(manifest: Mapping[str, str], filename: str) -> str:
    """The place of a file that lies in the backup's dated folder. Nothing if it has none."""
    return next((each for each in manifest if each.endswith(f"/{filename}")), "")


def _lines(digests: Mapping[str, str]) -> Iterator[bytes]:
    return (f"{digest}  {name}\n".encode() for name, digest in digests.items())


def _sync(folders: Iterable[Path], root: Path) -> None:
    for folder in folders:
        descriptor = os.open(root / folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
