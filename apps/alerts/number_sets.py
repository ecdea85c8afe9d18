"""A set of documents' ids as compressed bits: all of a large library takes a few hundred bytes."""

import zlib
from collections.abc import Collection, Iterable


def joined(packed: bytes | memoryview, numbers: Collection[int]) -> bytes:
    bits = bytearray(_bits(packed))
    bits.extend(bytes(max(max(numbers, default=0) // 8 + 1 - len(bits), 0)))
    for each in numbers:
        bits[each >> 3] |= 1 << (each & 7)
    return zlib.compress(bits)


def not_in(packed: bytes | memoryview, numbers: Iterable[int]) -> list[int]:
    bits = _bits(packed)
    return [n for n in numbers if n >> 3 >= len(bits) or not bits[n >> 3] >> (n & 7) & 1]


def _bits(packed: bytes | memoryview) -> bytes:
    return zlib.decompress(packed) if packed else b""
