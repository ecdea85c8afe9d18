"""The words in a stored file."""

import functools
import unicodedata
from collections.abc import Callable
from typing import IO

from apps.metadata.captions import SRT, VTT, Cue, read_cues
from apps.metadata.decoding import decode_text
from apps.metadata.text import clean_line
from apps.repository.conversion.limits import PDF_TOOL, output_of
from apps.repository.files import store
from apps.repository.files.naming import PDF

MAX_CHARACTERS = 5_000_000  # some 2,000 pages
TIMEOUT_SECONDS = 120


def _pdf(file: IO[bytes]) -> str:
    with output_of([*PDF_TOOL, "text", str(MAX_CHARACTERS)], file, TIMEOUT_SECONDS) as output:
        return _plain(output)


def _plain(file: IO[bytes]) -> str:
    return decode_text(file.read(4 * MAX_CHARACTERS))


def _captions(file: IO[bytes]) -> str:
    return " ".join(cue.text for cue in read_cues(_plain(file)))


@functools.lru_cache(maxsize=32)
def cues_in(sha256: str) -> list[Cue]:
    with store.open_file(sha256) as file:
        return read_cues(_plain(file))


READERS: dict[str, Callable[[IO[bytes]], str]] = {
    PDF: _pdf,
    SRT: _captions,
    VTT: _captions,
    "text/csv": _plain,
    "text/markdown": _plain,
    "text/plain": _plain,
}


def read_text(sha256: str, content_type: str) -> str:
    with store.open_file(sha256) as file:
        text = READERS[content_type](file)
    # NFKC turns ligatures and full-width forms into the letters that people type.
    return clean_line(unicodedata.normalize("NFKC", text[:MAX_CHARACTERS]))
