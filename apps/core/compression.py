"""Gzip for replies that hold no secrets."""

import re
import zlib
from collections.abc import Iterable, Iterator

from django.http import HttpRequest

# Level 1 is four times as quick as the default and its output a fifth larger.
LEVEL = 1
GZIP_FRAMING = 31
_GZIP = re.compile(r"(?:^|,)\s*gzip\s*(?:;\s*q=(?P<weight>[01](?:\.\d*)?)\s*)?(?:,|$)", re.I)


def accepts_gzip(request: HttpRequest) -> bool:
    match = _GZIP.search(request.headers.get("Accept-Encoding", ""))
    return match is not None and float(match["weight"] or 1) > 0


def gzipped(chunks: Iterable[bytes]) -> Iterator[bytes]:
    compressor = zlib.compressobj(LEVEL, wbits=GZIP_FRAMING)
    for chunk in chunks:
        if compressed := compressor.compress(chunk):
            yield compressed
    yield compressor.flush()
