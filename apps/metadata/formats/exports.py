"""The files that records are exported as."""

from collections.abc import Callable
from dataclasses import dataclass

from apps.metadata.formats.bibtex import reader as bibtex_reader
from apps.metadata.formats.bibtex import writer as bibtex
from apps.metadata.formats.catalogue import BY_NAME
from apps.metadata.formats.csl import exact, files
from apps.metadata.formats.ris import types as ris_types
from apps.metadata.formats.ris import writer as ris
from apps.metadata.formats.serving import XmlFormat
from apps.metadata.formats.spreadsheets.writer import cells_of, line_of
from apps.metadata.holding import Holding
from apps.metadata.record import Record

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'


@dataclass(frozen=True)
class ExportFormat:
    name: str
    label: str
    suffix: str
    content_type: str
    write: Callable[[Record, Holding, str], str]  # the last is the record's key in the file
    opening: str = ""
    joint: str = ""
    closing: str = ""
    xml: XmlFormat | None = None

    def alone(self, record: Record, holding: Holding) -> str:
        """A file of one record."""
        written = self.write(record, holding, holding.name)
        return DECLARATION + written if self.xml else self.opening + written + self.closing


def as_export(
    xml: XmlFormat, name: str = "", label: str = "", root: str = "records"
) -> ExportFormat:
    namespace = "" if root == "records" else f' xmlns="{xml.namespace}"'
    return ExportFormat(
        *(name or xml.name, label or xml.name, "xml", "application/xml"),
        lambda record, holding, key: xml.write(record, holding) + "\n",
        opening=f"{DECLARATION}<{root}{namespace}>\n",
        closing=f"</{root}>\n",
        xml=xml,
    )


CSV = ExportFormat(
    *("csv", "CSV", "csv", "text/csv"),
    lambda record, holding, key: line_of([key, *cells_of(record).values()]),
    opening=line_of(["id", *cells_of(Record())]),
)
EXPORTS = (
    ExportFormat("bibtex", "BibTeX", "bib", bibtex_reader.CONTENT_TYPE, bibtex.write),
    ExportFormat("ris", "RIS", "ris", ris_types.CONTENT_TYPE, ris.write),
    ExportFormat(
        "csl-json", "CSL-JSON", "json", files.CONTENT_TYPE, exact.write, "[\n", ",\n", "\n]\n"
    ),
    CSV,
    as_export(BY_NAME["dc"], "dc", "Dublin Core"),
    as_export(BY_NAME["marc21"], "marcxml", "MARCXML", "collection"),
    as_export(BY_NAME["mods"], "mods", "MODS", "modsCollection"),
    as_export(BY_NAME["oai_datacite"], "datacite", "DataCite"),
)
ALIASES = {
    **dict.fromkeys(("csl", "csljson", "json"), "csl-json"),
    **dict.fromkeys(("oai_dc", "dublin-core", "dublincore"), "dc"),
    **dict.fromkeys(("marc", "marc21"), "marcxml"),
    "bib": "bibtex",
    "biblatex": "bibtex",
    "oai_datacite": "datacite",
}
