import itertools
import re
from collections.abc import Iterator

from lxml import etree

from apps.browse.queries import FILED, Listing
from apps.collection.queries import find_collection, offering
from apps.core.errors import Invalid, NotFound
from apps.index.conditions import Condition, Dated, Has, any_of, day_number
from apps.index.configuration import bare
from apps.index.filing import Heading, filing_key, name_key
from apps.index.hits import Hit, load_hits
from apps.index.protocol import formats
from apps.index.protocol.conditions import of_authorities
from apps.index.protocol.upkeep import introduction, offer_update
from apps.index.queries import Facet, every_value, numbers_matching
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.information import offer_service, pointer
from apps.olp.replies import element, streamed_response
from apps.olp.services import Callers, Reply
from apps.registry.actors import Actor, actor_for

BROWSE = offer_service("Browse", "Lists documents in the order of a field.")
FIELDS = (*FILED, "year", "type", "set")
ALIASES = {"author": "creator", "date": "year"}
FIELD = Argument("field", lambda given: _field(given), f"One of {', '.join(FIELDS)}.")
RANGE = Argument("range", arguments.text, "`a-d` or `1990-1999`, with both ends; or one beginning.")
AUTHORITIES = Argument("authority", arguments.names, "Only these authorities' documents.")
COLLECTION = Argument(
    "collection", arguments.text, "Names or ids, separated by commas; `authority` is then ignored."
)
FORMAT = Argument("format", arguments.text, "A result format.")

formats.offer_result_formats(BROWSE)
offer_update(BROWSE, "BrowseUpdate")


def _field(given: str) -> str:
    return arguments.one_of(*FIELDS)(ALIASES.get(bare(given), bare(given)))


@BROWSE.verb("Identify", "Says what this service is.", callers=Callers.ANYONE)
def identify(call: Call) -> Reply:
    path = BROWSE.path("ListBrowsableFields")
    return introduction(call, pointer(call, "browsableFields", "What can be browsed.", path))


@BROWSE.verb("ListBrowsableFields", "Lists the fields to browse by.", callers=Callers.ANYONE)
def list_browsable_fields(call: Call) -> Reply:
    return [formats.meta_format(*(element("field", attributes={"name": each}) for each in FIELDS))]


@BROWSE.verb(
    "Browse",
    "Lists documents by a field, each once, at the first of its values in the range.",
    callers=Callers.ANYONE,
    fixed=[FIELD],
    optional=[RANGE, AUTHORITIES, COLLECTION, FORMAT],
)
def browse(call: Call) -> Reply:
    actor, field, wanted = (
        actor_for(call.user),
        call[FIELD],
        formats.result_format(call.get(FORMAT)),
    )
    first, dash, last = (call.get(RANGE) or "-").partition("-")
    ends, within = (first, last if dash else first), _within(call)
    if field in FILED:
        listing, (low, high) = Listing(actor, field, within), map(name_key, ends)
        entries = listing.entries(Heading(low, ""))
        hits = listing.documents(
            itertools.takewhile(lambda e: e.heading.key[: len(high)] <= high, entries)
        )
    else:
        hits = _under_each(actor, _values(actor, Facet(field), ends, within), within)
    documents = (formats.document_element(hit, wanted) for hit in _once_each(hits))
    lines = (etree.tostring(each, encoding="unicode") + "\n" for each in documents)
    return streamed_response(call.verb, {}, lines)


def _within(call: Call) -> tuple[Condition, ...]:
    if given := call.get(COLLECTION):
        chosen = [offering(name, "browse", "Browse").resolved for name in _collections(given)]
        return (any_of(chosen),)
    return of_authorities(call.get(AUTHORITIES) or ())


def _collections(given: str) -> list[str]:
    try:
        find_collection(given)  # a title may have a comma of its own
    except NotFound:
        return [name.strip() for name in given.split(",")]
    return [given]


def _values(
    actor: Actor, facet: Facet, ends: tuple[str, str], within: tuple[Condition, ...]
) -> list[Condition]:
    if facet is Facet.YEAR:
        if not all(re.fullmatch("[0-9]{0,4}", end) for end in ends):
            raise Invalid("A range of years is written as 1990-1999.")
        within += (
            Dated(day_number(int(ends[0] or -9999)), day_number(int(ends[1] or 9999), 99, 99)),
        )
    values = every_value(actor, facet, within, browsing=True)
    if facet is Facet.YEAR:
        return [Has(facet, year) for year in sorted(values, key=int)]
    low, high = map(filing_key, ends)
    keyed = sorted((filing_key(value), value) for value in values)
    return [Has(facet, value) for key, value in keyed if low <= key and key[: len(high)] <= high]


def _under_each(
    actor: Actor, values: list[Condition], within: tuple[Condition, ...]
) -> Iterator[Hit]:
    for value in values:
        numbers = iter(sorted(numbers_matching(actor, (*within, value), browsing=True)))
        while batch := dict.fromkeys(itertools.islice(numbers, 1000), 0.0):
            yield from load_hits(actor, batch, None)


def _once_each(hits: Iterator[Hit]) -> Iterator[Hit]:
    seen = set()
    for hit in hits:
        if hit.number not in seen:
            seen.add(hit.number)
            yield hit
