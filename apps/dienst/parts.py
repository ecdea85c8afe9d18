"""A version's views as Dienst has them: views at the top, divs below, and pages at the ends."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from apps.core.errors import Invalid, NotFound
from apps.repository.drafts import DraftManifestation
from apps.repository.queries.structure import Part, flatten

DIV = "div"


class Pages(NamedTuple):
    holder: Part  # the view that has the files
    manifestation: DraftManifestation
    numbers: range
    first: int  # the number of the holder's first file

    def items(self, numbers: range) -> range:
        if numbers[0] not in self.numbers or numbers[-1] not in self.numbers:
            raise NotFound(f"It has the pages {self.numbers[0]} to {self.numbers[-1]}.")
        return range(numbers.start - self.first + 1, numbers.stop - self.first + 1)


def format_of(manifestation: DraftManifestation) -> str:
    """Its name, as an element can have it."""
    name = re.sub(r"[^\w.-]", "_", manifestation.name, flags=re.ASCII)
    return name if name[:1].isalpha() else f"_{name}"


def of_type(manifestations: Sequence[DraftManifestation], wanted: str) -> list[DraftManifestation]:
    """By a name in Formats, a MIME type or its second half. Those so named come first."""
    wanted = wanted.lower()
    named = [m for m in manifestations if wanted in (m.name.lower(), format_of(m).lower())]
    typed = (
        m for m in manifestations if wanted in (m.content_type, m.content_type.partition("/")[2])
    )
    return named + [each for each in typed if each not in named]


def pages_of(line: Sequence[Part], wanted: str = "") -> Pages | None:
    """Of the last of these, each within the one before: its own, or its range of one above."""
    view = line[-1].view
    for holder in reversed(line if view.first_page else line[-1:]):
        offered = of_type(holder.manifestations, wanted) if wanted else holder.manifestations
        if series := next((each for each in offered if each.multiple and each.files), None):
            first = holder.view.first_page or 1
            end = first + len(series.files)
            if holder is line[-1]:
                return Pages(holder, series, range(first, end), first)
            start, last = max(view.first_page or first, first), view.last_page or end
            numbers = range(start, min(last + 1, end))
            return Pages(holder, series, numbers, first) if numbers else None
    return None


def line_to(top: Part, divs: Mapping[str, str]) -> list[Part]:
    """From a view down to the div that the arguments name: `chapter=3` or `div=chapter3`."""
    wanted = {_plain(value if name == DIV else name + value) for name, value in divs.items()}
    lines = {top.view.pk: [top]}
    for part in flatten([top]):
        line = lines[part.view.pk]
        lines |= {each.view.pk: [*line, each] for each in part.parts}
        if part.readable and wanted <= {_plain(each.view.name) for each in line[1:]}:
            return line
    names = [_plain(each.view.name) for each in flatten(top.parts) if each.readable]
    for name in divs.keys() - {DIV}:
        if not any(each.startswith(_plain(name)) for each in names):
            raise Invalid(f"Disseminate has no argument '{name}', and the view no such div.")
    asked = ", ".join(f"{name}={value}" for name, value in divs.items())
    raise NotFound(f"The view '{top.view.name}' has no div {asked}. See Structure.")


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()
