"""The files that a record names, and who may read them."""

import dataclasses
import datetime
import re
from collections.abc import Iterable, Sequence
from urllib.parse import unquote

from apps.metadata.reading import Attachment
from apps.metadata.record import Record
from apps.metadata.restrictions import restriction_in

ADDRESS = re.compile(r"(?:https?|ftp)://[^\s/]+", re.IGNORECASE)
_SEPARATOR = re.compile(r"\|\||;(?!\S*=)|,\s+(?=(?:https?|ftp)://)")
# Names of fields that have no place in a record, and yet must not be passed over.
_ABOUT_EMBARGO = re.compile(r"embargo|lift.?date", re.IGNORECASE)
_ABOUT_ACCESS = re.compile(
    r"access.?(rights?|level|status|type)|[:.]access$|restrict|security|visibility", re.IGNORECASE
)


def attachments_in(text: str) -> list[Attachment]:
    """Paths or addresses, as a list."""
    return [attachment_at(each.strip()) for each in _SEPARATOR.split(text) if each.strip()]


def attachment_at(place: str, label: str = "", content_type: str = "") -> Attachment:
    if ADDRESS.match(place):
        return Attachment((), place.replace(" ", "%20"), label, content_type)
    if place.startswith(("file://", "internal-pdf://")):
        place = unquote(place.partition("://")[2])
    return Attachment((place,), "", label, content_type)


def restricted(
    files: Iterable[Attachment],
    record: Record,
    warnings: list[str],
    access: Sequence[str] = (),
    embargo: Sequence[str] = (),
) -> tuple[Attachment, ...]:
    """Under whatever the record says of access, in any field. Adds to the warnings."""
    access, embargo = list(access), list(embargo)
    for extra in record.extras:
        if _ABOUT_EMBARGO.search(extra.name):
            embargo.append(extra.value)
        elif _ABOUT_ACCESS.search(extra.name):
            access.append(extra.value)
    # A past date of availability says nothing: DSpace gives one to every item, even a closed one.
    today = datetime.datetime.now(datetime.UTC).date().isoformat()
    coming = (str(each.date) for each in record.events if each.kind == "available")
    embargo += [day for day in coming if day[:4].isdigit() and day > today]
    common, doubts = restriction_in(access, embargo)
    warnings += doubts
    return tuple(
        dataclasses.replace(each, restriction=each.restriction.together_with(common))
        for each in files
    )
