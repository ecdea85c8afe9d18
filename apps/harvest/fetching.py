"""Requests to one source: polite, and bounded in time, size and redirects."""

import datetime
import email.utils
import io
import socket
import tempfile
import threading
import time
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, TypeVar, cast
from urllib.parse import quote, urlencode

import httpx
from django.conf import settings
from django.utils import timezone

from apps.harvest.addresses import base_address, host_of, is_remote, is_this_machine
from apps.harvest.failures import Failure, Passing, Postponed
from apps.metadata.packing import GZIP_MAGIC
from apps.registry.queries import the_library

T = TypeVar("T")
MAX_REDIRECTS = 5
MAX_BYTES = 256 * 1024**2  # unpacked
CHUNK_BYTES = 1024**2
CONNECT_SECONDS = 15
FIRST_WAIT = 0.5  # it doubles with each attempt
LONGEST_POSTPONEMENT = datetime.timedelta(days=7)
BUSY = (429, 503)


@dataclass(frozen=True)
class Patience:
    seconds: float  # for a whole reply
    attempts: int
    longest_sleep: float


FOR_A_PAGE = Patience(20, 2, 10)  # someone is waiting


@dataclass(frozen=True)
class Body:
    """A reply, unpacked into a temporary file."""

    file: io.BufferedReader
    status: int
    reason: str
    headers: Mapping[str, str]

    def refusal(self) -> Failure:
        kind = Passing if self.status >= 500 or self.status == 408 else Failure
        return kind(f"The source answered with HTTP {self.status} {self.reason}".strip() + ".")


class Fetcher:
    def __init__(self, address: str, pause: float, patience: Patience | None = None) -> None:
        patience = patience or Patience(settings.HARVEST_SECONDS, attempts=5, longest_sleep=60)
        self.address, self.requests = address, 0
        self._pause, self._patience, self._ready_at = pause, patience, 0.0
        self._socket: socket.socket | None = None
        contact = quote(the_library().admin_email, safe="@+")
        about = [f"+{quote(settings.PUBLIC_URL, safe=':/')}"] if settings.PUBLIC_URL else []
        self._client = httpx.Client(
            headers={
                "User-Agent": f"{settings.SOFTWARE} ({'; '.join([*about, f'mailto:{contact}'])})",
                "From": contact,
                "Accept-Encoding": "gzip",
            },
            timeout=httpx.Timeout(None, connect=min(CONNECT_SECONDS, patience.seconds)),
            trust_env=not is_this_machine(address),  # a proxy's loopback is not ours
        )

    def close(self) -> None:
        self._client.close()

    @contextmanager
    def get(
        self,
        arguments: Mapping[str, str],
        read: Callable[[Body], T],
        headers: Mapping[str, str] | None = None,
    ) -> Iterator[T]:
        """It asks again after any `Passing` fault, also one that `read` finds."""
        query = urlencode(arguments, quote_via=quote)
        url = self.address + ("&" if "?" in self.address else "?") * bool(query) + query
        for attempt in range(1, self._patience.attempts + 1):
            with tempfile.TemporaryFile(dir=settings.FILE_UPLOAD_TEMP_DIR) as file:
                try:
                    result = read(self._follow(url, headers or {}, file))
                except Passing as fault:
                    self._plan_another(fault, attempt)
                else:
                    yield result
                    return

    def _plan_another(self, fault: Passing, attempt: int) -> None:
        wait = FIRST_WAIT * 2 ** (attempt - 1) if fault.wait is None else fault.wait
        if wait > self._patience.longest_sleep:
            span = datetime.timedelta(seconds=min(wait, LONGEST_POSTPONEMENT.total_seconds()))
            until = timezone.localtime() + span
            message = f"{fault} It asks us to wait until {until:%Y-%m-%d %H:%M %Z}."
            raise Postponed(message, until) from fault
        if attempt == self._patience.attempts:
            raise Failure(f"{fault} It was asked {attempt} times.") from fault
        self._ready_at = max(self._ready_at, time.monotonic() + wait)

    def _follow(self, url: str, headers: Mapping[str, str], file: io.BufferedRandom) -> Body:
        for _ in range(MAX_REDIRECTS + 1):
            response = self._request(url, headers, file)
            if response.next_request is None:
                file.seek(0)
                reason, said = response.reason_phrase, response.headers
                body = Body(cast(io.BufferedReader, file), response.status_code, reason, said)
                if body.status in BUSY:
                    raise Passing(str(body.refusal()), _wait_asked(said))
                return body
            url = self._allowed(str(response.next_request.url))
        raise Failure(f"The source redirected more than {MAX_REDIRECTS} times, lastly to {url}")

    def _allowed(self, url: str) -> str:
        """Requests go only to hosts that an administrator has named."""
        if not is_remote(url) or httpx.URL(url).userinfo:
            raise Failure("The source redirected to something other than a plain web address.")
        if host_of(url) != host_of(str(httpx.URL(self.address))):
            raise Failure(
                f"The source has moved to another host: {base_address(url)} "
                "If that is right, give it as the address."
            )
        return url

    def _request(
        self, url: str, headers: Mapping[str, str], file: io.BufferedRandom
    ) -> httpx.Response:
        if (wait := self._ready_at - time.monotonic()) > 0:
            time.sleep(wait)
        self.requests += 1
        try:
            with (
                self._deadline(),
                self._client.stream(
                    "GET", url, headers=headers, extensions={"trace": self._note_socket}
                ) as response,
            ):
                if response.next_request is None and response.status_code not in BUSY:
                    _unpack(response, file)
                return response
        except (httpx.ConnectError, httpx.ConnectTimeout) as error:
            raise Passing(f"The source cannot be reached: {_cause(error)}.") from error
        except (httpx.HTTPError, zlib.error) as error:
            raise Passing(f"The reply was damaged or cut short: {_cause(error)}.") from error
        except (httpx.InvalidURL, UnicodeError) as error:
            raise Failure(f"The source cannot be asked at that address: {error}.") from error
        finally:
            self._ready_at = time.monotonic() + self._pause

    def _note_socket(self, event: str, facts: Mapping[str, Any]) -> None:
        if event.endswith(("connect_tcp.complete", "start_tls.complete")):
            self._socket = facts["return_value"].get_extra_info("socket")

    @contextmanager
    def _deadline(self) -> Iterator[None]:
        """The client's own timeouts are for each read, so a trickle would never meet them."""
        is_late = threading.Event()

        def cut_off() -> None:
            is_late.set()
            with suppress(OSError):
                if self._socket:
                    self._socket.shutdown(socket.SHUT_RDWR)

        timer = threading.Timer(self._patience.seconds, cut_off)
        timer.daemon = True
        timer.start()
        try:
            yield
        except httpx.HTTPError:
            if not is_late.is_set():
                raise
        finally:
            timer.cancel()
        if is_late.is_set():
            raise Failure(f"The source did not answer within {self._patience.seconds:g} seconds.")


def _cause(error: Exception) -> str:
    return str(error).rstrip(".") or type(error).__name__


def _unpack(response: httpx.Response, file: io.BufferedRandom) -> None:
    """By its first bytes, since servers label their compression wrongly in both directions."""
    unpacker, is_first = None, True
    for chunk in response.iter_raw(CHUNK_BYTES):
        is_deflated = response.headers.get("Content-Encoding") == "deflate"
        if is_first and (chunk.startswith(GZIP_MAGIC) or is_deflated):
            unpacker = zlib.decompressobj(zlib.MAX_WBITS | 32)
        is_first = False
        while chunk:
            file.write(unpacker.decompress(chunk, CHUNK_BYTES) if unpacker else chunk)
            chunk = unpacker.unconsumed_tail if unpacker else b""
            if file.tell() > MAX_BYTES or (unpacker and len(unpacker.unused_data) > CHUNK_BYTES):
                raise Failure(f"The reply is larger than {MAX_BYTES // 1024**2} MB.")
    file.write(unpacker.flush() if unpacker else b"")


def _wait_asked(headers: Mapping[str, str]) -> float | None:
    """A date is measured against the source's own clock."""
    asked = headers.get("Retry-After", "").strip()
    if asked.isascii() and asked.replace(".", "", 1).isdigit():
        return float(asked)
    until, now = _http_date(asked), _http_date(headers.get("Date", "")) or timezone.now()
    return max((until - now).total_seconds(), 0) if until else None


def _http_date(text: str) -> datetime.datetime | None:
    try:
        time = email.utils.parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return time if time.tzinfo else time.replace(tzinfo=datetime.UTC)
