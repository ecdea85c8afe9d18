"""Reading a structure written in the Structure Metadata Set (appendix D)."""

import datetime
import fnmatch
from collections.abc import Sequence

from django.utils.translation import gettext as _
from lxml import etree

from apps.core.errors import Invalid
from apps.metadata import xml
from apps.metadata.formats.single import read_record
from apps.metadata.reading import UnreadableFile
from apps.metadata.record import Record
from apps.metadata.text import clean_line
from apps.metadata.times import seconds_in
from apps.registry.models import Group
from apps.repository.access import CLOSED, MEMBERS, OPEN, Access
from apps.repository.drafts import DraftManifestation, DraftView, Reference, Upload, ViewKind
from apps.repository.files import store
from apps.repository.files.naming import safe_filename
from apps.repository.rules import MAX_DEPTH

MAX_RECORD_BYTES = 2 * 1024 * 1024
_AUDIENCES = {"public": OPEN, "signed-in": MEMBERS, "librarians": CLOSED}


def parse_structure(content: bytes) -> etree._Element:
    """The element that holds the views: `document`, or `Structure` as in Submit's example."""
    try:
        root = xml.parse(content)
    except etree.XMLSyntaxError as error:
        raise Invalid(_("The structure is not well-formed XML: %s") % error.msg) from error
    if root.tag != "Structure":
        raise Invalid(_("The structure's root element must be <Structure>."))
    return next(root.iterfind("document"), root)


def access_of(element: etree._Element, default: Access) -> Access:
    """Our own attributes: `access="public|signed-in|librarians|group:NAME..."` and `opens-on`."""
    words, day = element.get("access", "").split(), element.get("opens-on")
    try:
        opens_on = datetime.date.fromisoformat(day) if day else None
    except ValueError:
        raise _wrong(element, _("opens-on must be a date written as YYYY-MM-DD")) from None
    if not words:
        return Access(opens_on=opens_on) if opens_on else default
    if len(words) == 1 and words[0] in _AUDIENCES:
        return Access(
            () if opens_on and words == ["public"] else _AUDIENCES[words[0]].readers, opens_on
        )
    named = [Group.objects.filter(name__iexact=w.removeprefix("group:")).first() for w in words]
    groups = [group.pk for group in named if group]
    if len(groups) < len(words):
        raise _wrong(element, _("access must be public, signed-in, librarians, or names of groups"))
    return Access.for_groups(groups, opens_on)


class StructureReader:
    """Gives each manifestation its files: by `filename`, else the next unused one of its type."""

    def __init__(self, uploads: Sequence[Upload], default_access: Access) -> None:
        self._uploads, self._default = list(uploads), default_access
        self.unused = list(uploads)
        self._named: set[str] = set()

    def views(self, holder: etree._Element) -> tuple[DraftView, ...]:
        self._named = {safe_filename(name) for name in _filenames(holder)}
        # A metadata view at the top stands for the document's own record, which comes apart.
        own = [each for each in _children(holder) if _kind(each) != ViewKind.METADATA]
        return tuple(self._view(each, self._default, 1) for each in own)

    def _view(self, element: etree._Element, default: Access, depth: int) -> DraftView:
        if depth > MAX_DEPTH:
            raise _wrong(element, _("it is nested more than %d deep") % MAX_DEPTH)
        kind = _kind(element)
        manifestations = tuple(map(self._manifestation, element.iterfind("manifestation")))
        record = None
        if kind == ViewKind.METADATA and manifestations and manifestations[0].files:
            record, manifestations = (
                _record(element, manifestations[0].files[0]),
                manifestations[1:],
            )
        reference = None
        if kind == ViewKind.REFERENCE:
            handle, view = (element.get(name, "").strip() for name in ("ref-handle", "ref-view"))
            number = _number(element, "ref-version")
            if not (handle and view and number):
                raise _wrong(element, _("a reference needs ref-handle, ref-version and ref-view"))
            reference = Reference(handle, number, view)
        return DraftView(
            element.get("name", "").strip(),
            kind,
            clean_line(element.get("display", "")),
            access_of(element, default),
            _flag(element, "downloading"),
            _flag(element, "transcoding"),
            _flag(element, "delivering"),
            _number(element, "min"),
            _number(element, "max"),
            manifestations,
            # Open, because the view above binds its parts anyway.
            tuple(self._view(each, OPEN, depth + 1) for each in _children(element)),
            record,
            reference,
            starts_at=_time(element, "begin"),
            ends_at=_time(element, "end"),
        )

    def _manifestation(self, element: etree._Element) -> DraftManifestation:
        content_type = element.get("content-type", "").strip().lower()
        uri = (element.get("uri") or element.get("URI") or "").strip()
        multiple = element.get("multiple") in ("1", "true")
        name, display = element.get("name", "").strip(), clean_line(element.get("display", ""))
        if element.get("type") == "outside":
            return DraftManifestation(name, content_type, display, uri=uri)
        if wanted := element.get("filename") or uri:
            exact = [each for each in self._uploads if each.filename == safe_filename(wanted)]
            files = exact[:1] or [
                u for u in self._uploads if fnmatch.fnmatchcase(u.filename, wanted)
            ]
        else:
            free = [each for each in self.unused if each.filename not in self._named]
            files = [each for each in free if each.content_type == content_type][
                : None if multiple else 1
            ]
        if not files:
            raise _wrong(element, _("no file '%s' was sent for it") % (wanted or content_type))
        self.unused = [each for each in self.unused if each not in files]
        return DraftManifestation(name, content_type, display, tuple(files), multiple)


def _filenames(holder: etree._Element) -> list[str]:
    return [
        each.get("filename", "") for each in holder.iter("manifestation") if each.get("filename")
    ]


def _children(element: etree._Element) -> list[etree._Element]:
    # Structure lists annotations, which belong to the version that they were written on.
    views = [each for each in element.iterfind("view") if each.get("type") != "annotation"]
    is_ordered = all(each.get("ord") for each in views)
    return sorted(views, key=lambda each: _number(each, "ord") or 0) if is_ordered else views


def _kind(element: etree._Element) -> ViewKind:
    try:
        return ViewKind(element.get("type", "").lower())
    except ValueError:
        raise _wrong(element, _("its type must be one of %s") % ", ".join(ViewKind)) from None


def _flag(element: etree._Element, name: str) -> bool:
    value = element.get(name, "yes").lower()
    if value not in ("yes", "no"):
        raise _wrong(element, _("%s must be yes or no") % name)
    return value == "yes"


def _number(element: etree._Element, name: str) -> int | None:
    text = element.get(name, "").strip().removesuffix(".0")
    if text and not (text.isdecimal() and len(text) < 10):
        raise _wrong(element, _("%s must be a whole number") % name)
    return int(text) if text else None


def _time(element: etree._Element, name: str) -> float | None:
    try:
        return seconds_in(given) if (given := element.get(name)) else None
    except ValueError as error:
        raise _wrong(element, f"{name} must be {error}") from None


def _record(element: etree._Element, upload: Upload) -> Record:
    try:
        with store.open_file(upload.sha256) as file:
            return read_record(file.read(MAX_RECORD_BYTES))[0]
    except UnreadableFile as error:
        raise _wrong(element, str(error).rstrip(".")) from error


def _wrong(element: etree._Element, problem: str) -> Invalid:
    facts = {"line": element.sourceline, "name": element.get("name", ""), "problem": problem}
    return Invalid(_("In the structure, at '%(name)s' on line %(line)s: %(problem)s.") % facts)
