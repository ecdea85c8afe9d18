from collections.abc import Collection, Mapping

from apps.core.bulk import copy_in
from apps.registry.actors import Actor
from apps.repository import changelog
from apps.repository.models import Change, Duplicate


def mark_duplicates(
    actor: Actor, among: Collection[int], shown: Mapping[int, int], changed: Collection[int]
) -> None:
    """Of `among`, exactly those in `shown` become duplicates, each of the document it names.

    A document is indexed with its duplicates, and so again when one of them has `changed`.
    """
    actor.must_administer()
    with changelog.writing(actor) as log:
        rows = Duplicate.objects.filter(document__id__any=among)
        before = dict(rows.values_list("document", "shown"))
        moved = {pk for pk in before.keys() | shown.keys() if before.get(pk) != shown.get(pk)}
        if moved:
            Duplicate.objects.filter(document__id__any=moved).delete()
            new = [{"document_id": pk, "shown_id": shown[pk]} for pk in moved & shown.keys()]
            copy_in(Duplicate, new)
        touched = moved.union(changed)
        standing = {each[pk] for each in (before, shown) for pk in touched & each.keys()}
        for pk in sorted(moved | standing):
            log.add(pk, Change.Kind.REFRESHED)
