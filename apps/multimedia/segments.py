"""Dividing a published recording into segments. Each is a view with a record of its own."""

import itertools
from collections.abc import Sequence

from django.db.models import ProtectedError, Q
from django.utils.translation import gettext as _

from apps.core.errors import Conflict, Invalid
from apps.libmgt.outline import described
from apps.metadata.times import Interval, clock
from apps.multimedia.playback import Playable, Segment
from apps.registry.actors import Actor
from apps.repository.access import OPEN
from apps.repository.actions.revising import revising
from apps.repository.actions.views import create_views
from apps.repository.drafts import DraftView
from apps.repository.models import Change, View
from apps.repository.models.structure import PATH_SEPARATOR
from apps.repository.rules import check_record

MOST_SEGMENTS = 500


def proposed(playable: Playable) -> list[Segment]:
    """One for each scene that was detected."""
    cuts = [each.seconds for each in playable.facts.key_frames if each.is_cut] or [0]
    ends = [*cuts[1:], playable.facts.seconds or None]
    scenes = enumerate(map(Interval, cuts, ends), start=1)
    return [Segment(each, _("Scene %d") % number) for number, each in scenes]


def set_segments(
    actor: Actor, playable: Playable, segments: Sequence[Segment], revision: int | None = None
) -> None:
    """They replace those that it has, and follow its readers."""
    view, length = playable.part.view, playable.facts.seconds
    if len(segments) > MOST_SEGMENTS:
        raise Invalid(_("A recording has at most %d segments.") % MOST_SEGMENTS)
    for each in segments:
        if each.record:
            check_record(each.record)
        if length and each.interval.start >= length:
            raise Invalid(
                _("“%(title)s” begins after the end, %(end)s.")
                % {"title": each.title, "end": clock(length)}
            )
    document = view.version.document
    with revising(actor, document) as log:
        if revision not in (None, document.revision):
            raise Conflict(_("Someone else changed this document after you opened it."))
        _remove_segments(view)
        taken = {each.name for each in View.objects.filter(parent=view)}
        names = (name for n in itertools.count(1) if (name := f"segment{n}") not in taken)
        drafts = [
            described(
                DraftView(
                    name,
                    display=each.title,
                    access=OPEN,
                    starts_at=each.interval.start,
                    ends_at=each.interval.end,
                ),
                each.record,
            )
            for each, name in zip(
                sorted(segments, key=lambda each: each.interval.start), names, strict=False
            )
        ]
        create_views(actor, view.version_id, drafts, below=view)
        log.add(document.pk, Change.Kind.CORRECTED, _("Segments of %s") % view)


def _remove_segments(recording: View) -> None:
    segments = View.objects.filter(parent=recording, starts_at__isnull=False)
    within = Q(pk__in=segments)
    for each in segments:
        within |= Q(path__startswith=each.path + PATH_SEPARATOR)
    doomed = list(View.objects.filter(within, version=recording.version_id).order_by("-path"))
    if any(each.access != OPEN for each in doomed):
        raise Invalid(_("A segment has readers of its own. Change these in a new version instead."))
    try:
        for each in doomed:
            each.delete()
    except ProtectedError:
        raise Invalid(
            _("A segment has files, or is referred to. Change these in a new version instead.")
        ) from None
