"""Undoing a run. What somebody has changed since is left as it is, and named."""

from collections.abc import Callable, Sequence

from django.utils.translation import gettext as _
from msgspec import structs

from apps.core.bulk import update_from
from apps.metadata.record import Record
from apps.registry.actors import Actor
from apps.repository import actions as repository
from apps.repository import changelog
from apps.repository.actions.batches import sets_of
from apps.repository.models import Change, Document, Set, Version, View
from apps.transfer.models import Effect, Provenance, Reversal, Run
from apps.transfer.report import Problem, Severity

BATCH = 1000


def undo(actor: Actor, run: Run, on_batch: Callable[[float, list[Problem]], None]) -> None:
    """Interrupted, it goes on where it was. `on_batch` is called inside each transaction."""
    made, effects = Provenance.objects.filter(run_id=run.pk), run.effects.order_by("-pk")
    total, done = max(made.count() + effects.count(), 1), 0
    while True:
        with changelog.writing(actor):
            if some := list(effects[:BATCH]):
                left, count = _reverse(actor, some), len(some)
                Effect.objects.filter(id__any=[each.pk for each in some]).delete()
            elif ids := list(made.values_list("pk", flat=True)[:BATCH]):
                left, count = _retract(actor, ids), len(ids)
            else:
                return
            done += count
            message = _("It was changed afterwards, so it was left as it is.")
            handles = Document.objects.filter(id__any=left).values_list("handle", flat=True)
            on_batch(
                done / total,
                [Problem(Severity.WARNING, run.name, message, id=each) for each in handles],
            )


def _records(ids: Sequence[int]) -> dict[int, Record]:
    rows = Document.objects.published().filter(id__any=ids).values_list("pk", "current__record")
    return {pk: record for pk, record in rows if record}


def _retract(actor: Actor, ids: list[int]) -> set[int]:
    """Returns those that stay."""
    corrections = Change.objects.filter(document__id__any=ids, replaced_record__isnull=False)
    first = dict(corrections.order_by("-pk").values_list("document", "replaced_record"))
    now = _records(list(first))
    later = Version.objects.filter(document__id__any=ids, number__gt=1, withdrawn_at=None)
    edited = {pk for pk in now if now[pk] != first[pk]} | set(
        later.values_list("document", flat=True)
    )
    gone = repository.retract_all(
        actor, set(ids) - edited, _("The import that added it was undone.")
    )
    Provenance.objects.filter(document__id__any=gone).update(fingerprint="", terms=None)
    Provenance.objects.filter(document__id__any=ids).update(run_id=None)
    return set(ids) - gone


def _reverse(actor: Actor, effects: Sequence[Effect]) -> set[int]:
    """Returns those that could not be put back wholly."""
    reversals: dict[int, Reversal] = {each.document_id: each.reversal for each in effects}
    left = {pk for pk, each in reversals.items() if not _reverse_files(actor, pk, each)}
    now, corrections = _records(list(reversals)), []
    for pk, each in reversals.items():
        if each.record and pk in now and now[pk].fingerprint() == each.new_record:
            corrections.append(repository.Correction(pk, each.record))
        elif each.record and now.get(pk) != each.record:
            left.add(pk)
    repository.correct_all(actor, corrections)
    moved = sets_of([pk for pk, each in reversals.items() if each.sets_added or each.sets_removed])
    existing = set(Set.objects.values_list("pk", flat=True)) if moved else set()
    repository.change_sets_of(
        actor,
        {
            pk: (sets - set(reversals[pk].sets_added) | set(reversals[pk].sets_removed)) & existing
            for pk, sets in moved.items()
        },
    )
    sources = ((pk, each.provenance) for pk, each in reversals.items() if pk not in left)
    update_from(
        Provenance,
        [{"document_id": pk, "fingerprint": s[0], "terms": s[1]} for pk, s in sources if s],
    )
    return left


def _reverse_files(actor: Actor, pk: int, reversal: Reversal) -> bool:
    if not (reversal.version_added or reversal.versions_withdrawn or reversal.accesses):
        return True
    document, is_whole = Document.objects.get(pk=pk), True
    if reversal.version_added:
        added = document.versions.get(number=reversal.version_added)
        corrections = document.changes.filter(kind=Change.Kind.CORRECTED, at__gt=added.created_at)
        is_whole = document.current == added and not corrections.exists()
        if is_whole:
            repository.withdraw(
                actor, document, _("The import that added it was undone."), nosave=True
            )
    for number in reversal.versions_withdrawn:
        repository.reinstate(actor, document, number)
    for view_id, (before, after) in reversal.accesses.items():
        view = View.objects.filter(pk=view_id).first()
        if (view or document).access != after.as_of_today():
            is_whole = False
        elif view:
            repository.change_terms(
                actor, document, view, structs.replace(view.terms, access=before)
            )
        elif not view_id:
            repository.change_access(actor, document, before)
    return is_whole
