"""The identifiers that show two records to be of one work."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from apps.index.analysis import plain_words
from apps.metadata.formats.envelopes import Hop
from apps.metadata.record import Identifier, Record

# These name one work. Any other, such as an ISBN or a link, counts only with the same title.
DECISIVE = ("doi", "pmid", "pmcid", "arxiv", "handle")
MOST_IDENTIFIERS = 50
# Every DSpace that has not been given a prefix makes the same handles.
UNREGISTERED = "123456789/"
_LINK = re.compile(r"https?://(?:www\.)?(.*?)/*")
_RESOLVED = re.compile(r"(?:hdl\.(handle)\.net|(arxiv)\.org/abs)/(.+)")
_ALTERNATIVE = re.compile(r"info:eu-repo/semantics/altIdentifier/(\w+)/(.+)")  # OpenAIRE's


class Keys(NamedTuple):
    """All are digests."""

    titles: dict[int, int | None]  # by each key: with a decisive one, the title
    doi: int | None


def keys_of(record: Record, at_source: str | None, hops: Sequence[Hop]) -> Keys:
    title = " ".join(plain_words(record.title)) or record.title
    keys: dict[int, int | None] = {}
    doi = None
    for scheme, value in _identifiers(record, at_source, hops):
        if scheme == "doi" and doi is None:
            doi = _digest(value)
        if scheme in DECISIVE and not value.startswith(UNREGISTERED):
            keys[_digest(f"{scheme} {value}")] = _digest(title)
        elif scheme in ("url", "isbn", "oai", "handle"):
            keys[_digest(f"{scheme} {value}\n{title}")] = None
        elif scheme != "issn":  # it may be anything, such as `1` or `application/pdf`
            author = plain_words(record.creators[0].inverted)[:1] if record.creators else []
            keys[_digest(f"{scheme} {value}\n{title}\n{record.year} {author}")] = None
    return Keys(keys, doi)


def _identifiers(
    record: Record, at_source: str | None, hops: Sequence[Hop]
) -> Iterator[tuple[str, str]]:
    yield from map(_spelled, record.identifiers[:MOST_IDENTIFIERS])
    for extra in record.extras[:MOST_IDENTIFIERS]:
        if found := _ALTERNATIVE.fullmatch(extra.value):
            yield _spelled(Identifier(found[1].lower().replace("hdl", "handle"), found[2]))
    for each in (at_source or "", *(hop.identifier for hop in hops)):
        if each.startswith("oai:"):
            yield "oai", each


def _spelled(identifier: Identifier) -> tuple[str, str]:
    scheme, value = identifier.scheme, identifier.value.lower()
    if link := _LINK.fullmatch(value):
        resolved = _RESOLVED.fullmatch(link[1])
        scheme, value = (resolved[1] or resolved[2], resolved[3]) if resolved else ("url", link[1])
    if scheme == "doi":
        return scheme, value.rstrip(".,;")
    if scheme == "arxiv":
        return scheme, re.sub(r"^arxiv:|v\d+$", "", value)
    if scheme == "isbn":
        digits = re.sub(r"[^\dx]", "", value)
        return scheme, digits[3:-1] if len(digits) == 13 and digits[:3] == "978" else digits[:-1]
    return scheme, value


def _digest(text: str) -> int:
    return int.from_bytes(hashlib.blake2b(text.encode(), digest_size=8).digest(), signed=True)
