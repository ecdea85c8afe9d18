"""How a facet's values are held.

Counting strings makes Tantivy look up every candidate in a compressed dictionary, which for
authors costs ten times the search itself. So each value is counted by a number, its digest.
Its term is the digest followed by the value, which leads from the number back to the value.
"""

import functools
import hashlib

from tantivy import Searcher

DIGITS = 13  # 52 bits, which survive a trip through a float
MOST_REMEMBERED = 50_000

_decoded: dict[int, str] = {}


def numbers_field(name: str) -> str:
    return f"{name}_digest"


@functools.lru_cache(maxsize=MOST_REMEMBERED)
def encode(value: str) -> tuple[int, str]:
    """The value's number and its term."""
    digest = hashlib.blake2b(value.encode(), digest_size=8).hexdigest()[:DIGITS]
    return int(digest, 16), digest + value


def decode(searcher: Searcher, name: str, number: int) -> str:
    if (value := _decoded.get(number)) is None:
        if len(_decoded) >= MOST_REMEMBERED:
            _decoded.clear()
        term, _ = searcher.terms_with_prefix(name, f"{number:0{DIGITS}x}")[0]
        value = _decoded[number] = term[DIGITS:]
    return value


def prefix_pattern(prefix: str) -> str:
    """Matches the terms of the values that begin so, in any case."""
    return f"[0-9a-f]{{{DIGITS}}}(?i:{escaped(prefix)}).*"


def escaped(text: str) -> str:
    return "".join(f"\\x{{{ord(letter):x}}}" for letter in text)
