"""Named result sets. What is kept is the question, so the answer always obeys today's access."""

import secrets
from contextlib import suppress

import msgspec
from django.core.cache import cache
from lxml import etree
from redis import RedisError

from apps.core.errors import Invalid
from apps.index.analysis import terms
from apps.index.conditions import EVERYTHING, Condition, Words, any_of
from apps.index.protocol.formats import document_element
from apps.index.queries import MAX_DEPTH, Results, Rewording, Search, search
from apps.index.similarity import likeness_to
from apps.olp.replies import element
from apps.registry.actors import Actor
from apps.repository.queries.documents import find_document, find_version

LIFE_SECONDS = 3600
USUAL_TOP = 20
RELEVANT_WEIGHT = 20  # enough to pass a title that is just what was searched for


class ResultSet(msgspec.Struct):
    owner_id: int | None
    format: str
    text: str
    within: tuple[Condition, ...]
    preferred: Condition | None = None  # by relevance feedback
    delivered: int = 0
    rewording: Rewording | None = None
    name: str = msgspec.field(default_factory=lambda: secrets.token_hex(12))

    def results(self, actor: Actor, start: int, count: int) -> Results:
        ranking = any_of([self.preferred, EVERYTHING]) if self.preferred else None
        limit = min(count, max(MAX_DEPTH - start, 0))
        wanted = Search(
            self.text,
            {},
            start,
            limit,
            condition=ranking,
            within=self.within,
            rewording=self.rewording,
        )
        return search(actor, wanted)

    def keep(self) -> None:
        with suppress(RedisError):  # then it is as one that has expired
            cache.set(f"result-set:{self.name}", msgspec.json.encode(self), LIFE_SECONDS)


def find_result_set(actor: Actor, name: str) -> ResultSet:
    with suppress(RedisError):
        if name.isalnum() and (kept := cache.get(f"result-set:{name[:100]}")):
            found = msgspec.json.decode(kept, type=ResultSet)
            if found.owner_id in (None, actor.user_id):
                return found
    raise Invalid(f"There is no result set '{name}'. One lasts an hour: search again.")


def with_feedback(actor: Actor, feedback: etree._Element) -> ResultSet:
    """The same documents, with those like the relevant ones first."""
    before = find_result_set(actor, feedback.xpath("string(result-set/@name)"))
    handles = [each.get("handle", "") for each in feedback.iter("document")]
    if not 0 < len(handles) <= 100:
        raise Invalid("Name from 1 to 100 documents in <rel_documents>.")
    records = [find_version(find_document(actor, handle.strip())).record for handle in handles]
    # Likeness leaves out words that no other document has, so these may not rise by it.
    themselves = [Words(e.title, weight=RELEVANT_WEIGHT) for e in records if terms(e.title)]
    return ResultSet(
        actor.user_id,
        before.format,
        before.text,
        before.within,
        any_of([likeness_to(records), *themselves]),
        rewording=before.rewording,
    )


def first_reply(
    actor: Actor, found: ResultSet, request: etree._Element, *, with_headers: bool
) -> list[etree._Element]:
    """The top documents in the set's format and, `with_headers`, the names of the rest."""
    given = request.xpath("string(top_documents/@value)").strip() or str(USUAL_TOP)
    if given != "-1" and not (given.isascii() and given.isdigit() and len(given) < 10):
        raise Invalid(f"top_documents must be a whole number or -1, not '{given}'.")
    top = MAX_DEPTH if given == "-1" else int(given)
    results = found.results(actor, 0, MAX_DEPTH if with_headers else top)
    found.delivered = min(top, len(results.hits))
    found.keep()
    documents = (
        document_element(hit, found.format if place < top else None, ranked=True)
        for place, hit in enumerate(results.hits)
    )
    attributes: dict[str, str | int] = {"name": found.name, "count": results.count}
    if results.is_partial_match:
        attributes["partial"] = "yes"
    if results.gaps:
        attributes["missing"] = " ".join(each.authority.name for each in results.gaps)
    return [element("result-set", *documents, attributes=attributes)]
