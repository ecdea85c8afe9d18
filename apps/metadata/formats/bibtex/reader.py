import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

from bibtexparser.middlewares.names import (
    parse_single_name_into_parts,
    split_multiple_persons_names,
)

from apps.metadata.attachments import ADDRESS, attachment_at
from apps.metadata.building import Builder
from apps.metadata.decoding import TextStream
from apps.metadata.fields import Field, named
from apps.metadata.formats.bibtex import syntax
from apps.metadata.formats.bibtex.latex import to_text
from apps.metadata.formats.texts import Block, entry_from
from apps.metadata.names import read_name, split_names
from apps.metadata.reading import Attachment, Item, Remark
from apps.metadata.record import Name
from apps.metadata.text import clean_line, without_emphasis
from apps.metadata.written_dates import month_number

CONTENT_TYPE = "application/x-bibtex"
MAX_STRINGS_SIZE = 64 * 1024 * 1024
FIELDS = named(
    {
        Field.TITLE: "title",
        Field.SUBTITLE: "subtitle",
        Field.ALTERNATIVE_TITLE: "origtitle titleaddon",
        Field.TYPE: "entrysubtype type",
        Field.ISSUED: "date year",
        Field.ACCESSED: "urldate",
        Field.LANGUAGE: "language langid",
        Field.ABSTRACT: "abstract",
        Field.SUBJECT: "keywords keyword",
        Field.CONTAINER: "journaltitle journal booktitle maintitle eventtitle",
        Field.SERIES: "series",
        Field.EDITION: "edition",
        Field.VOLUME: "volume",
        Field.ISSUE: "issue",
        Field.NUMBER: "number eid",
        Field.PAGES: "pages",
        Field.PUBLISHER: "publisher school institution organization",
        Field.PLACE: "address location city",
        Field.DOI: "doi",
        Field.URL: "url",
        Field.ISBN: "isbn",
        Field.ISSN: "issn",
        Field.PMID: "pmid",
        Field.RIGHTS: "copyright rights",
        Field.NOTE: "note addendum howpublished",
    }
)
_ROLES = {"author": None, "editor": "editor", "translator": "translator"}
_ROLES |= {"bookauthor": "container-author", "editora": "", "holder": "holder"}
_VERBATIM = ("doi", "url", "eprint", "file", "pdf")
_TYPES = {
    **dict.fromkeys(("inproceedings", "conference"), "paper-conference"),
    **dict.fromkeys(("incollection", "inbook", "suppbook", "suppcollection"), "chapter"),
    **dict.fromkeys(("collection", "mvcollection", "bookinbook", "reference"), "book"),
    **dict.fromkeys(("electronic", "www"), "webpage"),
    "techreport": "report",
    "booklet": "pamphlet",
    "inreference": "entry",
    "misc": "",
    "phdthesis": "Doctoral thesis",
    "mastersthesis": "Master’s thesis",
    "manual": "report",
}
_DEGREES = ("phdthesis", "mastersthesis")
_TYPE_KEYS = {"phdthesis": "Doctoral thesis", "mathesis": "Master’s thesis"}
_TYPE_KEYS |= {"techreport": "Technical report", "resreport": "Research report"}
_PARTS = ("inproceedings", "conference", "incollection", "inbook", "inreference", "suppbook")
_NEVER_PARENTS = ("article", *_PARTS)


@dataclass
class _File:
    """What its entries may refer to."""

    strings: dict[str, str] = field(default_factory=dict)
    parents: dict[str, dict[str, str]] = field(default_factory=dict)
    awaited: set[str] = field(default_factory=set)
    size: int = 0  # of the strings


def read(stream: TextStream) -> Iterator[Item]:
    file, numbers, waiting = _File(), itertools.count(1), []
    for block in _each_entry(stream, file):
        if isinstance(block, Remark):
            yield block
            continue
        number = next(numbers)
        if keys := re.findall(r"(?i)\b(?:crossref|xdata)\s*=\W*([^\s,{}\"]*)", block.text):
            file.awaited.update(map(str.lower, keys))  # a parent usually comes later
            waiting.append((block, number))
        else:
            yield entry_from(stream, block, number, CONTENT_TYPE, partial(_built, file))
    for block, number in waiting:
        yield entry_from(stream, block, number, CONTENT_TYPE, partial(_built, file))


def _each_entry(stream: TextStream, file: _File) -> Iterator[Block | Remark]:
    for whole in syntax.entry_blocks(stream.lines()):
        line, text = whole
        while start := syntax.FIRST_LINE.match(text):  # several may share a line
            kind, end = start[1].lower(), len(text)
            if kind == "comment" and syntax.START.search(text, start.end()):
                yield Remark(f"The entry inside the @comment at line {line} was left out.")
            if kind in ("comment", "preamble"):
                break
            try:
                end = syntax.parse(Block(line, text), file.strings).end
                _remember(file, syntax.parse(Block(line, stream.repair(text)[0]), file.strings))
            except ValueError as error:
                if kind in ("string", "xdata"):
                    yield Remark(f"The @{kind} at line {line} was left out. {error}")
            if kind not in ("string", "xdata"):
                yield Block(line, text[:end])
            line, text = line + text.count("\n", 0, end), text[end:]


def _remember(file: _File, entry: syntax.Parsed) -> None:
    if entry.kind == "string":
        file.size += sum(len(value) for _, value in entry.fields)
        if file.size > MAX_STRINGS_SIZE:
            raise ValueError("The file's strings grow to over 64 MB.")
        file.strings.update(entry.fields)
    elif entry.kind not in _NEVER_PARENTS or entry.key.lower() in file.awaited:
        file.parents.setdefault(entry.key.lower(), dict(entry.fields))


def _built(file: _File, block: Block) -> Builder:
    entry, builder = syntax.parse(block, file.strings), Builder("bibtex")
    builder.put(Field.ID, entry.key)
    builder.warnings += [
        f"The abbreviation '{word}' is not defined in the file." for word in entry.undefined
    ]
    fields = _with_inherited(entry, file, builder)
    given = dict(fields)
    if entry.kind not in _NEVER_PARENTS and given.get("title") in (None, given.get("booktitle")):
        fields = [("title" if name == "booktitle" else name, value) for name, value in fields]
    is_retyped = "type" in given and entry.kind in _DEGREES
    builder.put(Field.TYPE, "thesis" if is_retyped else _TYPES.get(entry.kind, entry.kind))
    values = []
    for name, value in fields:
        if name in _ROLES:
            _put_names(builder, value, _ROLES[name])
        elif name in ("file", "pdf"):
            builder.attachments += _attachments(value)
        elif name == "eprint" and (
            archive := given.get("eprinttype") or given.get("archiveprefix")
        ):
            builder.add_identifier(value, to_text(archive))
        elif not _is_said_elsewhere(name, given):
            values += [(name, each, "") for each in _values(name, value, given)]
    is_in_a_journal = entry.kind == "article" and "issue" not in given
    builder.put_named(values, FIELDS | ({"number": Field.ISSUE} if is_in_a_journal else {}))
    return builder


def _with_inherited(entry: syntax.Parsed, file: _File, builder: Builder) -> list[tuple[str, str]]:
    fields = [(n, v) for n, v in entry.fields if v.strip() and n not in ("crossref", "xdata")]
    keys = (k for n, v in entry.fields if n in ("crossref", "xdata") for k in v.split(","))
    for key in filter(None, map(str.strip, keys)):
        parent, own = dict(file.parents.get(key.lower(), {})), dict(fields)
        if not parent:
            builder.warnings.append(f"It refers to the entry '{key}', which is not in the file.")
            builder.keep("crossref", key)
        if "title" in own and "title" in parent:
            whole = ": ".join(filter(None, (parent.pop("title"), parent.pop("subtitle", ""))))
            parent.setdefault("journal" if entry.kind == "article" else "booktitle", whole)
        not_handed_down = ("abstract", "annotation", "doi", "url", "file", "keywords", "note")
        fields += [(n, v) for n, v in parent.items() if n not in own and n not in not_handed_down]
    return fields


def _is_said_elsewhere(name: str, given: dict[str, str]) -> bool:
    if name in ("month", "day"):
        return "date" in given or "-" in _year(given)
    return name in ("eprinttype", "archiveprefix") and "eprint" in given


def _values(name: str, value: str, given: dict[str, str]) -> list[str]:
    if name in _VERBATIM:
        bare = re.sub(r"\\url|[{}\\]", "", value)
        return re.split(rf"[;,]?\s+(?={ADDRESS.pattern})", bare) if name == "url" else [bare]
    if name in ("keywords", "keyword"):
        if "unique-id" in given:  # Web of Science puts braces round every value
            value = value.strip().removeprefix("{").removesuffix("}")
        return [
            to_text(each)
            for each in max(
                _split(value, ";"), _split(value, ","), key=lambda parts: len(parts) > 1
            )
        ]
    if name in ("isbn", "issn", "language", "langid"):
        names = to_text(value).replace(" and ", ",").replace("–", "-")
        return re.split(
            "[,;]",
            re.sub(
                r"\blang(?=[a-z]{4})|\bn(?=german)", "", re.sub("american|british", "en", names)
            ),
        )
    if name == "year":
        return [_year(given)]
    if name == "pages":
        return [re.sub(r" ?[-–—]+ ?", "-", to_text(value))]
    return [
        _TYPE_KEYS.get(value, to_text(value))
        if name == "type"
        else without_emphasis(to_text(value))
    ]


def _split(value: str, separator: str) -> list[str]:
    """But not inside braces."""
    parts, depth = [""], 0
    for piece in re.split(rf"([{{}}{separator}])", value):
        depth += {"{": 1, "}": -1}.get(piece, 0)
        if piece == separator and depth <= 0:
            parts.append("")
        else:
            parts[-1] += piece
    return parts


def _year(given: dict[str, str]) -> str:
    """With the month and the day, where they can be read."""
    year, month = to_text(given.get("year", "")).strip(), to_text(given.get("month", ""))
    numbers = [month_number(word) for word in re.findall(r"[^\W\d_]+", month) or [month]]
    if not (re.fullmatch(r"\d{4}", year) and numbers[0]):
        return year
    days = re.findall(r"\d+", given.get("day", "" if month.strip().isdigit() else month))
    return "-".join([year, str(numbers[0]), *(days if len(days) == 1 else [])])


def _put_names(builder: Builder, value: str, role: str | None) -> None:
    for written in split_multiple_persons_names(" ".join(value.split())):
        if (written := written.strip(" ,")) in ("others", "et al."):
            continue
        # Three commas are more than one name can have.
        for each in split_names(written) if written.count(",") > 2 else [written]:
            builder.add_name(_name(each), role)


def _name(written: str) -> Name:
    parts = parse_single_name_into_parts(written, strict=False)
    family, given, suffix = (
        clean_line(to_text(" ".join(words)))
        for words in (parts.von + parts.last, parts.first, parts.jr)
    )
    is_braced = len(parts.last) == 1 and re.match(r"\{(?!\\)", written) and written.endswith("}")
    if is_braced and not given:
        return Name(organisation=family)
    if "," not in written:
        # Few people know that an organisation needs braces, or `Jr.` commas.
        plain = read_name(clean_line(to_text(written)))
        if plain.organisation or plain.suffix or family.endswith("."):
            return plain
    elif len(parts.first) == 1 and re.fullmatch(r"[JS]r\.?|II+", given) and " " in written:
        return read_name(clean_line(to_text(written)))
    return Name(family, given, suffix)


def _attachments(value: str) -> Iterator[Attachment]:
    """A path, or `description:path:type` as JabRef, Mendeley and Zotero write it."""
    value = value.replace("$\\backslash$", "\\").replace("{\\_}", "_").replace("\\_", "_")
    for each in re.split(r"(?<!\\);", value):
        parts = [each] if ADDRESS.match(each.strip()) else re.split(r"(?<!\\):", each)
        place = ":".join(parts[1:-1]) if len(parts) > 2 else each
        if place := clean_line(re.sub(r"\\([\\:;])", r"\1", place)):
            yield attachment_at(place)
