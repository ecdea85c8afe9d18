"""A program that prints the text of the PDF on its standard input.

It is a process of its own, so that no file can crash, stall or bloat the worker.
"""

import resource
import sys
from contextlib import closing, suppress

import pypdfium2

MEMORY_BYTES = 2 * 1024**3
# PDFium puts one of these where a word was hyphenated at the end of a line.
JOINED = str.maketrans("", "", "\x02\ufffe")


def main(max_characters: int) -> None:
    with suppress(ValueError):  # macOS has no such limit
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
    try:
        for page in pypdfium2.PdfDocument(sys.stdin.buffer):
            with closing(page), closing(page.get_textpage()) as characters:
                text = characters.get_text_range().translate(JOINED)
            sys.stdout.buffer.write(f"{text}\n".encode(errors="ignore"))
            max_characters -= len(text)
            if max_characters < 0:
                return
    except pypdfium2.PdfiumError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main(int(sys.argv[1]))
