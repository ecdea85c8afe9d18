"""Running a program on a stranger's file, so that no file can stall or bloat the library."""

import os
import resource
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO

from django.conf import settings

from apps.metadata.text import clean_line

PYTHON = (sys.executable, "-P")
PDF_TOOL = (*PYTHON, "-m", "apps.repository.conversion.pdf_tool")
MEGABYTES = 2048
MAX_OUTPUT_BYTES = 4 * 1024**3
# The library's own variables hold its secrets, and a converter has no use for them.
PASSED_ON = ("PATH", "LANG", "HOME", "PYTHONPATH", "LD_LIBRARY_PATH", "TESSDATA_PREFIX")


class ToolFailed(Exception):
    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


def run_limited(
    command: Sequence[str],
    *,
    seconds: float,
    megabytes: int = MEGABYTES,
    stdin: IO[bytes] | None = None,
    stdout: IO[bytes] | None = None,
    folder: Path | None = None,
    output_bytes: int = MAX_OUTPUT_BYTES,
    meanwhile: Callable[[], None] = lambda: None,
) -> None:
    """`meanwhile` is called every second."""

    def limit() -> None:
        os.nice(5)
        with suppress(ValueError):  # macOS has no limit on memory
            resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20,) * 2)
        resource.setrlimit(resource.RLIMIT_FSIZE, (output_bytes,) * 2)
        # This one holds even if the worker is killed and nobody is left to watch the clock.
        resource.setrlimit(resource.RLIMIT_CPU, (int(seconds) + 2,) * 2)

    environment = {name: os.environ[name] for name in PASSED_ON if name in os.environ}
    with tempfile.TemporaryFile(dir=settings.FILE_UPLOAD_TEMP_DIR) as messages:
        process = subprocess.Popen(
            command,
            stdin=stdin or subprocess.DEVNULL,
            stdout=stdout or messages,
            stderr=messages,
            cwd=folder,
            env={
                **environment,
                "OMP_THREAD_LIMIT": "1",
                **({"TMPDIR": str(folder)} if folder else {}),
            },
            process_group=0,
            preexec_fn=limit,
        )
        try:
            status = _wait(process, seconds, meanwhile)
        except subprocess.TimeoutExpired:
            raise ToolFailed(f"It took over {seconds:g} seconds.") from None
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
        if status:
            messages.seek(max(messages.seek(0, os.SEEK_END) - 2000, 0))
            lines = messages.read().decode(errors="replace").strip().splitlines()
            raise ToolFailed(
                clean_line(lines[-1])[:500] if lines else f"It ended with status {status}.",
                status,
            )


def _wait(process: subprocess.Popen[bytes], seconds: float, meanwhile: Callable[[], None]) -> int:
    deadline = time.monotonic() + seconds
    while time.monotonic() + 1 < deadline:
        with suppress(subprocess.TimeoutExpired):
            return process.wait(1)
        meanwhile()
    return process.wait(deadline - time.monotonic())


def output_of(command: Sequence[str], stdin: IO[bytes], seconds: float) -> IO[bytes]:
    """The program's standard output, in a temporary file."""
    output = tempfile.TemporaryFile(dir=settings.FILE_UPLOAD_TEMP_DIR)  # noqa: SIM115
    try:
        run_limited(command, seconds=seconds, stdin=stdin, stdout=output)
    except BaseException:
        output.close()
        raise
    output.seek(0)
    return output
