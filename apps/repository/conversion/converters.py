"""The configured converters, and running one."""

import functools
import shutil
import tempfile
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import msgspec
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

from apps.repository.conversion.limits import MEGABYTES, PDF_TOOL, ToolFailed, run_limited
from apps.repository.files import store
from apps.repository.files.naming import natural_order

BUILT_IN = Path(__file__).with_suffix(".toml")
ContentType = Annotated[str, msgspec.Meta(pattern=r"^[\w.+-]+/[\w.+-]+$")]


class Converter(msgspec.Struct, frozen=True, forbid_unknown_fields=True, kw_only=True):
    name: Annotated[str, msgspec.Meta(pattern=r"^[A-Za-z0-9_]+$")]  # also of the manifestation
    takes: tuple[ContentType, ...] = msgspec.field(name="from")
    makes: ContentType = msgspec.field(name="to")
    command: Annotated[tuple[str, ...], msgspec.Meta(min_length=1)]
    needs: tuple[str, ...] = ()
    multiple: bool = False
    feeds: bool = False  # its result is converted in turn
    searchable: bool = False
    if_empty: str = ""  # it runs only when this other converter has made nothing
    seconds: Annotated[float, msgspec.Meta(gt=0)] = 300
    megabytes: Annotated[int, msgspec.Meta(gt=0)] = MEGABYTES
    enabled: bool = True

    @property
    def missing_program(self) -> str:
        programs = (self.command[0], *self.needs)
        return next((p for p in programs if not p.startswith("{") and not shutil.which(p)), "")

    @contextmanager
    def results(self, sha256: str) -> Iterator[list[Path]]:
        """The files made, in order, or else what was printed. They last as long as the block."""
        with tempfile.TemporaryDirectory(dir=settings.FILE_UPLOAD_TEMP_DIR) as scratch:
            # A copy, so that no converter can alter the stored file.
            source, output, printed = (
                Path(scratch, name) for name in ("input", "output", "printed")
            )
            output.mkdir()
            with store.open_file(sha256) as stored, source.open("wb") as copy:
                shutil.copyfileobj(stored, copy)
            writes_files = any("{output}" in word for word in self.command)
            with source.open("rb") as stdin, printed.open("wb") as stdout:
                run_limited(
                    self._expanded(),
                    seconds=self.seconds,
                    megabytes=self.megabytes,
                    stdin=stdin,
                    stdout=None if writes_files else stdout,
                    folder=Path(scratch),
                )
            made = sorted(output.iterdir(), key=natural_order) if writes_files else [printed]
            made = [path for path in made if not path.is_symlink() and _has_content(path)]
            if len(made) > 1 and not self.multiple:
                raise ToolFailed(f"It made {len(made)} files, but is not marked as multiple.")
            yield made

    def _expanded(self) -> list[str]:
        # Relative names: the data folder's own path may hold a % or a leading dash.
        words = [w.replace("{input}", "input").replace("{output}", "output") for w in self.command]
        return [*PDF_TOOL, *words[1:]] if words[0] == "{pdf_tool}" else words


def _has_content(path: Path) -> bool:
    return path.is_file() and (path.stat().st_size > 4096 or bool(path.read_bytes().strip()))


def converters() -> dict[str, Converter]:
    """The enabled ones. The library's own file is read at each start."""
    return _load(Path(settings.CONVERTERS_FILE))


@functools.cache
def _load(own: Path) -> dict[str, Converter]:
    tables = tomllib.loads(BUILT_IN.read_text())
    name = ""
    try:
        for name, table in (
            tomllib.loads(own.read_text("utf-8-sig")) if own.exists() else {}
        ).items():
            tables[name] = tables.get(name, {}) | table
        found = {}
        for name, table in tables.items():
            found[name] = converter = msgspec.convert({**table, "name": name}, Converter)
            if converter.if_empty not in ("", *tables):
                raise ValueError(f"there is no converter '{converter.if_empty}'")
    except (OSError, ValueError, TypeError, msgspec.ValidationError) as error:
        place = f", in [{name}]" if name else ""
        raise ImproperlyConfigured(f"{own} is wrong{place}: {error}. Correct it.") from error
    return {name: converter for name, converter in found.items() if converter.enabled}
