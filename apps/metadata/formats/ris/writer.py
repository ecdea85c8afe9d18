from apps.metadata.formats.ris.types import IN_A_CONTAINER, WRITTEN_TYPES
from apps.metadata.formats.serving import page_ends
from apps.metadata.holding import Holding
from apps.metadata.identifiers import web_address
from apps.metadata.names import read_name
from apps.metadata.record import Name, Record
from apps.metadata.types import TYPES

_ROLES = {"editor": "ED", "translator": "A4"}
_IDENTIFIERS = {"doi": "DO", "isbn": "SN", "issn": "SN"}


def write(record: Record, holding: Holding, key: str) -> str:
    (first, last), date = page_ends(record), record.issued
    is_whole = record.type in WRITTEN_TYPES.keys() - IN_A_CONTAINER
    links = [web_address(each) for each in record.identifiers if each.scheme not in _IDENTIFIERS]
    values = [
        ("TY", WRITTEN_TYPES.get(record.type, "GEN")),
        ("ID", key),
        ("TI", record.title),
        *(("TT", text.value) for text in record.titles[1:] + record.alternative_titles),
        *(("AU", _name(name)) for name in record.creators),
        *(
            (_ROLES.get(name.role, "A2" if record.type == "book" else "A3"), _name(name))
            for name in record.contributors
        ),
        ("M3", "" if record.type in WRITTEN_TYPES else TYPES.get(record.type, "")),
        ("M3", record.genre),
        ("PY", str(date)[: 4 if date.year and date.year > 0 else None] if date else ""),
        (
            "DA",
            f"{date.year:04}/{date.month:02}/{f'{date.day:02}' if date.day else ''}/"
            if date and date.month and (date.year or 0) > 0
            else "",
        ),
        ("JF" if is_whole else "T2", record.container),
        ("T3", record.series),
        ("ET", record.edition),
        ("VL", record.volume),
        ("CP" if is_whole else "IS", record.issue),
        ("IS" if is_whole else "C7", record.number),
        ("SP", first),
        ("EP", last),
        ("PB", record.publisher),
        ("CY", record.place),
        *(("LA", language) for language in record.languages),
        *(("AB", text.value) for text in record.abstracts),
        *(("KW", subject.value) for subject in record.subjects),
        *(
            (_IDENTIFIERS[i.scheme], i.value)
            for i in record.identifiers
            if i.scheme in _IDENTIFIERS
        ),
        *(("UR", link) for link in list(filter(None, links)) or [holding.citable_url]),
        *(("N1", text.value) for text in record.all_notes),
    ]
    # Indented, so that no paragraph can pass for a tag.
    lines = [f"{tag}  - {text}".replace("\n", "\r\n\r\n      ") for tag, text in values if text]
    return "\r\n".join([*lines, "ER  - ", "", ""])


def _name(name: Name) -> str:
    """A final comma keeps the name of an organisation from being turned round."""
    text = name.organisation
    return (
        name.inverted
        if not text or (read_name(text).organisation == text and "," in text)
        else f"{text},"
    )
