"""Changing documents that are there already, and noting how each change can be reversed."""

import itertools
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

import msgspec
from django.utils.translation import gettext as _
from msgspec import structs

from apps.core.bulk import copy_in, update_from
from apps.metadata.reading import Entry
from apps.registry.actors import Actor
from apps.repository import actions as repository
from apps.repository.access import OPEN, Access, strictest
from apps.repository.drafts import Draft, DraftView, Withdrawal, walk
from apps.repository.models import Document, View
from apps.repository.queries.structure import draft_views_of
from apps.transfer.attaching import THE_RECORD, content_of, filename_of, terms_of
from apps.transfer.models import Effect, Provenance, Reversal


class Updates:
    """Within one transaction."""

    def __init__(self, actor: Actor, run_id: int | None, stores: bool = True) -> None:
        """Without `stores`, new files are not in the store, and their version is only counted."""
        self._actor, self._run_id, self._stores = actor, run_id, stores
        self._reversals: dict[int, Reversal] = defaultdict(Reversal)

    @property
    def changed(self) -> set[int]:
        return set(self._reversals)

    def correct(self, corrections: Sequence[repository.Correction]) -> None:
        replaced = repository.correct_all(self._actor, corrections) if corrections else {}
        for pk, record, _source in corrections:
            if pk in replaced:
                reversal = self._reversals[pk]
                reversal.record, reversal.new_record = replaced[pk], record.fingerprint()

    def change_sets(self, wanted: Mapping[int, Collection[int]]) -> None:
        for pk, before in (
            repository.change_sets_of(self._actor, wanted) if wanted else {}
        ).items():
            self._reversals[pk].sets_added = tuple(set(wanted[pk]) - before)
            self._reversals[pk].sets_removed = tuple(before - set(wanted[pk]))

    def withdraw(self, document: Document) -> None:
        numbers = document.versions.filter(withdrawn_at=None).values_list("number", flat=True)
        self._reversals[document.pk].versions_withdrawn = tuple(numbers)
        repository.carry_out(self._actor, document, Withdrawal(_("Its source has deleted it.")))

    def renew_files(
        self, known: Provenance, entry: Entry, views: Sequence[DraftView], access: Access
    ) -> None:
        """Only what the source has changed since the last import: a librarian's changes stay."""
        said, terms = known.terms or {}, terms_of(views, access)
        due = [view for view in views if said.get(content_of(view)) != terms[content_of(view)]]
        if not due and said.get(THE_RECORD) == terms.get(THE_RECORD):
            return
        document = Document.objects.select_related("current").get(pk=known.pk)
        assert document.current is not None
        if (
            said.get(THE_RECORD) != terms.get(THE_RECORD)
            and document.access != access.as_of_today()
        ):
            self._reversals[known.pk].accesses[0] = (document.access, access.as_of_today())
            repository.change_access(self._actor, document, access)
        for view in due:
            content = content_of(view)
            self._renew_access(document, content, view.access, may_widen=content in said)
        current = draft_views_of(document.current)
        held = {m.uri for v in walk(current) for m in v.manifestations}
        held |= {upload.sha256 for upload in Draft(entry.record, current).uploads}
        if new := [view for view in due if content_of(view) not in held]:
            self._reversals[known.pk].version_added = document.versions.latest("number").number + 1
            is_edited = known.fingerprint == entry.record.fingerprint()  # then its edits stay
            record = document.current.record if is_edited else entry.record
            draft = Draft(record, _with(current, new, said), comment=_("Files from an import"))
            if self._stores:
                repository.add_version(self._actor, document, draft, entry.source)

    def close_files(self, pk: int, contents: Sequence[str], access: Access) -> None:
        for content in contents:
            self._renew_access(Document.objects.get(pk=pk), content, access, may_widen=False)

    def _renew_access(
        self, document: Document, content: str, said: Access, may_widen: bool
    ) -> None:
        """In every version, or an earlier one would still give the file away."""
        views = View.objects.filter(version__document=document)
        holders = views.filter(manifestations__uri=content) | views.filter(
            manifestations__items__file=content
        )
        for view in holders.distinct():
            access = (said if may_widen else strictest([view.access, said])).as_of_today()
            if access != view.access:
                self._reversals[document.pk].accesses[view.pk] = (view.access, access)
                repository.change_terms(
                    self._actor, document, view, structs.replace(view.terms, access=access)
                )

    def note_sources(self, taken: Sequence[tuple[Provenance, str, dict[str, str]]]) -> None:
        """Each with the fingerprint and the terms that were imported now."""
        rows = []
        for known, fingerprint, terms in taken:
            if known.fingerprint:  # it was not merely found by its handle
                self._reversals[known.pk].provenance = (known.fingerprint, known.terms)
                kept = {key: said for key, said in (known.terms or {}).items() if key != THE_RECORD}
                rows.append(
                    {
                        "document_id": known.pk,
                        "fingerprint": fingerprint,
                        "terms": kept | terms or None,
                    }
                )
        update_from(Provenance, rows)

    def save(self) -> None:
        rows = (
            {
                "run_id": self._run_id,
                "document_id": pk,
                "reversal": msgspec.json.encode(each).decode(),
            }
            for pk, each in self._reversals.items()
        )
        copy_in(Effect, list(rows) if self._run_id else [])


def _with(
    current: Sequence[DraftView], new: Sequence[DraftView], said: Mapping[str, str]
) -> tuple[DraftView, ...]:
    """A file replaces the one of its name, and no file is dropped."""
    views = {view.name: view for view in current}
    names = (name for n in itertools.count(1) if (name := f"body{n if n > 1 else ''}") not in views)
    for view in new:
        old = next(
            (
                v
                for v in current
                if filename_of(v) == filename_of(view) and not v.parts and views[v.name] is v
            ),
            None,
        )
        if old is None:
            view = structs.replace(view, name=next(names))
        else:
            # What a librarian has closed, or the source has not said anew, stays closed.
            is_as_imported = said.get(content_of(old)) == terms_of([old], OPEN)[content_of(old)]
            access = view.access if is_as_imported else strictest([old.access, view.access])
            view = structs.replace(old, access=access, manifestations=view.manifestations)
        views[view.name] = view
    return tuple(views.values())
