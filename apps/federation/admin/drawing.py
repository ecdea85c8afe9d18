"""Where a search goes, as boxes and lines: regions, mediators, indexes and authorities."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from apps.federation.standings import Standing
from apps.meta.queries import Map
from apps.meta.services import Kind
from apps.meta.setups import THE_REST, Instance

WIDTH, HEIGHT, COLUMN, ROW, TOP = 170, 44, 250, 58, 26
Key = tuple[int, str]  # its column and name


class Box(NamedTuple):
    x: int
    y: int
    label: str
    detail: str
    tone: str


class Line(NamedTuple):
    path: str
    is_in_use: bool


class Drawing(NamedTuple):
    boxes: list[Box]
    lines: list[Line]
    headings: list[tuple[int, str]]
    width: int
    height: int


def drawing_of(federation: Map, standings: list[Standing]) -> Drawing:
    setup, by_service = federation.setup, {Kind.QM: 1, Kind.INDEX: 2}
    authorities = sorted(setup.named_authorities(Kind.INDEX))
    authorities += [THE_REST] * any(each.authorities.has(THE_REST) for each in setup.of(Kind.INDEX))
    rest = _("all others") if authorities[1:] else _("all")
    columns: list[dict[str, tuple[str, str, str]]] = [
        {name: (each.title or name, "", "") for name, each in setup.all_regions.items()},
        {},
        {},
        {name: (rest if name == THE_REST else name, "", "") for name in authorities},
    ]
    for each in (s for s in standings if s.instance.service in by_service):
        detail = each.health + (f" · {_('lag')} {each.lag:,}" if each.lag else "")
        columns[by_service[each.instance.service]][each.instance.name] = (
            each.instance.name,
            detail,
            each.tone,
        )
    rows = max(map(len, columns))
    boxes = {
        (place, name): Box(
            place * COLUMN + 1, TOP + row * ROW + (rows - len(column)) * ROW // 2, *facts
        )
        for place, column in enumerate(columns)
        for row, (name, facts) in enumerate(column.items())
    }
    links = sorted(_links(federation, authorities).items(), key=lambda link: link[1])
    lines = [Line(_curve(boxes[start], boxes[end]), is_in_use) for (start, end), is_in_use in links]
    headings = (_("Regions"), _("Mediators"), _("Indexes"), _("Authorities"))
    placed = [(place * COLUMN + 1, each) for place, each in enumerate(headings)]
    return Drawing(list(boxes.values()), lines, placed, 3 * COLUMN + WIDTH + 2, TOP + rows * ROW)


def _links(federation: Map, authorities: list[str]) -> dict[tuple[Key, Key], bool]:
    """Each that the set-up names, and whether searches now go along it."""
    setup, links = federation.setup, dict[tuple[Key, Key], bool]()

    def first_up(candidates: list[Instance]) -> Instance | None:
        return next((each for each in candidates if answers(federation, each)), None)

    for name, region in setup.all_regions.items():
        for mediator in (each for each in setup.of(Kind.QM) if each.name in region.priorities):
            links.setdefault(((0, name), (1, mediator.name)), False)
    for index, authority in ((i, a) for i in setup.of(Kind.INDEX) for a in authorities):
        if index.authorities.has(authority):
            links[(2, index.name), (3, authority)] = False
    for name in setup.all_regions:
        if mediator_in_use := first_up(federation.ranked(Kind.QM, name)):
            links[(0, name), (1, mediator_in_use.name)] = True
            home = federation.home_of(mediator_in_use, name)
            for authority, language in (
                (a, code) for a in authorities for code in (*setup.named_languages, THE_REST)
            ):
                ranked = federation.ranked(Kind.INDEX, home, authority)
                if asked := first_up([each for each in ranked if each.languages.has(language)]):
                    links[(1, mediator_in_use.name), (2, asked.name)] = True
                    links[(2, asked.name), (3, authority)] = True
    return links


def answers(federation: Map, instance: Instance) -> bool:
    state = federation.state_of(instance)
    return state.condition != "down" and state.delay < federation.setup.time_limit


def _curve(start: Box, end: Box) -> str:
    left, middle, half = start.x + WIDTH, (start.x + WIDTH + end.x) // 2, HEIGHT // 2
    first, last = start.y + half, end.y + half
    return f"M{left} {first} C{middle} {first} {middle} {last} {end.x} {last}"
