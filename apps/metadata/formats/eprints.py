"""EPrints XML, with its files by address or embedded."""

import base64
import binascii
import re
import tempfile
from collections.abc import Iterable, Iterator
from typing import IO

from msgspec import structs

from apps.metadata.attachments import ADDRESS
from apps.metadata.building import Builder
from apps.metadata.fields import Field
from apps.metadata.identifiers import bare_orcid
from apps.metadata.reading import Attachment, UnreadableFile
from apps.metadata.record import Name
from apps.metadata.restrictions import CLOSED, restriction_in
from apps.metadata.roles import role_named
from apps.metadata.xml_trees import Element, line, lines, put_each, taken

_PLAIN = {
    "eprintid": Field.ID,
    "alt_title/item": Field.ALTERNATIVE_TITLE,
    "corp_creators/item/name": Field.ORGANISATION,
    "corp_creators/item": Field.ORGANISATION,
    "note": Field.NOTE,
    "publication": Field.CONTAINER,
    "book_title": Field.CONTAINER,
    "event_title": Field.CONTAINER,
    "series": Field.SERIES,
    "edition": Field.EDITION,
    "volume": Field.VOLUME,
    "pagerange": Field.PAGES,
    "publisher": Field.PUBLISHER,
    "institution": Field.PUBLISHER,
    "place_of_pub": Field.PLACE,
    "language": Field.LANGUAGE,
    "doi": Field.DOI,
    "id_number": Field.IDENTIFIER,
    "official_url": Field.URL,
    "isbn": Field.ISBN,
    "issn": Field.ISSN,
    "rights": Field.RIGHTS,
    "date": Field.ISSUED,
}
_PEOPLE = {"creators": None, "editors": "editor", "contributors": "", "thesis_advisor": "advisor"}
_PEOPLE |= {"supervisors": "advisor"}
_EMBEDDED = re.compile(r"""<data\s+encoding=["']base64["']\s*>""")
_LONGEST_TAG = 100


class Embedded:
    """Files are taken out of the text as it passes, so that none is ever held in memory."""

    def __init__(self, folder: str | None) -> None:
        self._folder = folder
        self._files: dict[str, IO[bytes]] = {}
        self._count = 0

    def taken_from(self, chunks: Iterable[str]) -> Iterator[str]:
        text, file = "", None
        for chunk in chunks:
            text += chunk
            while True:
                if file is None and (tag := _EMBEDDED.search(text)):
                    self._count += 1
                    file = self._files[str(self._count)] = tempfile.TemporaryFile(dir=self._folder)  # noqa: SIM115
                    yield f'{text[: tag.start()]}<data number="{self._count}">'
                    text = text[tag.end() :]
                elif file is None:
                    yield text[:-_LONGEST_TAG]
                    text = text[-_LONGEST_TAG:]
                    break
                else:
                    coded, end, after = text.partition("<")
                    yield "\n" * coded.count("\n")  # so that later lines keep their numbers
                    text = _decoded_into(file, "".join(coded.split())) + end + after
                    if not end:
                        break
                    file = None
        yield text

    def claim(self, number: str) -> IO[bytes] | None:
        return self._files.pop(number, None)


def _decoded_into(file: IO[bytes], coded: str) -> str:
    """Returns what is too short to be decoded yet."""
    whole = len(coded) - len(coded) % 4
    try:
        # EPrints encodes block by block, so padding may stand in the middle.
        file.writelines(
            base64.b64decode(each, validate=True) for each in re.findall("[^=]+=*", coded[:whole])
        )
    except (binascii.Error, ValueError) as error:
        raise UnreadableFile(f"An embedded file is not valid base64: {error}.") from error
    return coded[whole:]


def read(root: Element, builder: Builder, embedded: Embedded | None = None) -> None:
    for name, field in (("title", Field.TITLE), ("abstract", Field.ABSTRACT)):
        for item in root.findall(f"{name}/item"):  # where a site keeps several languages
            builder.put(field, line(item, "name") or line(item, "text"), line(item, "lang"))
        builder.put(field, taken(root.find(name)))
    for name, role in _PEOPLE.items():
        for item in root.findall(f"{name}/item"):
            stated = role_named(line(item, "type") or "ctb") if name == "contributors" else role
            builder.add_name(_name(item), stated)
    _put_type(builder, root)
    put_each(builder, root, _PLAIN)
    builder.put(
        Field.ISSUE if builder.first(Field.CONTAINER) else Field.NUMBER, line(root, "number")
    )
    for text in lines(root, "keywords/item") or [taken(root.find("keywords"))]:
        for keyword in re.split("[;\n]" if ";" in text else "[,\n]", text):
            builder.put(Field.SUBJECT, keyword)
    _put_access(builder, root)
    for document in root.findall("documents/document"):
        _put_document(builder, document, embedded)


def _name(item: Element) -> Name:
    name = Name(line(item, "name/family"), line(item, "name/given"), line(item, "name/lineage"))
    if name.family.lower() in ("unknown", "none") and name.given in ("", name.family):
        return Name()
    orcid = line(item, "orcid")
    return structs.replace(name, orcid=orcid and bare_orcid(orcid))


def _put_type(builder: Builder, root: Element) -> None:
    kind = line(root, "type").replace("_", " ")
    finer = line(root, f"{kind}_type" if kind in ("monograph", "thesis") else "pres_type")
    builder.put(Field.TYPE, "report" if kind == "monograph" else kind)
    if finer not in ("", "other", "paper"):
        words = f"{finer} thesis" if kind == "thesis" else finer.replace("_", " ")
        builder.put(Field.GENRE, words.capitalize())


def _put_access(builder: Builder, root: Element) -> None:
    state, visibility = line(root, "eprint_status"), line(root, "metadata_visibility")
    if state not in ("", "archive") or visibility not in ("", "show"):
        builder.restriction = CLOSED
        said = state if state not in ("", "archive") else visibility
        builder.warnings.append(f"In EPrints it is '{said}', so only librarians may see it.")


def _put_document(builder: Builder, document: Element, embedded: Embedded | None) -> None:
    if any("isVolatileVersionOf" in each for each in lines(document, "relation/item/type")):
        taken(document)  # a thumbnail or word list, which the library makes for itself
        return
    restriction, doubts = restriction_in(
        lines(document, "security"), lines(document, "date_embargo")
    )
    builder.warnings += doubts
    label, place = line(document, "formatdesc"), line(document, "pos")
    number = builder.first(Field.ID)
    folder = "/".join(re.findall("..", number.zfill(8)))
    for file in document.findall("files/file"):
        name, url, data = line(file, "filename"), line(file, "url"), file.find("data")
        # As its web address has it, or the archive's own folders.
        paths = (f"{number}/{place}/{name}", f"{folder}/{place:0>2}/{name}")
        content = embedded.claim(data.get("number", "")) if embedded and data is not None else None
        builder.attachments.append(
            Attachment(
                paths=(name,) if content else paths,
                url=url if ADDRESS.match(url) else "",
                label=label or name,
                content_type=line(file, "mime_type"),
                restriction=restriction,
                content=content,
            )
        )
        taken(file)  # its size and checksum there
    if (licence := line(document, "license")).startswith("cc_"):
        builder.put(Field.LICENCE, licence.upper().replace("_", " ", 1).replace("_", "-"))
