"""A program for the PDF on its standard input. It imports nothing of Django, and starts quickly."""

import io
import json
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import closing
from typing import Any

import pypdfium2

from apps.repository.conversion.statuses import NO_SUCH_PAGES
from apps.repository.conversion.title_page import propose

# PDFium puts one of these where a word was hyphenated at the end of a line.
_BREAK = re.compile("[\x02\ufffe](.?)")


def text(pdf: Any, max_characters: str = "1000000000") -> None:
    left = int(max_characters)
    for page in _pages(pdf):
        with closing(page.get_textpage()) as characters:
            found = _BREAK.sub(_joined, characters.get_text_range()).replace("\r\n", "\n")
        if found.strip():
            sys.stdout.buffer.write(f"{found}\n\n".encode(errors="ignore"))
        if (left := left - len(found)) < 0:
            return


def pages(pdf: Any, folder: str, pixels: str) -> None:
    for number, page in enumerate(_pages(pdf), start=1):
        _picture(page, int(pixels)).save(f"{folder}/{number}.jpg", quality=80)


def thumbnail(pdf: Any, pixels: str) -> None:
    _picture(pdf[0], int(pixels)).save(sys.stdout.buffer, "JPEG", quality=85)


def ocr(pdf: Any, languages: str) -> None:
    for page in _pages(pdf):
        picture = io.BytesIO()
        _picture(page, 3300).convert("L").save(picture, "PPM")  # about 300 dpi for A4
        command = ["tesseract", "stdin", "stdout", "-l", languages]
        if subprocess.run(command, input=picture.getvalue()).returncode:
            sys.exit(f"Tesseract failed. Are the languages '{languages}' installed?")


def cut(pdf: Any, first: str, last: str) -> None:
    if not 1 <= int(first) <= int(last) <= len(pdf):
        sys.stderr.write(f"It has pages 1 to {len(pdf)}.")
        sys.exit(NO_SUCH_PAGES)
    part = pypdfium2.PdfDocument.new()
    part.import_pages(pdf, list(range(int(first) - 1, int(last))))
    part.save(sys.stdout.buffer)


def describe(pdf: Any) -> None:
    sys.stdout.write(json.dumps(propose(pdf)))


def _joined(found: re.Match[str]) -> str:
    """Before a capital, the hyphen belongs to the word: Callison-Burch."""
    return f"-{found[1]}" if found[1].isupper() else found[1]


def _pages(pdf: Any) -> Iterator[Any]:
    for page in pdf:
        with closing(page):
            yield page


def _picture(page: Any, longer_side: int) -> Any:
    return page.render(scale=longer_side / max(page.get_size())).to_pil().convert("RGB")


JOBS: dict[str, Callable[..., None]] = {
    job.__name__: job for job in (text, pages, thumbnail, ocr, cut, describe)
}

if __name__ == "__main__":
    try:
        JOBS[sys.argv[1]](pypdfium2.PdfDocument(sys.stdin.buffer), *sys.argv[2:])
    except pypdfium2.PdfiumError as error:
        sys.exit(str(error))
