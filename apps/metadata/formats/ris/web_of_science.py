import re
from collections.abc import Iterator

from apps.metadata.building import Builder
from apps.metadata.decoding import TextStream
from apps.metadata.fields import Field, named
from apps.metadata.formats.texts import Block, blocks, entry_from
from apps.metadata.reading import Item

FIRST_LINE = re.compile(r"^PT [A-Z]\s*$", re.MULTILINE)
_LISTS = ("AU", "AF", "BE", "CA")  # one on each line
_TYPES = {
    "J": "article-journal",
    "B": "book",
    "S": "chapter",
    "C": "paper-conference",
    "P": "patent",
}
FIELDS = named(
    {
        Field.ID: "UT",
        Field.TITLE: "TI",
        Field.CREATOR: "AF AU",
        Field.ORGANISATION: "CA",
        Field.EDITOR: "BE",
        Field.TYPE: "DT",
        Field.ISSUED: "PY",
        Field.LANGUAGE: "LA",
        Field.ABSTRACT: "AB",
        Field.SUBJECT: "DE ID",
        Field.CONTAINER: "SO",
        Field.SERIES: "SE",
        Field.VOLUME: "VL",
        Field.ISSUE: "IS",
        Field.NUMBER: "AR",
        Field.FIRST_PAGE: "BP",
        Field.LAST_PAGE: "EP",
        Field.PUBLISHER: "PU",
        Field.PLACE: "PI",
        Field.DOI: "DI",
        Field.ISSN: "SN EI",
        Field.ISBN: "BN",
        Field.PMID: "PM",
    }
)


def read(stream: TextStream) -> Iterator[Item]:
    for number, block in enumerate(blocks(stream.lines(), FIRST_LINE.match), start=1):
        yield entry_from(stream, block, number, "text/plain", _built)


def _built(block: Block) -> Builder:
    tagged = dict(re.findall(r"(?m)^([A-Z][A-Z0-9]) (.*(?:\n  .*)*)", block.text))
    builder = Builder("wos")
    code = tagged.pop("PT", "").strip()
    builder.put(Field.TYPE, _TYPES.get(code, code))
    if "AF" in tagged:  # the same names, in full
        tagged.pop("AU", None)
    if "PD" in tagged and "PY" in tagged:
        tagged["PY"] = f"{tagged.pop('PD')} {tagged['PY']}"
    values = []
    for tag, text in tagged.items():
        joined = " ".join(text.split())
        several = joined.split(";") if tag in ("DE", "ID", "BN") else [joined]
        values += [(tag, each, "") for each in (text.split("\n") if tag in _LISTS else several)]
    builder.put_named(values, FIELDS)
    return builder
