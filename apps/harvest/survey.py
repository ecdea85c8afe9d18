"""What a source offers, and its first records, for the librarian who sets it up."""

import hashlib
import itertools
import time
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from django.core.cache import cache
from redis import RedisError

from apps.harvest.addresses import is_remote
from apps.harvest.failures import Failure
from apps.harvest.feeds import FEEDS
from apps.harvest.feeds.events import Found, Reached
from apps.harvest.feeds.folder import files_in
from apps.harvest.fetching import FOR_A_PAGE, Fetcher
from apps.harvest.models import Source
from apps.harvest.provider import Provider
from apps.harvest.rules import meets, read_rule
from apps.metadata.reading import BadEntry, Entry
from apps.metadata.record import Record
from apps.repository.models.sets import lineage

MOST_SETS, SECONDS_FOR_SETS = 3000, 15
REMEMBERED_SECONDS = 15 * 60
PREVIEWED, MOST_PAGES_PREVIEWED = 5, 3


class Offer(NamedTuple):
    kind: Source.Kind
    title: str
    prefixes: list[str]
    sets: dict[str, str]  # titles by specs
    problems: list[str]
    has_more_sets: bool = False


class Sample(NamedTuple):
    identifier: str
    record: Record | None
    problem: str = ""
    is_left_out: bool = False


def first_look(fetcher: Fetcher) -> tuple[Source.Kind, str]:
    """Its kind, and what it calls itself."""
    if not is_remote(fetcher.address) and Path(fetcher.address).is_dir():
        return Source.Kind.FOLDER, ""
    identity = Provider(fetcher).identify()
    return Source.Kind.STATIC if identity.is_static else Source.Kind.PROVIDER, identity.name


def offer_at(address: str, pause: float) -> Offer:
    """Raises Failure. It is remembered for a while, so that a form does not ask at each step."""
    if not is_remote(address) and Path(address).is_dir():
        files = files_in(Path(address), "")[0].values()
        specs = sorted(
            {above for each in files for spec in each if spec for above in lineage(spec)}
        )
        return Offer(Source.Kind.FOLDER, Path(address).name, [], {s: s for s in specs}, [])
    key = f"offer:{hashlib.sha256(address.encode()).hexdigest()}"
    with suppress(RedisError):
        if isinstance(known := cache.get(key), Offer):
            return known
    with closing(Fetcher(address, pause, FOR_A_PAGE)) as fetcher:
        offer = _ask(Provider(fetcher))
    with suppress(RedisError):
        cache.set(key, offer, REMEMBERED_SECONDS if is_remote(address) else 0)
    return offer


def _ask(provider: Provider) -> Offer:
    identity = provider.identify()
    kind = Source.Kind.STATIC if identity.is_static else Source.Kind.PROVIDER
    offer, deadline = Offer(kind, identity.name, [], {}, []), time.monotonic() + SECONDS_FOR_SETS
    try:
        offer.prefixes.extend(provider.prefixes())
    except Failure as failure:
        offer.problems.append(f"Its formats could not be listed. {failure}")
    try:
        for spec, title in () if identity.is_static else provider.sets():
            if len(offer.sets) == MOST_SETS or time.monotonic() > deadline:
                return offer._replace(has_more_sets=True)
            offer.sets[spec] = title
    except Failure as failure:
        offer.problems.append(f"Its sets could not be listed. {failure}")
    return offer


def samples_of(unsaved: Source) -> list[Sample]:
    """The first that a harvest would meet. Raises Failure."""
    rule, samples = read_rule(unsaved.rule), list[Sample]()
    pages = itertools.count(1)
    with (
        closing(Fetcher(unsaved.address, unsaved.pause, FOR_A_PAGE)) as fetcher,
        closing(FEEDS[unsaved.kind](unsaved, fetcher, 0).events()) as events,
    ):
        for event in events:
            if isinstance(event, Reached) and (samples or next(pages) == MOST_PAGES_PREVIEWED):
                break
            if isinstance(event, Found):
                identifier, item = unsaved.id_prefix + event.envelope.identifier, event.item
                if isinstance(item, BadEntry):
                    samples.append(Sample(identifier, None, item.reason))
                elif isinstance(item, Entry):
                    is_left_out = meets(rule, item.record, event.envelope.set_specs)
                    samples.append(Sample(identifier, item.record, is_left_out=is_left_out))
            if len(samples) == PREVIEWED:
                break
    return samples
