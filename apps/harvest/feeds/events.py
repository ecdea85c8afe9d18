import abc
import datetime
from collections.abc import Generator
from typing import NamedTuple, TypeAlias

from apps.harvest.fetching import Fetcher
from apps.harvest.models import Place, Source
from apps.metadata.formats.envelopes import Envelope
from apps.metadata.reading import BadEntry, Entry, Gone, Remark
from apps.repository.queries.formats import reading_settings


class Found(NamedTuple):
    envelope: Envelope
    item: Entry | BadEntry | Gone
    sets: tuple[str, ...] = ()  # of the source's sets, those that are taken and that hold it
    has_other_sets: bool = False  # it may also be in some that it does not name
    name: str = ""  # for its handle, if not from its identifier


class Spared(NamedTuple):
    """A file could not be read, so its records must not be taken for deleted."""

    path: str


class Reached(NamedTuple):
    """A page has ended. All before it is saved together with the place."""

    place: Place | None
    expected: int | None = None


class Finished(NamedTuple):
    checkpoint: datetime.datetime | None = None
    signature: str = ""
    # If all of the source was read, the run that began with it: what none has met since is gone.
    whole_since_run: int | None = None
    is_short: bool = False  # of what the source announced, so that absence proves nothing


Event: TypeAlias = Found | Spared | Reached | Remark | Finished
Events: TypeAlias = Generator[Event, None, None]


class Feed(abc.ABC):
    def __init__(self, source: Source, fetcher: Fetcher, run_id: int) -> None:
        self.source, self.fetcher, self.run_id = source, fetcher, run_id
        self.settings = reading_settings()

    @abc.abstractmethod
    def events(self) -> Events:
        """The last is `Finished`, unless Failure is raised."""
