"""One run of one source. Each batch is saved together with the place that it has reached."""

import logging
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from typing import Any

from django.db import Error
from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.errors import Conflict, Refusal
from apps.core.locks import Family, session_lock
from apps.harvest import works
from apps.harvest.actions import endings
from apps.harvest.actions.sources import retitle
from apps.harvest.actions.taking import Taker, known_items, let_go, save_items
from apps.harvest.failures import Failure, Postponed, Stopped
from apps.harvest.feeds import FEEDS
from apps.harvest.feeds.events import Event, Finished, Found, Reached, Spared
from apps.harvest.feeds.identities import items_of
from apps.harvest.fetching import Fetcher
from apps.harvest.models import Item, Run, Source
from apps.harvest.survey import first_look
from apps.metadata.formats.xml_records import OTHER_FORMAT
from apps.metadata.reading import BadEntry, Entry
from apps.registry.actors import SYSTEM, Actor
from apps.registry.models import Authority
from apps.repository import changelog

logger = logging.getLogger(__name__)

BATCH_RECORDS, BATCH_BYTES = 1000, 16 * 1024 * 1024
MOST_REMARKS = 20
ENOUGH_TO_JUDGE = 100  # records in a format that cannot be read
LARGE_LOSS = 100  # records, if they are also most of the source's


def harvest(
    actor: Actor, source: Source, on_progress: Callable[[Run], None] = lambda run: None
) -> Run:
    """Now, whatever its schedule. Raises Conflict if another process is at it."""
    actor.must_manage(source.authority_id)
    with session_lock((Family.HARVEST, source.pk), wait=False) as taken:
        if not taken:
            raise Conflict(_("“%s” is already being harvested.") % source)
        endings.note_interruption(source.pk)
        source.refresh_from_db()
        if source.is_leaving:
            raise Conflict(_("“%s” was removed.") % source)
        return _Harvest(source, on_progress).carry_out()


class _Harvest:
    def __init__(self, source: Source, on_progress: Callable[[Run], None]) -> None:
        self.source, self.run, self._on_progress = source, source.runs.create(), on_progress
        self._fetcher = Fetcher(source.address, source.pause)
        self._waiting: list[Found] = []
        self._size = self._in_other_format = 0

    def carry_out(self) -> Run:
        source, run = self.source, self.run
        try:
            with closing(self._fetcher):
                self._read()
        except Stopped:
            endings.end(source, run, Run.State.STOPPED, _("It was paused, changed or removed."))
        except Postponed as wait:
            endings.end(source, self._counted(), Run.State.POSTPONED, str(wait), wait.until)
        except (Failure, Refusal) as failure:
            endings.end(source, self._counted(), Run.State.FAILED, str(failure))
        except Error:
            raise  # the database is down; the run will be found interrupted
        except KeyboardInterrupt:
            with suppress(Error):
                endings.note_interruption(source.pk)
            raise
        except Exception as error:
            logger.exception("The harvest of %s failed.", source.name)
            cause = _("An unexpected error stopped it: %r") % error
            endings.end(source, self._counted(), Run.State.FAILED, cause)
        else:
            endings.end(source, self._counted(), Run.State.DONE)
        return run

    def _counted(self) -> Run:
        self.run.requests = self._fetcher.requests
        return self.run

    def _read(self) -> None:
        source = self.source
        self._taker = Taker(source, self.run)
        if not source.kind:
            source.kind, title = first_look(self._fetcher)
            self._save(kind=source.kind)
            if str(source) == source.name:
                is_taken = Authority.objects.filter(title=title).exists()
                retitle(source, f"{title[:130]} ({source.name})" if is_taken else title)
        works.catch_up()  # the backlog, before any batch has to wait for it
        with closing(FEEDS[source.kind](source, self._fetcher, self.run.pk).events()) as events:
            for event in events:
                self._handle(event)

    def _handle(self, event: Event) -> None:
        match event:
            case Found(_, item):
                self._waiting.append(event)
                self._size += len(item.source.content) if isinstance(item, Entry) else 0
                self._in_other_format += isinstance(item, BadEntry) and OTHER_FORMAT in item.reason
                if len(self._waiting) >= BATCH_RECORDS or self._size >= BATCH_BYTES:
                    self._flush()
            case Reached(place, expected):
                self.run.expected = expected or self.run.expected
                self._flush(place=place)
                if self._in_other_format >= ENOUGH_TO_JUDGE:
                    self._judge()
            case Spared(path):
                within = items_of(self.source, path)
                self.source.items.filter(within).exclude(fingerprint="").update(seen_in=self.run.pk)
            case Finished():
                self._finish(event)
            case _:
                self.run.remarks = [*self.run.remarks, event.message][:MOST_REMARKS]

    @contextmanager
    def _writing(self, **changes: Any) -> Iterator[changelog.Writer]:
        """A transaction that also saves the counts and these changes to the source, or neither."""
        before = self.run.counts
        try:
            with changelog.writing(SYSTEM) as log:
                current = Source.objects.filter(pk=self.source.pk, revision=self.source.revision)
                if not current.update(revision=self.source.revision, **changes):
                    raise Stopped
                yield log
                works.catch_up()  # so that no duplicate is ever shown
                self._counted().save()
                current.update(size=F("size") + self.run.created - before["created"])
        except BaseException:
            self.run.__dict__.update(before)
            raise
        self._on_progress(self.run)

    def _save(self, **changes: Any) -> None:
        with self._writing(**changes):
            pass

    def _flush(self, **changes: Any) -> None:
        batch, self._waiting, self._size = self._waiting, [], 0
        with self._writing(**changes) as log:
            if batch:
                self._taker.take(batch, log.now)

    def _judge(self) -> None:
        """Known faults in a source that is otherwise sound do not make it a failing one."""
        run = self.run
        is_news = self._taker.new_failures or not self.source.size
        if run.failed and is_news and not (run.created + run.updated + run.unchanged + run.skipped):
            self._save(place=None)
            first = self.source.items.filter(seen_in=run.pk, has_failed=True).earliest("pk")
            facts = {"count": run.failed, "reason": first.problem}
            raise Failure(_("Every record failed (%(count)d). The first: %(reason)s") % facts)

    def _finish(self, finished: Finished) -> None:
        self._flush()
        self._judge()
        changes: dict[str, Any] = {"checkpoint": finished.checkpoint}
        if finished.whole_since_run is not None:
            if self.source.may_shrink or not finished.is_short:
                self._sweep(finished.whole_since_run)
            changes |= {"read_whole_at": timezone.now(), "may_shrink": False}
        self._save(place=None, signature=finished.signature, **changes)

    def _sweep(self, first_run: int) -> None:
        """What a whole list no longer names is deleted, unless that looks like an accident."""
        unseen = self.source.items.filter(seen_in__lt=first_run)
        lost = unseen.exclude(fingerprint="")
        count, held = lost.count(), self.source.items.exclude(fingerprint="").count()
        is_suspect = count > max(LARGE_LOSS, held / 2) or count == held > 1
        if is_suspect and not self.source.may_shrink:
            self._save(place=None)
            raise Failure(
                _(
                    "The source no longer lists %(count)d of its %(held)d records, and does not "
                    "say that they are deleted. They were kept. If they are gone, start over."
                )
                % {"count": count, "held": held}
            )
        unseen.filter(has_failed=True).update(problem="", has_failed=False)
        while rows := known_items(lost.order_by("pk")[:BATCH_RECORDS]):
            with self._writing():
                let_go(rows)
                save_items(self.source, rows)
                self.run.deleted += len(rows)


def clear_out(source: Source) -> None:
    """Takes away the records of a source that is being removed, once no harvest is at it."""
    with session_lock((Family.HARVEST, source.pk)):
        endings.note_interruption(source.pk)
        held = source.items.exclude(fingerprint="").order_by("pk")
        leaving = Source.objects.filter(pk=source.pk, state=Source.State.REMOVING)
        while leaving.exists():
            with changelog.writing(SYSTEM):
                let_go(rows := known_items(held[:BATCH_RECORDS]))
                save_items(source, rows)
                works.catch_up()
                if not rows:
                    Item.objects.filter(source=source, document=None).delete()
                    source.runs.all().delete()
                    leaving.update(state=Source.State.REMOVED, size=0, failures=0)
