"""The body of a POST: a form, or MIME parts of any size, which are spooled to disk."""

import base64
import binascii
import email.message
import email.parser
import email.policy
import quopri
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from typing import IO

from django.conf import settings
from django.http import HttpRequest
from python_multipart import MultipartParser
from python_multipart.exceptions import FormParserError

from apps.core.errors import Invalid
from apps.olp.services import Verb

CHUNK_BYTES = 256 * 1024
SMALL_BYTES = 2 * 1024 * 1024
MAX_PARTS = 900  # each holds a file open


@dataclass
class Part:
    name: str
    filename: str
    content_type: str
    file: IO[bytes]

    def read_small(self) -> bytes:
        self.file.seek(0)
        content = self.file.read(SMALL_BYTES + 1)
        if len(content) > SMALL_BYTES:
            raise Invalid(f"The part '{self.filename or self.name}' is over 2 MB.")
        return content


@dataclass
class Body:
    fields: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    parts: list[Part] = field(default_factory=list)


@contextmanager
def read_body(request: HttpRequest, verb: Verb) -> Iterator[Body]:
    body = Body()
    with ExitStack() as files:
        if request.method == "POST":
            for part in _parts(request, verb, files):
                is_field = part.name and not part.filename
                if verb.files and (
                    not is_field or part.name in (verb.files.name, *verb.files.aliases)
                ):
                    body.parts.append(part)
                else:
                    body.fields[part.name].append(part.read_small().decode(errors="replace"))
        yield body


def _parts(request: HttpRequest, verb: Verb, files: ExitStack) -> list[Part]:
    length = request.headers.get("Content-Length") or "0"
    if "Transfer-Encoding" in request.headers or not length.isdecimal():
        raise Invalid("Send the body with a Content-Length.")
    if int(length) > SMALL_BYTES and not (verb.files and verb.files.are_large):
        raise Invalid(f"The body of {verb.name} may be 2 MB at most.")
    if not int(length):
        return []
    is_form = request.content_type == "application/x-www-form-urlencoded"
    if is_form and not request.body.lstrip().startswith(b"<"):  # curl gives XML this type too
        pairs = [(name, text) for name, texts in request.POST.lists() for text in texts]
        return [_text_part(name, str(text).encode(), files) for name, text in pairs]
    headers = _headers(f"Content-Type: {request.headers.get('Content-Type', '')}".encode())
    if headers.get_content_maintype() != "multipart":
        return [_text_part("", request.body, files)]
    return _Splitter(files).split(request.read, headers, nested=True)


def _text_part(name: str, content: bytes, files: ExitStack) -> Part:
    part = Part(name, "", "text/plain", _spool(files))
    part.file.write(content)
    return part


def _spool(files: ExitStack) -> IO[bytes]:
    spool = tempfile.SpooledTemporaryFile(64 * 1024, dir=settings.FILE_UPLOAD_TEMP_DIR)  # noqa: SIM115
    return files.enter_context(spool)


def _headers(lines: bytes) -> email.message.Message:
    parser = email.parser.HeaderParser(policy=email.policy.HTTP)
    return parser.parsestr(lines.decode(errors="replace"))


class _Splitter:
    def __init__(self, files: ExitStack) -> None:
        self._files = files
        self._found: list[tuple[bytearray, IO[bytes]]] = []
        self._is_whole = False

    def split(
        self, read: Callable[[int], bytes], outer: email.message.Message, *, nested: bool
    ) -> list[Part]:
        boundary = (outer.get_boundary() or "").encode()
        chunk = read(CHUNK_BYTES)
        start = chunk.find(b"--" + boundary)  # what precedes it is MIME's preamble
        if not boundary or start < 0:
            raise Invalid("The body does not have the boundary that its Content-Type names.")
        try:
            parser = self._parser(boundary)
            parser.write(chunk[start:])
            while chunk := read(CHUNK_BYTES):
                parser.write(chunk)
        except FormParserError as error:
            raise Invalid(
                f"The multipart body is malformed; its lines end in CRLF. {error}"
            ) from error
        if not self._is_whole:
            raise Invalid("The multipart body is cut short: it has no closing boundary.")
        parts = []
        for lines, file in self._found:
            headers = _headers(bytes(lines))
            file = self._decoded(file, headers)
            if nested and headers.get_content_maintype() == "multipart":
                parts += _Splitter(self._files).split(file.read, headers, nested=False)
            else:
                name = str(headers.get_param("name", "", "Content-Disposition"))
                filename = headers.get_filename() or str(headers.get("Content-ID", "")).strip("<>")
                parts.append(Part(name, filename, headers.get_content_type(), file))
        return parts

    def _parser(self, boundary: bytes) -> MultipartParser:
        def header(data: bytes, start: int, end: int) -> None:
            self._found[-1][0].extend(data[start:end])

        def value(data: bytes, start: int, end: int) -> None:
            lines = self._found[-1][0]
            lines.extend(b"" if b":" in lines.rpartition(b"\n")[2] else b": ")
            header(data, start, end)

        return MultipartParser(
            boundary,
            {
                "on_part_begin": self._begin_part,
                "on_header_field": header,
                "on_header_value": value,
                "on_header_end": lambda: header(b"\n", 0, 1),
                "on_part_data": self._add_data,
                "on_end": self._end,
            },
        )

    def _begin_part(self) -> None:
        if len(self._found) >= MAX_PARTS:
            raise Invalid(f"The body has more than {MAX_PARTS} parts.")
        self._found.append((bytearray(), _spool(self._files)))

    def _add_data(self, data: bytes, start: int, end: int) -> None:
        file = self._found[-1][1]
        file.write(data[start:end])
        if file.tell() > settings.MAX_FILE_BYTES:
            raise Invalid(f"A part is over the limit of {settings.MAX_FILE_BYTES >> 20:,} MB.")

    def _end(self) -> None:
        self._is_whole = True

    def _decoded(self, file: IO[bytes], headers: email.message.Message) -> IO[bytes]:
        file.seek(0)
        encoding = str(headers.get("Content-Transfer-Encoding", "")).lower()
        if encoding not in ("base64", "quoted-printable"):
            return file
        plain = _spool(self._files)
        try:
            (base64.decode if encoding == "base64" else quopri.decode)(file, plain)
        except binascii.Error as error:
            raise Invalid(f"A part is not valid base64: {error}.") from error
        plain.seek(0)
        return plain
