"""The Open Archives Metadata Set of the Santa Fe Convention, which Dienst serves."""

from msgspec import structs

from apps.metadata.building import Builder
from apps.metadata.fields import Field, named
from apps.metadata.formats.serving import HOLDING, XmlFormat
from apps.metadata.holding import Holding
from apps.metadata.names import read_name
from apps.metadata.record import Name, Record
from apps.metadata.xml import leaf, nest
from apps.metadata.xml_trees import Element, name_of, taken

NAMESPACE = "http://www.openarchives.org/sfc/sfc_oams.htm"
FIELDS = named(
    {
        Field.ID: "fullid",
        Field.TITLE: "title",
        Field.IDENTIFIER: "displayid",
        Field.ABSTRACT: "abstract",
        Field.SUBJECT: "subject",
        Field.NOTE: "comment",
        Field.AVAILABLE: "accession",
        Field.ISSUED: "discovery",
    }
)


def read(root: Element, builder: Builder) -> None:
    values = []
    for each in root.iterchildren("*"):
        if (name := name_of(each).lower()) != "author":
            text = each.attrib.pop("date", "") or taken(each)
            values.append((name, text.rpartition("/")[2] if name == "fullid" else text, ""))
        elif written := " ".join(map(taken, each.findall("name"))).strip():
            places = tuple(" ".join(taken(e).split()) for e in each.findall("organization"))
            builder.add_name(structs.replace(read_name(written), affiliations=places), None)
    builder.put_named(values, FIELDS)


def _elements(record: Record) -> str:
    issued = record.issued
    return "".join(
        [
            leaf("oams:title", record.title),
            HOLDING,
            *map(_author, record.creators),
            *(leaf("oams:abstract", each.value) for each in record.abstracts),
            *(leaf("oams:subject", each.value) for each in record.subjects),
            *(leaf("oams:comment", each.value) for each in record.all_notes),
            f'<oams:discovery date="{issued}"/>' if issued and issued.year else "",
        ]
    )


def _author(name: Name) -> str:
    places = (leaf("oams:organization", each) for each in name.affiliations)
    return nest("oams:author", leaf("oams:name", str(name)), *places)


def _enclose(elements: str, holding: Holding) -> str:
    own = f'<oams:accession date="{holding.added}"/>' if holding.added else ""
    own += leaf("oams:displayId", holding.page_url) + leaf("oams:fullId", holding.handle)
    return f'<oams:oams xmlns:oams="{NAMESPACE}">{elements.replace(HOLDING, own)}</oams:oams>'


OAMS = XmlFormat("oams", "oams", {"oams": NAMESPACE}, NAMESPACE, _elements, _enclose)
