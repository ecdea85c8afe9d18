"""Sending a stored file over HTTP, for every door that does."""

import re
from typing import IO
from urllib.parse import quote

from django.http import HttpRequest, HttpResponse, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.utils.cache import get_conditional_response

from apps.metadata.decoding import likely_encoding
from apps.repository.drafts import Upload
from apps.repository.files import store
from apps.repository.files.naming import PDF

# What a browser shows without running anything. HTML, SVG and XML are left out on purpose.
SHOWN_INLINE = re.compile(r"application/pdf|text/plain|image/(png|jpeg|gif|webp)|(audio|video)/.*")
_RANGE = re.compile(r"bytes=(\d{0,20})-(\d{0,20})", re.ASCII)


def file_response(request: HttpRequest, upload: Upload) -> HttpResponseBase:
    """The file or one range of it. The caller has checked that it may be read."""
    etag = f'"{upload.sha256}"'
    response = get_conditional_response(request, etag=etag) or _content(request, upload, etag)
    response["ETag"] = etag
    response["Accept-Ranges"] = "bytes"
    guard(response, upload.filename, upload.content_type)
    return response


def guard(response: HttpResponseBase, filename: str, content_type: str) -> None:
    """Name the download, and keep it from running on this origin or resting in a shared cache."""
    how = "inline" if SHOWN_INLINE.fullmatch(content_type) else "attachment"
    plain = re.sub(r'[^ -~]|["\\%]', "_", filename)
    exact = "" if plain == filename else f"; filename*=UTF-8''{quote(filename, safe='')}"
    response["Content-Disposition"] = f'{how}; filename="{plain}"{exact}'
    response["Cache-Control"] = "private, no-cache"
    if content_type == PDF:  # browsers refuse to show a sandboxed one
        response["X-Frame-Options"] = "SAMEORIGIN"  # its landing page shows it in place
    else:
        response["Content-Security-Policy"] = "sandbox allow-same-origin; script-src 'none'"


def _content(request: HttpRequest, upload: Upload, etag: str) -> HttpResponseBase:
    part = None
    if request.headers.get("If-Range", etag) == etag:
        part = _requested_range(request.headers.get("Range", ""), upload.size)
    if part is not None and not part:
        return HttpResponse(status=416, headers={"Content-Range": f"bytes */{upload.size}"})
    span = part or range(upload.size)
    file = store.open_whole(upload.sha256, upload.size)
    headers = {
        "Content-Type": _declared_type(upload, file),
        "Content-Length": str(len(span)),
    }
    if part:
        headers["Content-Range"] = f"bytes {part.start}-{part.stop - 1}/{upload.size}"
    status = 206 if part else 200
    if request.method == "HEAD":
        file.close()
        return HttpResponse(status=status, headers=headers)
    file.seek(span.start)
    return StreamingHttpResponse(store.chunks(file, len(span)), status=status, headers=headers)


def _declared_type(upload: Upload, file: IO[bytes]) -> str:
    if upload.content_type != "text/plain":
        return upload.content_type
    return f"text/plain; charset={likely_encoding(file.read(store.CHUNK_BYTES))}"


def _requested_range(header: str, size: int) -> range | None:
    """None to send the whole file, as RFC 9110 allows for anything but one well-formed range."""
    match = _RANGE.fullmatch(header.strip())
    if match is None or not any(match.groups()):
        return None
    first, last = match.groups()
    if not first:
        return range(max(size - int(last), 0), size)
    if last and int(last) < int(first):
        return None
    return range(int(first), min(int(last) + 1, size) if last else size)
