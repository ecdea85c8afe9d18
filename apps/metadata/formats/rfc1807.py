"""RFC 1807 bibliographic records, as Dienst kept them in `.bib` files."""

import re

from apps.metadata.formats.fields import record_from
from apps.metadata.record import Record, Text

_FIELD = re.compile(r"^[ \t]*([A-Za-z_-]+)::", re.MULTILINE)
MEANINGS = {
    "title": "title",
    "author": "creator",
    "corp-author": "organisation",
    "organization": "publisher",
    "type": "type",
    "date": "issued",
    "entry": "available",
    "abstract": "abstract",
    "locabstract": "abstract",
    "keyword": "subject",
    "cr-category": "subject",
    "language": "language",
    "series": "series",
    "notes": "note",
    "copyright": "rights",
    "other_access": "identifier",
}


def read(text: str) -> Record:
    _, *pieces = _FIELD.split(re.sub(r"\r\n?", "\n", text))
    values = [
        # A value wraps over lines, and only a blank line ends a paragraph.
        (name.lower(), Text("\n".join(" ".join(p.split()) for p in re.split(r"\n\s*\n", value))))
        for name, value in zip(pieces[::2], pieces[1::2], strict=True)
        if name.lower() not in ("bib-version", "end")
    ]
    return record_from(values, MEANINGS, "rfc1807")
