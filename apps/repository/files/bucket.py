"""An S3 bucket as the file store. Its faults are OSErrors, as a folder's are."""

import errno
import io
import os
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from boto3.exceptions import Boto3Error
from botocore.exceptions import BotoCoreError, ClientError
from django.conf import settings
from storages.backends.s3 import S3Storage

from apps.repository.files.store import CHUNK_BYTES


@contextmanager
def _as_os_error() -> Iterator[None]:
    try:
        yield
    except (Boto3Error, BotoCoreError, ClientError) as error:
        code = error.response["Error"]["Code"] if isinstance(error, ClientError) else ""
        raise OSError(
            errno.ENOENT if code in ("404", "NoSuchKey") else errno.EIO, str(error)
        ) from error


class Bucket(S3Storage):  # type: ignore[misc]
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        os.register_at_fork(after_in_child=self._forget_connections)

    def _forget_connections(self) -> None:
        self._connections, self._bucket = threading.local(), None

    def _open(self, name: str, mode: str = "rb") -> IO[bytes]:
        """django-storages would fetch all of a film to serve a second of it."""
        return io.BufferedReader(
            _Ranges(self.bucket.Object(self._normalize_name(name))), CHUNK_BYTES
        )

    def _save(self, name: str, content: Any) -> str:
        with _as_os_error():
            return str(super()._save(name, content))

    def delete(self, name: str) -> None:
        with _as_os_error():
            super().delete(name)


class _Ranges(io.RawIOBase):
    """One request from each place that it is moved to."""

    def __init__(self, stored: Any) -> None:
        self._stored, self.name, self._place = stored, stored.key, 0
        self._body: Any = None
        self._copy: IO[bytes] | None = None
        with _as_os_error():
            self._size = int(stored.content_length)

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        if (place := offset + (0, self._place, self._size)[whence]) < 0:
            raise OSError(errno.EINVAL, "That is before the file's start.")
        if place != self._place:
            self._end_request()
        self._place = place
        return place

    def readinto(self, buffer: Any) -> int:
        if self._place >= self._size:
            return 0
        with _as_os_error():
            self._body = self._body or self._stored.get(Range=f"bytes={self._place}-")["Body"]
            data = self._body.read(len(buffer))
        buffer[: len(data)] = data
        self._place += len(data)
        return len(data)

    def fileno(self) -> int:
        """A child process needs a real file, so only then is it fetched whole."""
        if self._copy is None:
            self._copy = tempfile.TemporaryFile(dir=settings.FILE_UPLOAD_TEMP_DIR)  # noqa: SIM115
            with _as_os_error():
                self._stored.download_fileobj(self._copy)
        self._copy.seek(0)
        return self._copy.fileno()

    def close(self) -> None:
        self._end_request()
        if self._copy:
            self._copy.close()
        super().close()

    def _end_request(self) -> None:
        if self._body:
            self._body.close()
        self._body = None
