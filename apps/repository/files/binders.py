"""Several files as one stream."""

import tarfile
from collections.abc import Iterator, Sequence

from apps.repository.drafts import Upload
from apps.repository.files import store


def tar(uploads: Sequence[Upload]) -> Iterator[bytes]:
    for upload in uploads:  # now, while a refusal can still be sent
        store.open_whole(upload.sha256, upload.size).close()
    return _members(uploads)


def _members(uploads: Sequence[Upload]) -> Iterator[bytes]:
    # TarFile.addfile writes a whole member before it returns, so only its headers are used.
    for upload in uploads:
        member = tarfile.TarInfo(upload.filename)
        member.size = upload.size
        yield member.tobuf(tarfile.PAX_FORMAT, "utf-8")
        yield from store.chunks(store.open_file(upload.sha256), upload.size)
        yield bytes(-upload.size % tarfile.BLOCKSIZE)
    yield bytes(2 * tarfile.BLOCKSIZE)
