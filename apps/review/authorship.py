"""Recognising a paper's authors: in a person, and in a text that should not name them."""

from collections.abc import Iterator, Sequence

from apps.index.analysis import plain_words
from apps.metadata.record import Name
from apps.registry.models import User
from apps.review.models import Paper, Round


def seems_author(person: User, paper: Paper) -> bool:
    """By account, address or name. A namesake is taken for the author, which is the safer error."""
    if person.pk is not None and person.pk == paper.submitter_id:
        return True
    addresses = [*paper.author_addresses, *([paper.submitter.email] if paper.submitter else [])]
    if person.email and _mailbox(person.email) in map(_mailbox, addresses):
        return True
    words = plain_words(person.full_name)
    return any(_is_named(words, each) for each in paper.record.creators)


def _mailbox(address: str) -> tuple[str, str]:
    name, _, domain = address.lower().rpartition("@")
    return name.partition("+")[0], domain


def _is_named(words: Sequence[str], name: Name) -> bool:
    family, given = plain_words(name.family), plain_words(name.given)
    if not family or not set(family) <= set(words):
        return False
    others = [each for each in words if each not in family]
    if not given or not others:
        return sorted(words) == sorted(family + given)
    first = given[0]
    return any(e == first or (e[0] == first[0] and 1 in (len(e), len(first))) for e in others)


def authors_named_in(text: str, sent: Round) -> Iterator[str]:
    said, submitter = f" {' '.join(plain_words(text))} ", sent.paper.submitter
    people = [name for name in sent.record.creators if name.given]
    forms = {str(each): (str(each), each.inverted) for each in people}
    others = [*sent.author_addresses, *(each.orcid for each in people)]
    others += [submitter.email, submitter.full_name] if submitter else []
    for shown, written in ({each: (each,) for each in others} | forms).items():
        phrases = [" ".join(plain_words(each)) for each in written]
        if any(" " in each and f" {each} " in said for each in phrases):
            yield shown
