"""The index on disk: one writer, and readers in any number of processes."""

import shutil
from contextlib import suppress
from pathlib import Path

import tantivy

from apps.index.analysis import PLAIN_WORDS, STEMS
from apps.index.engine.interface import IndexUnavailable

WRITER_HEAP_BYTES = 128_000_000

_searchers: dict[Path, tuple[bytes, tantivy.Searcher]] = {}


def create(path: Path, schema: tantivy.Schema) -> None:
    shutil.rmtree(path, ignore_errors=True)
    path.mkdir(mode=0o700, parents=True, exist_ok=True)
    tantivy.Index(schema, str(path))


def open_index(path: Path) -> tantivy.Index:
    try:
        index = tantivy.Index.open(str(path))
        index.config_reader("manual")
    except (ValueError, OSError) as error:
        raise IndexUnavailable(str(error)) from error
    index.register_tokenizer("stems", STEMS)
    index.register_tokenizer("plain", PLAIN_WORDS)
    return index


def open_writer(path: Path) -> tantivy.IndexWriter:
    return open_index(path).writer(WRITER_HEAP_BYTES, num_threads=1)


def latest_searcher(path: Path) -> tantivy.Searcher:
    """One that sees the last commit. Tantivy's own reloading polls, and so can lag."""
    try:
        with suppress(IndexUnavailable):  # once, for the folder may just have been replaced
            return _searcher(path, (path / "meta.json").read_bytes())
        return _searcher(path, (path / "meta.json").read_bytes())
    except OSError as error:
        raise IndexUnavailable(str(error)) from error


def _searcher(path: Path, commit: bytes) -> tantivy.Searcher:
    known = _searchers.get(path)
    if known is None or known[0] != commit:
        known = _searchers[path] = (commit, open_index(path).searcher())
        for gone in [each for each in list(_searchers) if not each.exists()]:
            _searchers.pop(gone, None)  # or its files would go on taking room
    return known[1]
