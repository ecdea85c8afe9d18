"""A record as a row, under headings that the reader knows."""

import csv
import io
import re
from collections.abc import Iterable

from apps.metadata.formats.dublin_core.simple import licence_texts
from apps.metadata.identifiers import labelled
from apps.metadata.names import marked
from apps.metadata.record import Record, Text
from apps.metadata.types import TYPES

ADDED_COLUMN = "field:"  # and the key of a field that the library has added
_ROLES = {"Editors": "editor", "Translators": "translator", "Advisors": "advisor"}
_SCHEMES = {"DOI": "doi", "URL": "url", "ISBN": "isbn", "ISSN": "issn"}
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def cells_of(record: Record) -> dict[str, str]:
    others = (each for each in record.identifiers if each.scheme not in _SCHEMES.values())
    return {
        "Title": record.title,
        "Other title": _first(record.alternative_titles),
        "Authors": several(map(marked, record.creators)),
        **{
            heading: several(marked(each) for each in record.contributors if each.role == role)
            for heading, role in _ROLES.items()
        },
        "Contributors": several(
            marked(n) for n in record.contributors if n.role not in _ROLES.values()
        ),
        "Date": str(record.issued or ""),
        "Type": TYPES.get(record.type, record.type),
        "Genre": record.genre,
        "Published in": record.container,
        "Volume": record.volume,
        "Issue": record.issue,
        "Number": record.number,
        "Pages": record.pages,
        "Series": record.series,
        "Edition": record.edition,
        "Publisher": record.publisher,
        "Place": record.place,
        "Language": several(record.languages),
        "Subjects": several(each.value for each in record.subjects),
        "Abstract": _first(record.abstracts),
        **{
            heading: several(each.value for each in record.identifiers if each.scheme == scheme)
            for heading, scheme in _SCHEMES.items()
        },
        "Other identifiers": several(map(labelled, others)),
        "Licence": several(licence_texts(record)),
        "Terms of use": _first(record.rights),
        "Notes": "\n".join(each.value for each in record.notes),
    }


def added_cells(record: Record, keys: Iterable[str]) -> dict[str, str]:
    return {
        ADDED_COLUMN + key: "\n".join(e.value for e in record.added if e.key == key) for key in keys
    }


def _first(texts: tuple[Text, ...]) -> str:
    return texts[0].value if texts else ""


def several(values: Iterable[str]) -> str:
    listed = list(values)
    if any(re.search(r"[;|]|\^\^", each) for each in listed):
        return "||".join(listed) + "||" * (len(listed) == 1)
    return "; ".join(listed)


def line_of(cells: Iterable[object]) -> str:
    """An apostrophe keeps a spreadsheet from running a cell as a formula."""
    texts = ("" if cell is None else str(cell) for cell in cells)
    line = io.StringIO()
    csv.writer(line).writerow(f"'{text}" if _FORMULA.match(text) else text for text in texts)
    return line.getvalue()
