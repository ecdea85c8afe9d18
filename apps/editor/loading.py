"""Compiling a schema from the files that were uploaded, and from nothing else."""

import functools
import io
import urllib.request
import warnings
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping
from pathlib import PurePosixPath
from typing import IO, Any
from urllib.error import URLError
from urllib.parse import quote, unquote

import xmlschema
from django.utils.translation import gettext as _
from lxml import etree
from xmlschema.validators import XsdElement

from apps.core.errors import Invalid
from apps.editor.models import Schema
from apps.metadata import xml

XSD = "{http://www.w3.org/2001/XMLSchema}"
MAX_BYTES = 5 * 1024 * 1024


class _Shelf(urllib.request.OpenerDirector):
    """Answers every address by its last name, so that no path is read and no request is made."""

    def __init__(self, files: Mapping[str, str]) -> None:
        super().__init__()
        self._files, self.missing = files, list[str]()

    def open(self, fullurl: Any, *_others: Any, **_options: Any) -> IO[bytes]:
        name = _last_name(str(getattr(fullurl, "full_url", fullurl)))
        if name not in self._files:
            self.missing += [name] * (name != "xml.xsd")  # the library has that itself
            raise URLError("it was not uploaded")
        return io.BytesIO(self._files[name].encode("latin-1"))


def _last_name(address: str) -> str:
    return PurePosixPath(unquote(address).replace("\\", "/")).name


def unpacked(uploads: Iterable[tuple[str, IO[bytes]]]) -> dict[str, str]:
    """The schemas among some files, and within those that are zips."""
    files, room = dict[str, str](), MAX_BYTES
    for name, file in (each for upload in uploads for each in _members(*upload)):
        if (room := room - len(content := file.read(room + 1))) < 0:
            raise Invalid(_("The schemas are over 5 MB together."))
        try:
            root = xml.parse(content)
        except etree.XMLSyntaxError as error:
            facts = {"name": name, "cause": error.msg}
            raise Invalid(_("'%(name)s' is not well-formed XML: %(cause)s") % facts) from error
        if root.tag != f"{XSD}schema":
            raise Invalid(_("'%s' is not an XML Schema.") % name)
        # Written again with its entities resolved, so that only our parser meets those.
        text = etree.tostring(root, encoding="utf-8").decode("latin-1")
        if files.setdefault(_last_name(name), text) != text and _last_name(name) != "xml.xsd":
            raise Invalid(_("Two different files are named '%s'.") % _last_name(name))
    if not files:
        raise Invalid(_("There is no .xsd file among these."))
    return files


def _members(name: str, file: IO[bytes]) -> Iterator[tuple[str, IO[bytes]]]:
    if not name.lower().endswith(".zip"):
        yield name, file
        return
    try:
        with zipfile.ZipFile(file) as archive:
            for each in archive.namelist():
                if each.lower().endswith(".xsd") and not _last_name(each).startswith("."):
                    yield each, io.BytesIO(archive.open(each).read(MAX_BYTES + 1))
    except (zipfile.BadZipFile, zlib.error, RuntimeError, NotImplementedError, EOFError) as error:
        raise Invalid(
            _("'%(name)s' cannot be unpacked: %(cause)s") % {"name": name, "cause": error}
        ) from error


def main_among(files: Mapping[str, str], wished: str = "") -> str:
    """The one that no other includes."""
    roots = (xml.parse(each.encode("latin-1")) for each in files.values())
    used = {
        _last_name(child.get("schemaLocation", "")) for root in roots for child in root.findall("*")
    }
    found = [
        name for name in files if (name == wished if wished else name not in used | {"xml.xsd"})
    ]
    if len(found) != 1:
        raise Invalid(_("Say which is the main file, of: %s.") % ", ".join(found or files))
    return found[0]


def compiled(files: Mapping[str, str], main: str) -> xmlschema.XMLSchemaBase:
    return _compiled(tuple(sorted(files.items())), main)


@functools.lru_cache(maxsize=8)
def _compiled(files: tuple[tuple[str, str], ...], main: str) -> xmlschema.XMLSchemaBase:
    causes = []
    for kind in (xmlschema.XMLSchema10, xmlschema.XMLSchema11):
        shelf = _Shelf(dict(files))
        with warnings.catch_warnings(action="ignore"):  # of what is missing, which is named below
            try:
                return kind(f"http://schemas.invalid/{quote(main)}", opener=shelf, defuse="always")
            except (xmlschema.XMLSchemaException, RecursionError) as error:
                missing = ", ".join(dict.fromkeys(shelf.missing))
                cause = getattr(error, "message", None) or str(error)
                causes.append(
                    _("It needs %s. Upload them together.") % missing if missing else cause
                )
    raise Invalid(_("The schema cannot be used. %s") % causes[0])


def root_among(schema: xmlschema.XMLSchemaBase, wished: str = "") -> XsdElement:
    """By default the first that it declares."""
    declared = [each for each in schema.elements.values() if not each.abstract]
    declared.sort(
        key=lambda each: (each.schema is not schema, each.schema.root[:].index(each.elem))
    )
    for each in declared:
        if wished in ("", each.local_name, each.name):
            return each
    raise Invalid(
        _("Name the outermost element, of: %s.")
        % (", ".join(e.local_name for e in declared) or "—")
    )


def root_of(schema: Schema) -> XsdElement:
    return root_among(compiled(schema.files, schema.main), schema.root)
