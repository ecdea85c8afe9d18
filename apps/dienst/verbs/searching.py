"""SearchBoolean, of the Index and of the Query Mediator. It has no pages: all is sent."""

import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from lxml import etree

from apps.core.errors import Invalid
from apps.dienst.verbs.services import INDEX, QM
from apps.index.conditions import NOTHING, Condition, all_of, any_of
from apps.index.hits import Hit, load_hits
from apps.index.mediation.planning import Gap
from apps.index.protocol.conditions import of_authorities, short_enough
from apps.index.queries import Search, must_be_whole, scores_of_all
from apps.index.wording import read_wording
from apps.metadata.xml import leaf, nest
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.replies import element, streamed_response
from apps.olp.services import Callers, Reply
from apps.registry.actors import Actor, actor_for
from apps.repository.queries.documents import catalogue

TAGS = ("handle", "rank", "author", "title", "date")
LOADED_AT_ONCE = 500
RANK_PER_POINT = 100  # ranks are whole numbers
_WORDS = 'Words and "phrases", with `and`, `or` and brackets, in'
# Each with the field's name in the search box.
FIELDS = {
    Argument("title", arguments.anything, f"{_WORDS} the title."): "title:",
    Argument("author", arguments.anything, f"{_WORDS} an author's name."): "author:",
    Argument("abstract", arguments.anything, f"{_WORDS} the abstract."): "abstract:",
    Argument("keywords", arguments.anything, f"{_WORDS} any field."): "",
}
BOOLEAN = Argument(
    "boolean",
    lambda given: arguments.one_of("and", "or")(given.lower()),
    "`and`, the default, or `or`: how the fields combine.",
)
AUTHORITY = Argument("authority", arguments.names, "Only these. It may be repeated.", repeats=True)
AFTER = Argument(
    "file-after", arguments.moment, "Only those changed on or after this date.", ("added-after",)
)
CRITERIA: list[Argument[Any]] = [*FIELDS, BOOLEAN, AUTHORITY, AFTER]
_OPERATOR = re.compile(r'("[^"]*")|(?<![^\s)])(and|or)(?![^\s(])', re.IGNORECASE)


class Found(NamedTuple):
    scores: dict[int, float]  # by the documents' ids, best first
    by_authority: Counter[str]
    gaps: Sequence[Gap]


@INDEX.verb("Header-Tags", "Names what is told of each result.", callers=Callers.ANYONE)
def header_tags(call: Call) -> Reply:
    return [element("tag", each) for each in TAGS]


@INDEX.verb(
    "SearchBoolean",
    "Lists all the documents that match, best first.",
    callers=Callers.ANYONE,
    versions=["5.0"],
    optional=CRITERIA,
)
def search_index(call: Call) -> Reply:
    found = _find(call, actor := actor_for(call.user))
    must_be_whole(found.gaps)
    return streamed_response(call.verb, {}, _records(actor, found.scores))


@QM.verb(
    "SearchBoolean",
    "Lists all the documents that match, best first, and tells how each authority answered.",
    callers=Callers.ANYONE,
    versions=["2.0"],
    optional=CRITERIA,
)
def search_everywhere(call: Call) -> Reply:
    found = _find(call, actor := actor_for(call.user))
    statistics = etree.tostring(_statistics(found), encoding="unicode", pretty_print=True)
    records = _records(actor, found.scores)
    return streamed_response(
        call.verb, {}, itertools.chain([statistics, "<records>\n"], records, ["</records>\n"])
    )


def _find(call: Call, actor: Actor) -> Found:
    given = [(each, text) for each in FIELDS if (text := (call.get(each) or "").strip())]
    if not given and call.values.keys().isdisjoint([AUTHORITY, AFTER]):
        raise Invalid(f"Give one of: {', '.join(each.name for each in FIELDS)}.")
    combined = any_of if call.get(BOOLEAN) == "or" else all_of
    condition = combined(_condition(*each) for each in given) if given else None
    within = of_authorities(call.get(AUTHORITY) or ())
    scores, gaps = scores_of_all(actor, Search(condition=condition, within=within))
    documents = catalogue(actor).filter(id__any=scores)
    if after := call.get(AFTER):
        documents = documents.filter(modified_at__gte=after)
    homes = dict(documents.values_list("pk", "authority__name"))
    return Found({pk: scores[pk] for pk in scores if pk in homes}, Counter(homes.values()), gaps)


def _condition(argument: Argument[str], text: str) -> Condition:
    bare = re.sub(r'"[^"]*"', "", short_enough(text))
    depths = list(itertools.accumulate((each == "(") - (each == ")") for each in f" {bare}"))
    if '"' in bare or min(depths) < 0 or depths[-1]:
        raise Invalid(f"The argument '{argument.name}' has a bracket or quote that is not paired.")
    worded = _OPERATOR.sub(lambda match: match[1] or match[2].upper(), text)
    if (condition := read_wording(f"{FIELDS[argument]}({worded})").condition) == NOTHING:
        raise Invalid(f"The argument '{argument.name}' has no word to look for.")
    return condition


def _records(actor: Actor, scores: dict[int, float]) -> Iterator[str]:
    remaining = iter(scores.items())
    while some := dict(itertools.islice(remaining, LOADED_AT_ONCE)):
        yield "".join(map(_record, load_hits(actor, some, None)))


def _record(hit: Hit) -> str:
    record, issued = hit.record, hit.record.issued
    day = issued and issued.year and (f"{issued.year:04}", issued.month, issued.day)
    content = (
        leaf("handle", hit.handle),
        leaf("rank", str(round(hit.score * RANK_PER_POINT))),
        *(leaf("author", each.inverted) for each in record.creators),
        leaf("title", record.title),
        leaf("date", "".join(f"{each:0>2}" for each in day or () if each)),
    )
    return nest("record", *content) + "\n"


def _statistics(found: Found) -> etree._Element:
    by_count, by_cause = defaultdict(list), defaultdict(list)
    for name, count in sorted(found.by_authority.items(), key=lambda each: (-each[1], each[0])):
        by_count[count].append(name)
    for gap in found.gaps:
        by_cause[gap.cause].append(gap.authority.name)

    def group(tag: str, names: list[str], fact: str, value: str | int) -> etree._Element:
        members = (element("authority", attributes={"name": each}) for each in names)
        return element(tag, *members, attributes={fact: value, "authorities": len(names)})

    errors = [group("error", names, "text", cause) for cause, names in by_cause.items()]
    return element(
        "statistics",
        *(group("hits", names, "count", count) for count, names in by_count.items()),
        element("errors", *errors, attributes={"count": len(errors)}),
        attributes={"grouping": "hits", "segmentation": "authority", "count": len(found.scores)},
    )
