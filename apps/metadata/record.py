"""The one record type that sits between all formats.

Its JSON form is what the database holds, so fields may be added but never renamed or removed.
"""

import hashlib

import msgspec
from msgspec import Struct

from apps.metadata.dates import Date


class Value(Struct, frozen=True, omit_defaults=True, gc=False):
    """Immutable, so never part of a cycle: the garbage collector need not visit it."""


class Text(Value, frozen=True):
    value: str
    language: str = ""  # BCP 47

    def __str__(self) -> str:
        return self.value


class Name(Value, frozen=True):
    """A person, or an organisation if `organisation` is set."""

    family: str = ""
    given: str = ""
    suffix: str = ""
    organisation: str = ""
    orcid: str = ""
    affiliations: tuple[str, ...] = ()
    role: str = ""  # of a contributor: editor, translator...

    @property
    def inverted(self) -> str:
        """As a catalogue files it: `Curie, Marie`."""
        return self.organisation or ", ".join(filter(None, (self.family, self.given, self.suffix)))

    def __str__(self) -> str:
        return self.organisation or " ".join(filter(None, (self.given, self.family, self.suffix)))


class Subject(Value, frozen=True):
    value: str
    language: str = ""
    scheme: str = ""
    uri: str = ""


class Identifier(Value, frozen=True):
    scheme: str  # doi, isbn, issn, url, pmid...
    value: str


class Licence(Value, frozen=True):
    name: str
    url: str = ""


class Event(Value, frozen=True):
    """A date other than that of issue."""

    kind: str  # submitted, available, accessed...
    date: Date


class Extra(Value, frozen=True):
    """A value that the source gave and that has no field of its own here."""

    name: str  # the format, a colon, and the format's name for it: `csl:archive`
    value: str


class Added(Value, frozen=True):
    """A value of a field that the library has added to its deposit form."""

    key: str
    value: str
    label: str = ""  # as it was when the value was given


class Record(Value, frozen=True, kw_only=True):
    titles: tuple[Text, ...] = ()  # the title, then its translations
    alternative_titles: tuple[Text, ...] = ()
    creators: tuple[Name, ...] = ()
    contributors: tuple[Name, ...] = ()
    type: str = ""  # a key of types.TYPES
    genre: str = ""  # the source's own, finer word for the type
    issued: Date | None = None
    events: tuple[Event, ...] = ()
    languages: tuple[str, ...] = ()
    abstracts: tuple[Text, ...] = ()
    subjects: tuple[Subject, ...] = ()
    publisher: str = ""
    place: str = ""
    container: str = ""  # the journal, book or proceedings that holds it
    series: str = ""
    edition: str = ""
    volume: str = ""
    issue: str = ""
    number: str = ""
    pages: str = ""
    identifiers: tuple[Identifier, ...] = ()
    licence: Licence | None = None
    rights: tuple[Text, ...] = ()  # terms of use, in words
    notes: tuple[Text, ...] = ()
    extras: tuple[Extra, ...] = ()
    added: tuple[Added, ...] = ()

    @property
    def title(self) -> str:
        return self.titles[0].value if self.titles else ""

    @property
    def year(self) -> int | None:
        return self.issued.year if self.issued else None

    @property
    def doi(self) -> str:
        return next((each.value for each in self.identifiers if each.scheme == "doi"), "")

    @property
    def all_notes(self) -> tuple[Text, ...]:
        """With its added values, for formats that have no other place for those."""
        if not self.added:
            return self.notes
        return (
            *self.notes,
            *(Text(f"{each.label or each.key}: {each.value}") for each in self.added),
        )

    def to_json(self) -> bytes:
        return _ENCODER.encode(self)

    @staticmethod
    def from_json(data: bytes | str) -> "Record":
        return _DECODER.decode(data)

    def fingerprint(self) -> str:
        """Equal for equal records, in this release and later ones."""
        return hashlib.sha256(msgspec.json.encode(self, order="sorted")).hexdigest()[:32]


_ENCODER = msgspec.json.Encoder()
_DECODER = msgspec.json.Decoder(Record)
