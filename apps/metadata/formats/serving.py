"""What a format must say of itself to be served as XML."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from apps.metadata import xml
from apps.metadata.holding import Holding
from apps.metadata.record import Record

# Among a record's elements, each place for something of the holding's. No escaped text has it.
HOLDING = "\x01"


@dataclass(frozen=True)
class XmlFormat:
    name: str  # in OLP
    prefix: str  # in OAI-PMH
    namespaces: Mapping[str, str]  # by prefix; the first is its own
    schema: str  # a path, if the library serves it
    # Writing has two steps, so that the costly first can be stored while addresses change.
    elements: Callable[[Record], str]
    enclose: Callable[[str, Holding], str]
    tells_of_files: bool = True  # if not, it is given only the handle and the address
    needs: tuple[str, ...] = ()  # fields of a record without which it is not offered
    only_type: str = ""
    made_from: str = ""  # the format whose stored elements it is written from, if not its own

    @property
    def namespace(self) -> str:
        return next(iter(self.namespaces.values()))

    @property
    def condition(self) -> str:
        """`lack_in` as SQL/JSON's test of a stored record, in which empty fields are absent."""
        tests = ["$.issued.year > 0" if n == "year" else f"exists($.{n})" for n in self.needs]
        return " && ".join([*tests, *([f'$.type == "{self.only_type}"'] if self.only_type else [])])

    def schema_url(self, site: str) -> str:
        return site + self.schema if self.schema.startswith("/") else self.schema

    def lack_in(self, record: Record) -> str:
        """Why it is not offered for this record; nothing if it is."""
        if self.only_type and record.type != self.only_type:
            return f"it is not a {self.only_type}"
        missing = [name for name in self.needs if not getattr(record, name)]
        missing += ["year of our era"] if "year" in self.needs and (record.year or 0) < 0 else []
        return f"it has no {' and no '.join(missing)}" if missing else ""

    def write(self, record: Record, holding: Holding) -> str:
        return self.enclose(self.elements(record), holding)


def enclosing(
    root: str, schema: str, namespaces: Mapping[str, str], *fillers: Callable[[Holding], str]
) -> Callable[[str, Holding], str]:
    """The usual second step: the root around it all, and a filler's text at each `HOLDING`."""
    opening = xml.opening(root, schema, namespaces)

    def enclose(elements: str, holding: Holding) -> str:
        first, *rest = elements.split(HOLDING)
        filled = (fill(holding) + after for fill, after in zip(fillers, rest, strict=True))
        return f"{opening}{first}{''.join(filled)}</{root}>"

    return enclose


def page_ends(record: Record) -> tuple[str, str]:
    """The first and last page; or all that the record says, and nothing."""
    ends = record.pages.replace("–", "-").split("-")
    is_range = len(ends) == 2 and all(end.isalnum() for end in ends) and ends[0] != ends[1]
    return (ends[0], ends[1]) if is_range else (record.pages, "")
