"""A provider's ListRecords, page by page, from where the last harvest left off."""

import datetime
from collections.abc import Generator, Iterator

from django.utils import timezone
from msgspec import structs

from apps.harvest.datestamps import written
from apps.harvest.failures import Failure, OaiError
from apps.harvest.feeds.events import Event, Events, Feed, Finished, Found, Reached
from apps.harvest.feeds.tallies import Tally
from apps.harvest.models import Place
from apps.harvest.provider import Identity, Provider
from apps.harvest.replies import Reply
from apps.metadata.reading import Remark
from apps.repository.models.sets import lineage

MAX_RESTARTS = 2
MAX_EMPTY_PAGES = 200  # in a row
# A source that forgets its deletions, or a record that leaves a set, shows only in a whole list.
READ_WHOLE_EVERY = datetime.timedelta(days=30)
CLOCK_DOUBT = datetime.timedelta(days=1)  # where a reply has no date, and ours must do


class ListFeed(Feed):
    def events(self) -> Events:
        self._provider = Provider(self.fetcher)
        identity = self._provider.identify()
        self._by_day = identity.by_day or self.source.shortens_dates
        self._specs = sorted(self.source.set_titles) or [""]
        self._restarts, self._resumed = 0, self.source.place
        self._place = self._resumed or Place(self.run_id, self._since(identity))
        yield from self._lists()
        if not self._place.is_second_reading and self._may_have_shifted(identity):
            self._place = Place(
                self.run_id, self._place.since, self._place.began, is_second_reading=True
            )
            yield from self._lists()
        place = self._place
        yield Finished(
            self.source.checkpoint if place.is_cut else place.began,
            whole_since_run=None if place.since or place.is_cut else place.first_run,
            is_short=place.is_short,
        )

    def _since(self, identity: Identity) -> datetime.datetime | None:
        source = self.source
        is_stale = (source.read_whole_at or timezone.now()) < timezone.now() - READ_WHOLE_EVERY
        may_hide_deletions = bool(source.set_titles) or not identity.keeps_deletions
        return (
            None if source.ignores_dates or (is_stale and may_hide_deletions) else source.checkpoint
        )

    def _may_have_shifted(self, identity: Identity) -> bool:
        """Many tokens are only positions, so a change made meanwhile can hide a record."""
        if self._place.has_shifted:
            return True
        resumed = self._resumed
        if resumed is None or self._place.first_run == self.run_id:
            return False
        if self.source.ignores_dates or not identity.keeps_deletions:
            return True
        for spec in self._specs:
            try:
                with self._provider.ask(self._arguments(spec, resumed.began)) as reply:
                    if next(self._records(reply, spec), None) or reply.resumption()[0]:
                        return True
            except OaiError as error:
                if error.code != "noRecordsMatch":
                    return True
        return False

    def _lists(self) -> Events:
        while self._place.list_number < len(self._specs):
            try:
                yield from self._list(self._specs[self._place.list_number])
            except OaiError as error:
                yield from self._after(error)

    def _after(self, error: OaiError) -> Events:
        """Changes the place so that it is worth asking again, or raises."""
        place = self._place
        if error.code == "noRecordsMatch":
            self._begin(error.date)
            if not (place.token or place.since):
                self._must_have_set(self._specs[place.list_number])
            is_in_doubt = bool(place.token) and not self._tally.announced
            yield from self._end_list(is_cut=is_in_doubt or self._tally.is_short)
        elif place.token:
            # Whatever its code, an error in answer to a token means that the token is spent.
            first_run = place.first_run if place.list_number else self.run_id
            self._place = structs.replace(place, token="", first_run=first_run)
            yield Reached(self._place)
            if (restarts := self._restarts + 1) > MAX_RESTARTS:
                raise Failure(f"{error} The list was begun {restarts} times.") from error
            self._restarts = restarts
            yield Remark(f"{error} The list was begun again.")
        elif error.code == "badArgument" and place.since and not self._by_day:
            self._by_day = True
            yield Remark("The source refuses a time of day in 'from', so it was asked by the day.")
        elif error.code == "badArgument" and place.since:
            raise Failure(f"{error} If it refuses dates, have them ignored.") from error
        elif error.code == "cannotDisseminateFormat":
            raise self._provider.without_format(self.source.prefix) from error
        else:
            raise error

    def _must_have_set(self, spec: str) -> None:
        """An empty set and a mistyped one get the same answer."""
        if spec and not any(spec in lineage(each) for each, _ in self._provider.sets()):
            raise Failure(f"The source has no set '{spec}'.")

    def _end_list(self, is_cut: bool) -> Events:
        place, tally = self._place, self._tally
        self._place = structs.replace(
            place,
            list_number=place.list_number + 1,
            token="",
            is_cut=place.is_cut or is_cut,
            is_short=place.is_short or tally.is_short,
            has_shifted=place.has_shifted or tally.has_shifted,
        )
        counts = f"The source announced {tally.announced:,} records, and sent {tally.distinct:,}."
        if is_cut:
            cause = counts if tally.announced else "The source broke its list off."
            yield Remark(f"{cause} The next run asks for them again.")
        elif tally.is_short and (place.is_second_reading or not tally.has_shifted):
            yield Remark(counts)

    def _list(self, spec: str) -> Events:
        pages: set[int] = set()
        empty, is_from_start = 0, not self._place.token
        before = (0, 0) if is_from_start else (self._place.sent, self._place.announced)
        tally = self._tally = Tally(*before)
        while True:
            sent = self._place.token
            more = {"verb": "ListRecords", "resumptionToken": sent}
            with self._provider.ask(
                more if sent else self._arguments(spec, self._place.since)
            ) as r:
                self._begin(r.date)
                headers = yield from self._page(r, spec)
                token, size = r.resumption()
            tally.hear(size)
            empty = 0 if headers else empty + 1
            # Some tokens are cursors on the server, and stay the same until the announced end.
            is_cursor = bool(headers and size and tally.sent < size)
            marks = {hash(tuple(headers))} if headers else set()
            marks |= set() if is_cursor else {hash(token)}
            if token and (marks & pages or empty > MAX_EMPTY_PAGES):
                self._place = structs.replace(self._place, token="")
                yield Reached(self._place)
                raise Failure(_endless(token, is_same=token == sent))
            pages |= marks
            self._place = structs.replace(
                self._place, token=token, sent=tally.sent, announced=tally.announced
            )
            if not token:
                yield from self._end_list(is_cut=not headers and tally.is_short)
            yield Reached(self._place, size if is_from_start and len(self._specs) == 1 else None)
            if not token:
                return

    def _page(self, reply: Reply, spec: str) -> Generator[Event, None, list[int]]:
        headers = []
        for found in self._records(reply, spec):
            headers.append(hash((found.envelope.identifier, found.envelope.datestamp)))
            self._tally.count(found.envelope.identifier)
            yield found
        return headers

    def _records(self, reply: Reply, spec: str) -> Iterator[Found]:
        reply.must_answer("ListRecords", "GetRecord")
        for envelope, item in reply.records(self.settings.xml_readers, self.source.prefix):
            if not spec:
                yield Found(envelope, item)
                continue
            named = {above for each in envelope.set_specs for above in lineage(each)}
            sets = tuple(each for each in self._specs if each == spec or each in named)
            yield Found(envelope, item, sets, has_other_sets=spec not in named)

    def _begin(self, date: datetime.datetime | None) -> None:
        now = timezone.now()  # some sources call their local time UTC
        began = self._place.began or (min(date, now) if date else now - CLOCK_DOUBT)
        self._place = structs.replace(self._place, began=began)

    def _arguments(self, spec: str, since: datetime.datetime | None) -> dict[str, str]:
        arguments = {"verb": "ListRecords", "metadataPrefix": self.source.prefix, "set": spec}
        arguments["from"] = written(since, by_day=self._by_day) if since else ""
        return {name: value for name, value in arguments.items() if value}


def _endless(token: str, is_same: bool) -> str:
    how = "the same resumptionToken" if is_same else "no new records, but a resumptionToken,"
    return f"The source's list never ends: it sends {how} again and again ({token[:100]!a})."
