"""Classic entry types, with BibLaTeX's fields where those have none. Both programs read it."""

import re
from collections.abc import Iterable

from apps.metadata.formats.bibtex.latex import from_text
from apps.metadata.holding import Holding
from apps.metadata.record import Name, Record
from apps.metadata.types import TYPES

_KINDS = {
    "article-journal": "article",
    "book": "book",
    "chapter": "incollection",
    "manuscript": "unpublished",
    "pamphlet": "booklet",
    "paper-conference": "inproceedings",
    "report": "techreport",
    "thesis": "phdthesis",
}
_PUBLISHERS = {"techreport": "institution", "phdthesis": "school"}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


def write(record: Record, holding: Holding, key: str) -> str:
    kind, date = _KINDS.get(record.type, "misc"), record.issued
    is_article, has_year = kind == "article", bool(date and date.year and date.year > 0)
    texts = {
        "origtitle": next((each.value for each in record.alternative_titles), ""),
        "entrysubtype": TYPES.get(record.type, "") if kind == "misc" else "",
        # Without it, the entry type would claim a doctorate.
        "type": record.genre or (TYPES["thesis"] if kind == "phdthesis" else ""),
        "year": str(date)[: 4 if has_year else None] if date else "",
        "date": str(date) if date and has_year and (date.day or date.end) else "",
        "journal" if is_article else "booktitle": record.container,
        "series": record.series,
        "edition": record.edition,
        "volume": record.volume,
        "number" if is_article else "issue": record.issue,
        "eid" if is_article else "number": record.number,
        _PUBLISHERS.get(kind, "publisher"): record.publisher,
        "address": record.place,
        "language": " and ".join(record.languages),
        **{scheme: ", ".join(_of(record, scheme)) for scheme in ("isbn", "issn", "pmid")},
        "abstract": record.abstracts[0].value if record.abstracts else "",
        "note": "\n".join(each.value for each in record.all_notes),
        "copyright": "\n".join(each.value for each in record.rights),
    }
    fields = {
        "title": _with_capitals_kept(from_text(record.title)),
        "author": _names(record.creators),
        **{
            role: _names(each for each in record.contributors if each.role == role)
            for role in ("editor", "translator")
        },
        **{name: from_text(text) for name, text in texts.items()},
        "pages": re.sub(r"(?<=\w)[-–](?=\w)", "--", from_text(record.pages)),
        "keywords": ", ".join(_braced(each.value, "[,;]") for each in record.subjects),
        "doi": _verbatim(record.doi),
        "url": _verbatim(next(iter(_of(record, "url")), holding.citable_url)),
    }
    lines = [f"  {name} = {{{value}}}" for name, value in fields.items() if value]
    if date and date.month and has_year:
        lines.append(f"  month = {_MONTHS[date.month - 1]}")
    return f"@{kind}{{{key},\n" + ",\n".join(lines) + "\n}\n\n"


def _of(record: Record, scheme: str) -> list[str]:
    return [each.value for each in record.identifiers if each.scheme == scheme]


def _verbatim(text: str) -> str:
    return text.replace("\\", "%5C").replace("{", "%7B").replace("}", "%7D")


def _with_capitals_kept(title: str) -> str:
    """Styles put a title in lower case, and would do so with `DNA` too."""
    return re.sub(r"(?<![\\\w])[A-Za-z0-9]+[A-Z][A-Za-z0-9]*", r"{\g<0>}", title)


def _braced(text: str, pattern: str) -> str:
    return f"{{{from_text(text)}}}" if re.search(pattern, text) else from_text(text)


def _names(names: Iterable[Name]) -> str:
    def written(name: Name) -> str:
        if name.organisation or not name.given or not name.family:
            return _braced(str(name), r"." if name.organisation else r"[\s,]")
        parts = filter(None, (name.family, name.suffix, name.given))
        return ", ".join(_braced(part, r"(?i),|\band\b") for part in parts)

    return " and ".join(map(written, names))
