"""A program that copies the PDF on its standard input, without what says who made it.

The copy is written afresh, so earlier revisions inside the file go too. Pages are not changed.
"""

import re
import sys
from collections.abc import Iterator
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Name, Object, Pdf, Stream

PROPERTIES = (
    *("/Metadata", "/PieceInfo", "/LastModified", "/SpiderInfo", "/CreatorInfo", "/User", "/OPI"),
    *("/PTEX.FileName", "/PTEX.InfoDict"),  # of a figure that pdfTeX included
    "/URI",  # a link hides its address, which is often an author's own page or mail
    *("/EmbeddedFiles", "/AF", "/FS", "/EF", "/XFA", "/JavaScript", "/Perms", "/DSS"),
)
OF_COMMENTS = ("/T", "/M", "/CreationDate", "/NM")
_LOCAL_PATH = re.compile(r"\\|^file:|/(?:home|Users)/", re.IGNORECASE)
_JPEG_NOTES = (0xE1, 0xED, 0xFE)  # EXIF and XMP, IPTC, and comments


def clean(pdf: Pdf) -> None:
    for key in set(pdf.trailer.keys()) - {"/Root", "/Size"}:
        del pdf.trailer[key]
    for holder in _dictionaries(pdf):
        for key in set(holder.keys()).intersection(_telling(holder)):
            del holder[key]
        if isinstance(holder, Stream) and holder.get("/Filter") in (
            Name.DCTDecode,
            [Name.DCTDecode],
        ):
            coding: Any = {"filter": holder.Filter, "decode_parms": holder.get("/DecodeParms")}
            holder.write(_bare_jpeg(holder.read_raw_bytes()), **coding)


def strings_in(pdf: Pdf) -> Iterator[str]:
    """What it says outside its pages: bookmarks, comments and the like."""
    for holder in _dictionaries(pdf):
        yield from (
            str(value) for _key, value in holder.items() if isinstance(value, pikepdf.String)
        )


def _telling(holder: Object) -> Iterator[str]:
    yield from PROPERTIES
    if "/Rect" in holder and holder.get("/Subtype") != Name.Widget:
        yield from OF_COMMENTS
    if holder.get("/FT") == Name.Sig:
        yield from ("/V", "/AP")
    if holder.get("/S") in (Name.Launch, Name.GoToR):
        yield from ("/F", "/Win")
    if _LOCAL_PATH.search(str(holder.get("/Alt", ""))):  # as Word describes a picture
        yield "/Alt"


def _dictionaries(pdf: Pdf) -> Iterator[Object]:
    waiting = list(pdf.objects)
    while waiting:
        held = waiting.pop()
        if isinstance(held, Dictionary | Stream):
            yield held
            inside = [held[key] for key in held.keys()]  # noqa: SIM118 (a stream has no iterator)
        else:
            inside = list(held) if isinstance(held, Array) else []
        waiting += [each for each in inside if isinstance(each, Object) and not each.is_indirect]


def _bare_jpeg(data: bytes) -> bytes:
    kept, place = [data[:2]], 2
    while data[place : place + 1] == b"\xff" and data[place + 1 : place + 2] not in b"\xda\xff":
        end = place + 2 + int.from_bytes(data[place + 2 : place + 4])
        if data[place + 1] not in _JPEG_NOTES:
            kept.append(data[place:end])
        place = end
    return b"".join([*kept, data[place:]])


if __name__ == "__main__":
    try:
        with pikepdf.open(sys.stdin.buffer) as opened:
            if sys.argv[1:] == ["strings"]:
                sys.stdout.buffer.write("\n".join(strings_in(opened)).encode(errors="replace"))
            else:
                clean(opened)
                opened.save(sys.stdout.buffer, deterministic_id=True, fix_metadata_version=False)
    except pikepdf.PasswordError:
        sys.exit("It needs a password.")
    except pikepdf.PdfError:
        sys.exit("It is damaged.")
