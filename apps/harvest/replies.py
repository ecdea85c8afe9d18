"""Reading a provider's reply or a static repository, one element at a time."""

import codecs
import datetime
import io
import os
import re
from collections.abc import Iterator, Mapping

from apps.harvest.datestamps import read_time
from apps.harvest.failures import Failure, OaiError, Passing
from apps.harvest.fetching import Body
from apps.metadata.code_pages import is_mostly_utf8
from apps.metadata.decoding import TextStream, declared_encoding
from apps.metadata.formats.envelopes import Envelope
from apps.metadata.formats.xml_records import FragmentReader, XmlReader
from apps.metadata.reading import BadEntry, Entry, Gone, UnreadableFile
from apps.metadata.text import clean_line
from apps.metadata.xml_stream import Cutter, Fragment, FragmentParser
from apps.metadata.xml_trees import Element, without_namespaces

EDGE_BYTES = 64 * 1024
LIVE, STATIC = "OAI-PMH", "Repository"  # the roots
_NAME = r"(?:[\w.-]+:)?"
_ROOT = re.compile(rf"<{_NAME}({LIVE}|{STATIC})[\s>]")
_VERB = re.compile(rf"<{_NAME}(Identify|GetRecord|List[A-Za-z]+)[\s/>]")
_LIST = re.compile(rf"""<{_NAME}ListRecords\s[^<>]*?metadataPrefix\s*=\s*["']([^"']*)""")
_COMMENT = re.compile("<!--.*?-->", re.DOTALL)
_ERROR = re.compile(rf"<{_NAME}(?:(error)|record|Identify|set|metadataFormat)[\s/>]")


class Reply:
    """Raises Failure, here or as it is read, unless it is whole and is no error."""

    def __init__(self, body: Body) -> None:
        self._file, self.headers = body.file, body.headers
        start = self._file.read(EDGE_BYTES)
        self._encoding = declared_encoding(start) or _charset(body.headers, start)
        self._head = self._decoded(start)
        root = _ROOT.search(self._head)
        self.is_static, self._root = bool(root and root[1] == STATIC), root[1] if root else ""
        self._parser = FragmentParser(self._head)
        # What stands outside the elements that were read; until then, the start.
        self._frame = [self._head]
        if root and (first := _ERROR.search(self._head)) and first[1] and self._is_whole():
            self._raise_error()
        if body.status >= 300:
            raise body.refusal()
        if not root:
            raise _not_oai(self._head)
        if not self._is_whole():
            raise Passing(f"The reply was cut short: it ends before its </{self._root}>.")

    def _stream(self) -> TextStream:
        self._file.seek(0)
        return TextStream(self._file, self._encoding)

    def _decoded(self, data: bytes) -> str:
        return codecs.decode(data, self._stream().encoding, "replace")

    def _is_whole(self) -> bool:
        size = self._file.seek(0, os.SEEK_END)
        self._file.seek(max(size - EDGE_BYTES, 0) // 4 * 4)
        return bool(re.search(rf"</{_NAME}{self._root}\s*>", self._decoded(self._file.read())))

    def _raise_error(self) -> None:
        if (error := self._in_frame("error")) is not None:
            code, text = error.get("code", "without a code"), clean_line(error.text or "")
            raise OaiError(clean_line(code)[:100], text[:500], self.date)

    def must_answer(self, *verbs: str) -> None:
        found = _VERB.search(self._head)
        if not (self.is_static or (found and found[1] in verbs)):
            given = found[1] if found else "nothing that it should"
            raise Failure(f"The source answered {verbs[0]} with {given}.")

    def _fragments(self, stream: TextStream, name: str) -> Iterator[Fragment]:
        self._frame = []
        cutter = Cutter(self._root, name, self._keep)
        try:
            yield from cutter.cut(stream)
        except UnreadableFile as error:
            raise Failure(str(error)) from error
        if not cutter.has_ended:
            raise Failure("The reply was cut short by a comment or CDATA section that never ends.")

    def _keep(self, text: str) -> None:
        if "<" in text:
            self._frame.append(text)

    def elements(self, name: str) -> Iterator[Element]:
        """Those that can be read, without their namespaces."""
        stream = self._stream()
        for fragment in self._fragments(stream, name):
            if (element := self._parsed(stream.mended(fragment.text))) is not None:
                yield element

    def records(
        self, readers: Mapping[str, XmlReader], prefix: str
    ) -> Iterator[tuple[Envelope, Entry | BadEntry | Gone]]:
        """The prefix picks one of a static repository's lists."""
        stream, listed, looked_at = self._stream(), "", 0
        reading = FragmentReader(stream, self._parser, readers)
        for number, fragment in enumerate(self._fragments(stream, "record"), start=1):
            if self.is_static:
                listed = [listed, *_LIST.findall("".join(self._frame[looked_at:]))][-1]
                looked_at = len(self._frame)
            if not self.is_static or listed == prefix:
                yield reading.read(number, fragment)
        self._raise_error()  # one that came after some records

    @property
    def date(self) -> datetime.datetime | None:
        found = self._in_frame("responseDate")
        return None if found is None else read_time(clean_line(found.text or ""))

    def resumption(self) -> tuple[str, int | None]:
        """The token and the size of the whole list, once the page has been read."""
        found = self._in_frame("resumptionToken")
        if found is None:
            return "", None
        size = found.get("completeListSize", "").strip()
        is_number = size.isascii() and size.isdigit() and len(size) < 10
        return (found.text or "").strip(), int(size) if is_number else None

    def _in_frame(self, name: str) -> Element | None:
        frame = self._stream().mended(_COMMENT.sub("", "".join(self._frame)))
        if not (opening := re.search(rf"<({_NAME}{name})(?:\s[^<>]*?)?(/?)>", frame)):
            return None
        rest = "" if opening[2] else frame[opening.end() :].partition(f"</{opening[1]}")[0]
        found = self._parsed(opening[0] + ("" if opening[2] else f"{rest}</{opening[1]}>"))
        if found is None:
            raise Failure(f"The reply's <{name}> is not well-formed XML.")
        return found

    def _parsed(self, text: str) -> Element | None:
        try:
            return without_namespaces(self._parser.parse(text, 1)[0])
        except ValueError:
            return None


def reply_in(file: io.BufferedReader) -> Reply:
    return Reply(Body(file, 200, "", {}))


def _charset(headers: Mapping[str, str], start: bytes) -> str:
    """Web servers add one of their own accord, so it counts only where nothing else does."""
    named = re.search(r"charset=\"?([\w.-]+)", headers.get("Content-Type", ""), re.ASCII)
    if named is None or is_mostly_utf8(start) or b"encoding=" in start[:100]:
        return ""
    return declared_encoding(f'<?xml encoding="{named[1]}"?>'.encode())


def _not_oai(head: str) -> Failure:
    if not head.strip():
        return Passing("The reply was empty.")
    if "openarchives.org/OAI/1." in head:
        return Failure("The source speaks OAI-PMH 1, and only version 2.0 can be harvested.")
    if re.search(r"<html|<!doctype html", head, re.IGNORECASE):
        return Failure(
            "The reply is a web page, not OAI-PMH. "
            "A base URL often ends in /oai, /oai/request or /cgi/oai2."
        )
    if head.lstrip("\ufeff \r\n").startswith("<?xml") and not head.rstrip().endswith(">"):
        return Passing("The reply was cut short.")
    return Failure(f"The reply is not OAI-PMH: it starts with {head.lstrip()[:40]!a}.")
