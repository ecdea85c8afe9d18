"""A set-up as a TOML file."""

import codecs
import tomllib
import unicodedata
from typing import TypeVar

import msgspec
from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.meta.services import Kind
from apps.meta.setups import Declaration, Region, Setup

T = TypeVar("T")
MAX_BYTES = 1024 * 1024


def read_setup(content: bytes) -> Setup:
    if len(content) > MAX_BYTES:
        raise Invalid(_("The file is over 1 MB."))
    try:
        given = tomllib.loads(_text(content))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise Invalid(_("The file is not TOML: %s.") % error) from error
    if not (given.get("instances") or given.get("regions")):
        raise Invalid(_("The file sets nothing up: it has no [instances] and no [regions]."))
    # One by one first, since an error about the whole would not say which.
    for table, kind in (("instances", Declaration), ("regions", Region)):
        for name, each in given[table].items() if isinstance(given.get(table), dict) else ():
            _converted(each, kind, f"[{table}.{name}]")
    return _converted(given, Setup, _("The file"))


def _text(content: bytes) -> str:
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        raise Invalid(_("Line %d is not UTF-8, as TOML must be.") % line) from error
    return unicodedata.normalize("NFC", text).replace("\r\n", "\n").replace("\r", "\n")


def _converted(given: object, kind: type[T], place: str) -> T:
    try:
        return msgspec.convert(given, kind)
    except msgspec.ValidationError as error:
        services = f" There are: {', '.join(Kind)}." if "$.service" in str(error) else ""
        raise Invalid(f"{place}: {str(error).replace('$.', '')}.{services}") from error


def written(setup: Setup) -> bytes:
    return msgspec.toml.encode(setup)
