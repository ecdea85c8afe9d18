"""What the library knows of a document beyond its record, for the formats that can say it."""

import datetime
import enum

from msgspec import Struct


class Availability(enum.Enum):
    OPEN = enum.auto()
    EMBARGOED = enum.auto()
    RESTRICTED = enum.auto()
    RECORD_ONLY = enum.auto()


class OpenFile(Struct, frozen=True):
    url: str
    content_type: str


class Holding(Struct, frozen=True, gc=False):
    handle: str
    page_url: str
    added: datetime.date | None = None
    availability: Availability = Availability.RECORD_ONLY
    opens_on: datetime.date | None = None
    files: tuple[OpenFile, ...] = ()

    @property
    def name(self) -> str:
        return self.handle.partition("/")[2]

    @property
    def citable_url(self) -> str:
        """The landing page, if the work itself can be had there."""
        return "" if self.availability is Availability.RECORD_ONLY else self.page_url
