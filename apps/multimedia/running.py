"""Running `tool` on a stored file, under limits."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

import msgspec
from django.conf import settings

from apps.multimedia.facts import Facts
from apps.repository.conversion.limits import PYTHON, run_limited
from apps.repository.files import store

TOOL = (*PYTHON, "-m", "apps.multimedia.tool")
UNUSABLE = 3  # the tool's exit status when trying again would not help
MEGABYTES = 16_384  # of address space, which each thread of a codec reserves freely
SECONDS_FOR_EACH = 60  # second of a recording. Also of processor time, over all cores.


@contextmanager
def _run(
    sha256: str,
    arguments: list[str],
    seconds: float,
    on_progress: Callable[[float], object] = lambda share: None,
) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(dir=settings.FILE_UPLOAD_TEMP_DIR) as scratch:
        folder = Path(scratch)

        def look() -> None:
            with suppress(FileNotFoundError, ValueError):  # it may be half written
                on_progress(float((folder / "progress").read_text()))

        with store.open_file(sha256) as source, (folder / "facts").open("wb") as facts:
            run_limited(
                [*TOOL, *arguments],
                seconds=seconds,
                megabytes=MEGABYTES,
                stdin=source,
                stdout=facts,
                folder=folder,
                output_bytes=settings.MAX_FILE_BYTES,
                meanwhile=look,
            )
        yield folder


def _facts_in(folder: Path) -> Facts:
    return msgspec.json.decode((folder / "facts").read_bytes(), type=Facts)


def probed(sha256: str) -> Facts:
    with _run(sha256, ["probe"], 60) as folder:
        return _facts_in(folder)


@contextmanager
def transcoded(
    sha256: str, known: Facts, on_progress: Callable[[float], object]
) -> Iterator[tuple[Facts, Path]]:
    seconds = 600 + SECONDS_FOR_EACH * min(known.seconds or 3600, 86_400)
    with _run(sha256, ["transcode"], seconds, on_progress) as folder:
        yield _facts_in(folder), folder


def clipped(sha256: str, start: float, end: float) -> IO[bytes]:
    with _run(sha256, ["clip", str(start), str(end)], 120) as folder:
        return (folder / "clip.mp4").open("rb")
