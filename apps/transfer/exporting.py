"""Exports, which are written as they are sent, a few hundred records at a time."""

import itertools
from collections.abc import Iterable, Iterator, Sequence

from django.http import HttpResponse, StreamingHttpResponse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from msgspec import structs

from apps.core.errors import Invalid, NotFound
from apps.metadata.formats.exports import ALIASES, CSV, EXPORTS, ExportFormat, as_export
from apps.metadata.formats.spreadsheets.headings import OWN_COLUMNS
from apps.metadata.formats.spreadsheets.writer import added_cells, line_of, several
from apps.metadata.record import Record
from apps.registry.actors import Actor
from apps.repository.access import PUBLIC
from apps.repository.actions.batches import sets_of
from apps.repository.models import AddedField, Set, Version
from apps.repository.queries.documents import catalogue
from apps.repository.queries.formats import format_named, library_formats
from apps.repository.queries.holdings import holding_of, holdings_of

BATCH = 500


def export_format(name: str) -> ExportFormat:
    wanted = ALIASES.get(name.lower(), name.lower())
    if found := next((each for each in EXPORTS if each.name == wanted), None):
        return found
    if served := format_named(name):
        return as_export(served)
    others = [
        each
        for each in library_formats().served
        if ALIASES.get(each, each) not in {e.name for e in EXPORTS}
    ]
    names = ", ".join([*(each.name for each in EXPORTS), *others])
    raise Invalid(
        _("There is no format '%(name)s'. There are: %(names)s.") % {"name": name, "names": names}
    )


def _shown(actor: Actor, authority_id: int, record: Record) -> Record:
    """Fields that an import did not use are on no page, and may be meant for nobody else."""
    return (
        record
        if not record.extras or actor.manages(authority_id)
        else structs.replace(record, extras=())
    )


def _added_keys(chosen: ExportFormat) -> list[str]:
    """In a spreadsheet, each field that the library has added is a column."""
    return list(AddedField.objects.values_list("key", flat=True)) if chosen is CSV else []


def _widened(line: str, cells: Sequence[object]) -> str:
    return f"{line.removesuffix(chr(13) + chr(10))},{line_of(cells)}" if cells else line


class Export:
    """Of those documents that the actor may read, in the order given."""

    def __init__(self, actor: Actor, ids: Iterable[int], chosen: ExportFormat, site: str) -> None:
        self._actor, self._ids, self._format, self._site = actor, iter(ids), chosen, site
        self._is_editable = chosen is CSV and actor.is_librarian
        self._added = _added_keys(chosen)
        self._keys: set[str] = set()
        self.left_out: list[str] = []  # each handle, with why the format cannot have it
        self.not_public = 0

    def __iter__(self) -> Iterator[str]:
        chosen, is_first = self._format, True
        headings = [
            *added_cells(Record(), self._added),
            *OWN_COLUMNS[: None if self._is_editable else 0],
        ]
        yield _widened(chosen.opening, headings)
        while batch := list(itertools.islice(self._ids, BATCH)):
            if written := list(self._written(batch)):
                yield ("" if is_first else chosen.joint) + chosen.joint.join(written)
                is_first = False
        if self.left_out:
            yield f"<!-- Left out, for lack of what the format needs: {len(self.left_out)} -->\n"
        yield chosen.closing

    def _written(self, ids: list[int]) -> Iterator[str]:
        columns = (
            "pk",
            "handle",
            "authority_id",
            "revision",
            "readers",
            "current",
            "current__record",
        )
        rows = {
            row[0]: row for row in catalogue(self._actor).filter(id__any=ids).values_list(*columns)
        }
        holdings = holdings_of({row[5]: row[1] for row in rows.values()}, self._site)
        sets = sets_of(ids) if self._is_editable else {}
        specs = dict(Set.objects.values_list("pk", "spec")) if sets else {}
        for pk, handle, authority_id, revision, readers, version, record in (
            rows[n] for n in ids if n in rows
        ):
            assert record is not None
            if lack := self._format.xml and self._format.xml.lack_in(record):
                self.left_out.append(f"{handle}: {lack}")
                continue
            holding = holdings[version]
            # BibTeX drops an entry whose key it has seen, in any letter case.
            key = handle if holding.name.lower() in self._keys else holding.name
            self._keys.add(key.lower())
            self.not_public += PUBLIC not in readers
            text = self._format.write(_shown(self._actor, authority_id, record), holding, key)
            own = (several(sorted(specs[each] for each in sets.get(pk, ()))), handle, revision)
            added = added_cells(record, self._added).values()
            yield _widened(text, [*added, *(own if self._is_editable else ())])

    def response(self, name: str) -> StreamingHttpResponse:
        chunks = itertools.chain([_mark(self._format)], self)
        return StreamingHttpResponse(
            (each.encode() for each in chunks), headers=_headers(self._format, name)
        )


def one_record(actor: Actor, version: Version, chosen: ExportFormat, site: str) -> HttpResponse:
    if not version.record.title:
        raise NotFound(_("The record of that version was deleted."))
    if lack := chosen.xml and chosen.xml.lack_in(version.record):
        raise NotFound(
            _("This record is not offered as %(name)s: %(lack)s.")
            % {"name": chosen.label, "lack": lack}
        )
    holding = holding_of(version, site)
    text = chosen.alone(_shown(actor, version.document.authority_id, version.record), holding)
    if added := added_cells(version.record, _added_keys(chosen)):
        text = _widened(chosen.opening, list(added)) + _widened(
            text.removeprefix(chosen.opening), list(added.values())
        )
    return HttpResponse(_mark(chosen) + text, headers=_headers(chosen, holding.name))


def _mark(chosen: ExportFormat) -> str:
    return "\ufeff" if chosen is CSV else ""  # without it Excel takes UTF-8 for its own code page


def _headers(chosen: ExportFormat, name: str) -> dict[str, str]:
    return {
        "Content-Type": f"{chosen.content_type}; charset=utf-8",
        "Content-Disposition": content_disposition_header(True, f"{name}.{chosen.suffix}") or "",
        "X-Robots-Tag": "noindex",
    }
