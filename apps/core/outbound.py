"""One short request to a service that an administrator configured. No redirect is followed."""

import time
from typing import Any, NamedTuple

import httpx
from django.conf import settings

SECONDS, MAX_BYTES = 10, 8 * 1024**2


class Unreachable(Exception):
    """No whole reply came. The request may have had its effect all the same."""


class Reply(NamedTuple):
    status: int
    content: bytes
    retry_after: int  # seconds


def ask(method: str, url: str, accept: str, **options: Any) -> Reply:
    """Credentials in the address are sent by HTTP Basic, and appear in no message."""
    headers = {"User-Agent": settings.SOFTWARE, "Accept": accept} | options.pop("headers", {})
    is_local = httpx.URL(url).host in ("127.0.0.1", "::1", "localhost")  # a proxy's is not ours
    deadline, content = time.monotonic() + 2 * SECONDS, bytearray()
    try:
        with httpx.stream(
            method, url, headers=headers, timeout=SECONDS, trust_env=not is_local, **options
        ) as response:
            for chunk in response.iter_bytes():
                content += chunk
                if len(content) > MAX_BYTES or time.monotonic() > deadline:
                    raise Unreachable("its reply is too long, or too slow")
    except httpx.HTTPError as error:
        raise Unreachable(str(error).rstrip(".") or type(error).__name__) from error
    wait = response.headers.get("Retry-After", "")
    return Reply(response.status_code, bytes(content), int(wait[:6]) if wait.isdecimal() else 0)
