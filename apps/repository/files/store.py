"""Immutable files, named by their SHA-256 and only ever streamed."""

import hashlib
import logging
import os
from collections.abc import Iterator
from typing import IO

from django.core.files import File
from django.core.files.storage import default_storage
from django.utils.translation import gettext as _

from apps.core.errors import Unmended

logger = logging.getLogger(__name__)

CHUNK_BYTES = 256 * 1024


def storage_name(sha256: str) -> str:
    return f"{sha256[:2]}/{sha256[2:4]}/{sha256}"


def measure(content: IO[bytes]) -> tuple[str, int]:
    """A seekable file's digest and size."""
    digest, size = hashlib.sha256(), 0
    content.seek(0)
    while chunk := content.read(CHUNK_BYTES):
        digest.update(chunk)
        size += len(chunk)
    return digest.hexdigest(), size


def put(sha256: str, content: IO[bytes]) -> None:
    """Saved even if it is there: the copy at hand is known to be whole, the stored one is not."""
    content.seek(0)
    default_storage.save(storage_name(sha256), File(content))


def open_file(sha256: str) -> IO[bytes]:
    return default_storage.open(storage_name(sha256), "rb")


def open_whole(sha256: str, size: int) -> IO[bytes]:
    """For sending. Only its length can be checked in time; `verify` reads the rest."""
    try:
        file = open_file(sha256)
    except OSError as error:
        problem = str(error)
    else:
        if file.seek(0, os.SEEK_END) == size:
            file.seek(0)
            return file
        file.close()
        problem = "it has the wrong length"
    logger.error("The stored file %s cannot be sent: %s", sha256, problem)
    raise Unmended(
        _("The library’s copy of this file is damaged or missing. Please tell a librarian.")
    )


def chunks(file: IO[bytes], length: int) -> Iterator[bytes]:
    """The next `length` bytes. Closes the file."""
    with file:
        while length > 0:
            chunk = file.read(min(CHUNK_BYTES, length))
            if not chunk:
                raise OSError(f"The stored file {file.name} is shorter than it should be.")
            length -= len(chunk)
            yield chunk
