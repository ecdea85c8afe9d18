"""The files that a record names, and who may read them."""

import dataclasses
import datetime
import re
from collections.abc import Iterable, Sequence
from urllib.parse import unquote

from apps.metadata.reading import Attachment, Entry
from apps.metadata.record import Extra, Record
from apps.metadata.restrictions import (
    CLOSED,
    Restriction,
    is_access_term,
    is_denial,
    restriction_in,
    speaks_of_closure,
)
from apps.metadata.written_dates import read_date

ADDRESS = re.compile(r"(?:https?|ftp)://[^\s/]+", re.IGNORECASE)
_SEPARATOR = re.compile(r"\|\||;(?!\S*=)|,\s+(?=(?:https?|ftp)://)")
# Names of fields that have no place in a record, and yet must not be passed over.
_ABOUT_EMBARGO = re.compile(r"embargo|lift.?date", re.IGNORECASE)
_ABOUT_ACCESS = re.compile(
    r"access.?(rights?|level|status|type|condition)|(^|[:.])access$|restrict|security|visibility",
    re.IGNORECASE,
)
_ABOUT_RELEASE = re.compile(r"availab|release", re.IGNORECASE)
_FLAG = re.compile(
    r"(?<=:)(?:is.?)?(?:(?P<shown>public|discoverable)|private|hidden|suppress\w*|confidential)$",
    re.IGNORECASE,
)
LONGEST_STATUS = 60  # a longer text that speaks of closure is likelier about something else


def attachments_in(text: str) -> list[Attachment]:
    """Paths or addresses, as a list."""
    return [attachment_at(each.strip()) for each in _SEPARATOR.split(text) if each.strip()]


def attachment_at(place: str, label: str = "", content_type: str = "") -> Attachment:
    if ADDRESS.match(place):
        return Attachment((), place.replace(" ", "%20"), label, content_type)
    if place.startswith(("file://", "internal-pdf://")):
        place = unquote(place.partition("://")[2])
    return Attachment((place,), "", label, content_type)


def guarded(entry: Entry, access: Sequence[str] = (), embargo: Sequence[str] = ()) -> Entry:
    """It and its files under whatever the record says of access, in any field."""
    record = entry.record
    if record.extras and (flag := hiding_field(record.extras)):
        cause = f"Its field '{flag}' hides it, so only librarians may see it."
        entry = dataclasses.replace(entry, restriction=CLOSED, warnings=(*entry.warnings, cause))
    if not (entry.attachments or access or embargo):
        return entry
    common, doubts = _restriction_of_files(record, access, embargo)
    files = tuple(
        dataclasses.replace(each, restriction=each.restriction.together_with(common))
        for each in entry.attachments
    )
    warnings = tuple(dict.fromkeys((*entry.warnings, *doubts))) if files else entry.warnings
    return dataclasses.replace(
        entry, warnings=warnings, attachments=files, restriction_of_files=common
    )


def _restriction_of_files(
    record: Record, access: Sequence[str], embargo: Sequence[str]
) -> tuple[Restriction, list[str]]:
    access, embargo = list(access), list(embargo)
    access += [
        t.value for t in record.rights if is_access_term(t.value) or speaks_of_closure(t.value)
    ]
    dates = [str(each.date) for each in record.events if each.kind == "available"]
    for name, value in ((each.name.partition(":")[2], each.value) for each in record.extras):
        if name == "full_text_status":  # EPrints' summary of what each file says for itself
            continue
        if _ABOUT_EMBARGO.search(name):
            embargo.append(value)
        elif _ABOUT_ACCESS.search(name) or (
            len(value) < LONGEST_STATUS and speaks_of_closure(value)
        ):
            access.append(value)
        elif _ABOUT_RELEASE.search(name):
            dates.append(value)
    # A past date of availability says nothing: DSpace gives one to every item, even a closed one.
    return restriction_in(access, [*embargo, *filter(_may_lie_ahead, dates)])


def _may_lie_ahead(text: str) -> bool:
    today = datetime.datetime.now(datetime.UTC).date()
    try:
        date = read_date(text)
    except ValueError:
        return any(int(year) >= today.year for year in re.findall(r"(?<![\d.])[0-9]{4,5}\b", text))
    return (date.year or 0, date.month or 0, date.day or 0) > (today.year, today.month, today.day)


def hiding_field(extras: Iterable[Extra]) -> str:
    """The name of one by which the source keeps the whole record from the public, if any."""
    for extra in extras:
        if flag := _FLAG.search(extra.name):
            is_yes = extra.value.lower() in ("1", "yes", "y", "true", "x", flag[0].lower())
            if is_denial(extra.value) if flag["shown"] else is_yes:
                return extra.name.partition(":")[2]
    return ""
