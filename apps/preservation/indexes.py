"""Comparing this node's indexes with the database."""

import logging
import time
from collections.abc import Iterator
from pathlib import Path

from django.conf import settings

from apps.core.counting import counted
from apps.index import follower
from apps.index.copies import Copy, following
from apps.index.engine import IndexUnavailable
from apps.index.engine.filters import every
from apps.index.search_indexes import shared_out
from apps.meta.queries import the_map
from apps.repository.access import PUBLIC
from apps.repository.models import Change, Document, Duplicate

logger = logging.getLogger(__name__)

SECONDS_BETWEEN, BATCH, MOST_NAMED = 86_400, 2000, 10


def in_use() -> list[Copy]:
    return [follower.OWN, *following(the_map())]


def faults_of(copy: Copy) -> Iterator[str]:
    """To lag is no fault: what has changed since its cursor is left out."""
    name = f"The index of {copy.instance.name}" if copy.instance else "The index"
    with follower.held_still(copy) as reached:
        if reached is None:
            if Change.objects.exists():
                yield f"{name} is missing, or cannot be opened."
            return
        if files := copy.engine.damaged_files():
            yield f"{name} has damaged files: {', '.join(files[:MOST_NAMED])}."
            return
        try:
            held = copy.engine.numbers(every([]), "number")
            shown = set(copy.engine.numbers(every([("readers__exact", PUBLIC)]), "number"))
        except (IndexUnavailable, ValueError) as error:
            yield f"{name} cannot be read: {error}"
            return
    wanted = _to_be_held(copy)
    public = set(Document.objects.filter(readers__contains=[PUBLIC]).values_list("pk", flat=True))
    later = Change.objects.filter(pk__gt=reached.cursor.position).values_list("document", flat=True)
    changed, present = set(later), set(held)
    for words, ids in (
        ("lacks", wanted - present),
        ("has, and should not have,", present - wanted),
        ("has the wrong readers for", (shown ^ public) & present & wanted),
    ):
        if ids := ids - changed:
            named = Document.objects.filter(id__any=sorted(ids)[:MOST_NAMED])
            handles = ", ".join(named.values_list("handle", flat=True))
            yield f"{name} {words} {counted(len(ids), 'document')}, such as: {handles}"
    if len(held) != len(present):
        yield f"{name} has some documents twice."


def _to_be_held(copy: Copy) -> set[int]:
    ids = Document.objects.published().exclude(pk__in=Duplicate.objects.values("document"))
    found = list(ids.values_list("pk", flat=True))
    if copy.instance is None:
        return set(found)
    batches = (set(found[start : start + BATCH]) for start in range(0, len(found), BATCH))
    return {each.pk for batch in batches for each in shared_out(batch, copy)[0]}


def check_due() -> None:
    """Daily. An index holds nothing of its own, so one that is wrong is simply made again."""
    mark = Path(f"{settings.INDEX_FOLDER}.checked")
    is_due = mark.exists() and time.time() - mark.stat().st_mtime > SECONDS_BETWEEN
    if is_due or not mark.exists():
        mark.touch()
    for copy in in_use() if is_due else ():
        if faults := list(faults_of(copy)):
            logger.error("%s It is being rebuilt.", " ".join(faults))
            follower.rebuild(copy=copy)
