"""The words in a stored file."""

import codecs
import subprocess
import sys
import unicodedata
from collections.abc import Callable
from typing import IO

from apps.metadata.text import clean_line
from apps.repository.files import store
from apps.repository.files.naming import PDF

MAX_CHARACTERS = 5_000_000  # some 2,000 pages
TIMEOUT_SECONDS = 120


class UnreadableText(Exception):
    pass


def _pdf(file: IO[bytes]) -> str:
    command = [sys.executable, "-P", "-m", "apps.repository.files.pdf_reader", str(MAX_CHARACTERS)]
    try:
        reader = subprocess.run(command, stdin=file, capture_output=True, timeout=TIMEOUT_SECONDS)
    except subprocess.TimeoutExpired:
        raise UnreadableText(f"Reading it took over {TIMEOUT_SECONDS} seconds.") from None
    if reader.returncode:
        cause = reader.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise UnreadableText(cause or "The PDF reader crashed on it.")
    return reader.stdout.decode()


def _plain(file: IO[bytes]) -> str:
    data = file.read(4 * MAX_CHARACTERS)
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    try:
        # Incremental, because the limit may have cut the last character in half.
        return codecs.getincrementaldecoder("utf-8")().decode(data)
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


READERS: dict[str, Callable[[IO[bytes]], str]] = {
    PDF: _pdf,
    "text/csv": _plain,
    "text/markdown": _plain,
    "text/plain": _plain,
}


def read_text(sha256: str, content_type: str) -> str:
    with store.open_file(sha256) as file:
        text = READERS[content_type](file)
    # NFKC turns ligatures and full-width forms into the letters that people type.
    return clean_line(unicodedata.normalize("NFKC", text[:MAX_CHARACTERS]))
