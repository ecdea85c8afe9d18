import re
from collections.abc import Iterator

from apps.metadata.attachments import ADDRESS
from apps.metadata.building import Builder
from apps.metadata.decoding import TextStream
from apps.metadata.fields import Field, named
from apps.metadata.formats.ris.types import CONTENT_TYPE, IN_A_CONTAINER, READ_TYPES
from apps.metadata.formats.texts import Block, blocks, entry_from
from apps.metadata.identifiers import standard_number
from apps.metadata.reading import Item
from apps.metadata.text import clean_line, without_emphasis

FIRST_LINE = re.compile(r"^[ \t\xa0]*TY[ \xa0]{1,3}[-–]", re.MULTILINE)
# Text that was copied from a page or a letter has other spaces and dashes.
_TAG = re.compile(r"([A-Z][A-Z0-9])[ \xa0]{1,3}[-–](?:[ \t\xa0]|$)(.*)")
_LISTS = ("KW", "SN", "UR", "L1", "L4", "AU", "A1", "A2", "A3", "A4", "DB")  # EndNote: one a line
_NUMBERS = re.compile(r"[;,]\s|\s(?=\d{4}-\d{3}[\dX]\b)|(?<=[\dX])\s(?=\d[\d-]{8,15}[\dX]\b)")
_PARAGRAPHS = ("AB", "N1", "N2")
FIELDS = named(
    {
        Field.ID: "ID",
        Field.TITLE: "TI T1",
        Field.ALTERNATIVE_TITLE: "TT OP",
        Field.CREATOR: "AU A1",
        Field.EDITOR: "ED A2",
        Field.TRANSLATOR: "A4",
        Field.CONTRIBUTOR: "A3",
        Field.TYPE: "M3",
        Field.ISSUED: "PY Y1 DA",
        Field.ACCESSED: "Y2",
        Field.LANGUAGE: "LA",
        Field.ABSTRACT: "AB N2",
        Field.SUBJECT: "KW",
        Field.CONTAINER: "JF T2 BT JO JA J2 J1",
        Field.SERIES: "T3",
        Field.EDITION: "ET",
        Field.VOLUME: "VL",
        Field.ISSUE: "IS CP",
        Field.NUMBER: "C7",
        Field.FIRST_PAGE: "SP",
        Field.LAST_PAGE: "EP",
        Field.PUBLISHER: "PB PU",
        Field.PLACE: "CY PP PI",
        Field.DOI: "DO",
        Field.URL: "UR L2",
        Field.NOTE: "N1",
        Field.FILE: "L1 L4",
    }
)
# What the type changes.
_OF_A_WHOLE = {"T2": Field.SERIES, "BT": Field.TITLE, "IS": Field.NUMBER}
_OF_A_BOOK = {"A2": Field.CONTRIBUTOR, "A3": Field.EDITOR}  # A2 edits its series
_OF_A_THESIS = _OF_A_WHOLE | {"T2": Field.SUBTITLE, "A2": Field.ADVISOR, "A3": Field.ADVISOR}


def read(stream: TextStream) -> Iterator[Item]:
    has_ended = True

    def begins(line: str) -> bool:
        nonlocal has_ended
        tag = match[1] if (match := _TAG.match(line.strip())) else ""
        # An indented line is part of a value, unless a record has just ended.
        is_first = bool(tag) and tag != "ER" and (has_ended or line.startswith("TY"))
        has_ended = (has_ended and not is_first) or (line.startswith("ER") and tag == "ER")
        return is_first

    # A page that was pasted may be indented as a whole.
    for number, block in enumerate(blocks(_dedented(stream.lines()), begins), start=1):
        yield entry_from(stream, block, number, CONTENT_TYPE, _built)


def _dedented(lines: Iterator[str]) -> Iterator[str]:
    indent = None
    for line in lines:
        if indent is None and FIRST_LINE.match(line):
            indent = line[: line.index("TY")]
        yield line.removeprefix(indent or "")


def _tagged(text: str) -> tuple[list[list[str]], bool]:
    """Each tag with its value, and whether the record has its end."""
    values: list[list[str]] = []
    for line in text.split("\n"):
        if match := _TAG.match(line if values else line.strip()):
            if match[1] == "ER":
                return values, True
            values.append([match[1], match[2].strip()])
        elif values[-1][0] in _LISTS and line[:1].strip():
            values.append([values[-1][0], line.strip()])
        else:
            tag, before = values[-1]
            # Lines wrap anywhere, but are indented only to begin a paragraph or a list's rest.
            is_break = not line.strip() or before.endswith((".", "?", "!", "\n"))
            values[-1][1] += ("\n" if tag in _PARAGRAPHS and is_break else " ") + line.strip()
    return values, False


def _built(block: Block) -> Builder:
    builder, (values, has_end) = Builder("ris"), _tagged(without_emphasis(block.text))
    if not has_end:
        builder.warnings.append("It has no ER line, and so may be cut short.")
    code = next((clean_line(value).upper() for tag, value in values if tag == "TY"), "")
    builder.put(Field.TYPE, kind := READ_TYPES.get(code, code))
    is_part = kind in IN_A_CONTAINER or code not in READ_TYPES
    fields = FIELDS | ({} if is_part else _OF_A_THESIS if kind == "thesis" else _OF_A_WHOLE)
    fields |= _OF_A_BOOK if code == "BOOK" else {}
    years = [value[:4] for tag, value in values if tag in ("PY", "Y1") and value[:4].isdigit()]
    plain = []
    for tag, value in ((tag, value.strip()) for tag, value in values if tag != "TY"):
        if tag == "SN":
            _put_numbers(builder, value, kind)
        elif tag in ("UR", "L2"):
            plain += [(tag, each, "") for each in re.split(rf"[; ]+(?={ADDRESS.pattern})", value)]
        elif fields.get(tag) in (Field.ISSUED, Field.ACCESSED):
            plain.append((tag, _date(value, years[0] if years else ""), ""))
        else:
            plain.append((tag, value, ""))
    builder.put_named(plain, fields)
    return builder


def _put_numbers(builder: Builder, value: str, kind: str) -> None:
    for text in filter(None, map(clean_line, _NUMBERS.split(value))):
        number = standard_number(text)
        if number.scheme == "id" and kind == "report":
            builder.put(Field.NUMBER, text)
        else:
            builder.identifiers.append(number)


def _date(text: str, year: str) -> str:
    """`2024/05//spring`, or the `SEP 22` that Web of Science gives beside the year."""
    if slashed := re.fullmatch(r"(\d{4})/(\d*)/(\d*)/(.*)", text):
        return f"{slashed[4]} {slashed[1]}" if slashed[4].isalpha() else text[: slashed.end(3)]
    return text if re.search(r"\d{4}", text) or not text else f"{text} {year}"
