"""What a request would change in the document as it is now."""

import difflib
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _
from msgspec import Struct, structs

from apps.libmgt import outline
from apps.libmgt.merging import draft_to_publish
from apps.libmgt.models import Request
from apps.metadata.dates import Date
from apps.metadata.record import Record
from apps.repository.drafts import DraftView
from apps.repository.forms.access import terms_in_words
from apps.repository.queries.documents import find_version
from apps.repository.queries.structure import draft_views_of

MAX_WORDS_COMPARED = 2000


@dataclass(frozen=True)
class Difference:
    label: str
    pieces: list[tuple[str, str]]  # ("same", "removed" or "added", and the text)


def differences(request: Request) -> list[Difference]:
    if request.document is None or request.withdrawal:
        return []
    last, draft = find_version(request.document), draft_to_publish(request)
    before, after = dict(_fields(last.record)), dict(_fields(draft.record))
    if request.has_files:
        before |= _parts(draft_views_of(last))
        after |= _parts(draft.views)
    return [
        Difference(label, list(_compared(before.get(label, ""), after.get(label, ""))))
        for label in before | after
        if before.get(label, "") != after.get(label, "")
    ]


def _fields(record: Record) -> Iterator[tuple[str, str]]:
    labels = {
        "titles": _("Title"),
        "creators": _("Authors"),
        "issued": _("Date"),
        "abstracts": _("Abstract"),
        "container": _("Published in"),
        "rights": _("Terms of use"),
    }
    for name, value in structs.asdict(record).items():
        if name != "added":
            yield labels.get(name, name.replace("_", " ").capitalize()), _text(value)
    for key, label in {each.key: each.label or each.key for each in record.added}.items():
        yield label, "; ".join(each.value for each in record.added if each.key == key)


def _text(value: Any) -> str:
    if isinstance(value, tuple):
        return "; ".join(map(_text, value))
    if isinstance(value, Struct) and not isinstance(value, Date):
        return ", ".join(filter(None, map(_text, structs.astuple(value))))
    return str(value or "")


def _parts(views: tuple[DraftView, ...]) -> dict[str, str]:
    found = {}
    for path, view in outline.entries(views):
        files = [
            f"{u.filename} ({u.size:,} bytes, {u.sha256[:8]})"
            for m in view.manifestations
            for u in m.files
        ]
        links = [each.uri for each in view.manifestations] + [_text(view.reference)]
        about = outline.description_of(view)
        facts = [view.display, *files, *links, _text(about), terms_in_words(view.terms)]
        found[_("Part %s") % " › ".join(path)] = " · ".join(filter(None, facts))
    return {
        **found,
        _("Order of parts"): ", ".join(";".join(p) for p, __ in outline.entries(views)),
    }


def _compared(before: str, after: str) -> Iterator[tuple[str, str]]:
    old, new = (re.findall(r"\S+\s*", text) for text in (before, after))
    if max(len(old), len(new)) > MAX_WORDS_COMPARED:
        old, new = [before], [after]
    matcher = difflib.SequenceMatcher(
        None, [w.strip() for w in old], [w.strip() for w in new], autojunk=False
    )
    for operation, start, end, new_start, new_end in matcher.get_opcodes():
        if operation != "equal" and end > start:
            yield "removed", "".join(old[start:end])
        if new_end > new_start:
            yield "same" if operation == "equal" else "added", "".join(new[new_start:new_end])
