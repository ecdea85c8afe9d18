"""A folder of record files. Its subfolders are sets, and a link puts a file into another."""

import datetime
import hashlib
import itertools
import os
import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from msgspec import structs

from apps.harvest.datestamps import written
from apps.harvest.failures import Failure
from apps.harvest.feeds.events import Events, Feed, Finished, Found, Reached, Spared
from apps.harvest.feeds.identities import WITHIN, Identities
from apps.metadata.formats.envelopes import Envelope
from apps.metadata.formats.recognition import open_records
from apps.metadata.reading import BadEntry, Entry, Gone, Position, Remark, UnreadableFile
from apps.metadata.text import clean_line
from apps.repository.models.sets import SEPARATOR, lineage
from apps.transfer.matching import key_of


class FolderFeed(Feed):
    def events(self) -> Events:
        root = Path(self.source.address)
        files, outside = files_in(root, self.source.files)
        wanted = self.source.set_titles.keys()
        for spec in wanted:
            if not (root / spec.replace(SEPARATOR, "/")).is_dir() and not any(
                spec in lineage(each) for specs in files.values() for each in specs
            ):
                raise Failure(f"The folder has no subfolder for the set '{spec}'.")
        files = {
            path: specs
            for path, specs in sorted(files.items())
            if not wanted or any(wanted & set(lineage(spec)) for spec in specs)
        }
        digest = hashlib.sha256()
        for path, specs in files.items():
            digest.update(ascii((path, sorted(specs), signature_of(root / path))).encode())
        if digest.hexdigest() == self.source.signature:
            yield Finished(signature=self.source.signature)
            return
        yield from (Remark(f"The link {each} was not followed.") for each in outside)
        yield Reached(None, len(files))
        for path, specs in files.items():
            yield from self._file(root, path, tuple(sorted(specs - {""})))
        yield Finished(signature=digest.hexdigest(), whole_since_run=self.run_id)

    def _file(self, root: Path, path: str, specs: tuple[str, ...]) -> Events:
        """A lone record is known by its file's path, and one of several by its own id as well."""
        whole = Envelope(_legible(path), set_specs=specs)
        known = Identities(self.source, whole.identifier)
        try:
            with (root / path).open("rb") as file:
                changed = datetime.datetime.fromtimestamp(
                    os.fstat(file.fileno()).st_mtime, datetime.UTC
                )
                whole = structs.replace(whole, datestamp=written(changed))
                items = open_records(file, self.settings).items
                records = (each for each in items if not isinstance(each, Remark))
                first = list(itertools.islice(records, 2))
                is_whole = True
                for found in _keyed(whole, itertools.chain(first, records)):
                    if len(first) == 1 and found.envelope.identifier not in known:
                        name = found.item.source_id or Path(whole.identifier).stem
                        found = Found(whole, found.item, specs, name=name)
                    yield from known.settle(found)
                    if isinstance(found.item, BadEntry):
                        is_whole &= len(first) > 1 and bool(found.item.source_id)
                yield from known.rest()
                if not is_whole:
                    yield Spared(whole.identifier)
        except (UnreadableFile, OSError) as error:
            cause = error.strerror if isinstance(error, OSError) else error
            yield Found(whole, BadEntry(Position(1), str(cause)))
            yield Spared(whole.identifier)


def _keyed(whole: Envelope, items: Iterator[Entry | BadEntry | Gone]) -> Iterator[Found]:
    used: dict[str, int] = defaultdict(int)
    for item in items:
        if isinstance(item, Entry):
            key = key_of(item, item.record.fingerprint()).strip()
        else:
            key = item.source_id or f"record {item.position.number}"
        used[key] += 1
        identifier = f"{whole.identifier}{WITHIN}{key}" + f"~{used[key]}" * (used[key] > 1)
        name = item.source_id or f"{Path(whole.identifier).stem}-{item.position.number}"
        yield Found(structs.replace(whole, identifier=identifier), item, whole.set_specs, name=name)


def files_in(root: Path, pattern: str) -> tuple[dict[str, set[str]], list[str]]:
    """The specs of each file's sets, by its real path within; and the links that lead out."""
    found, outside = defaultdict(set), []
    chosen = re.compile(pattern, re.IGNORECASE)

    def fail(error: OSError) -> None:
        raise Failure(
            f"The folder {_legible(str(error.filename))} cannot be read: {error.strerror}."
        )

    for folder, folders, names in os.walk(root, onerror=fail):
        here = "" if Path(folder) == root else Path(folder).relative_to(root).as_posix()
        folders[:] = [each for each in folders if not each.startswith(".")]
        outside += [posixpath.join(here, f) for f in folders if Path(folder, f).is_symlink()]
        for path in (posixpath.join(here, name) for name in names if not name.startswith(".")):
            if not chosen.search(path):
                continue
            real = Path(os.path.realpath(root / path))
            if real.is_relative_to(root) and real.is_file():
                spec = _legible(here).replace(SEPARATOR, " ").replace("/", SEPARATOR)
                found[real.relative_to(root).as_posix()].add(spec)
            else:
                outside.append(path)
    return found, list(map(_legible, outside))


def signature_of(path: Path) -> str:
    try:
        facts = path.stat()
    except OSError:
        return ""
    return f"{facts.st_size} {facts.st_mtime_ns} {facts.st_ctime_ns}"


def _legible(path: str) -> str:
    return clean_line(os.fsencode(path).decode("utf-8", "backslashreplace"))
