"""Validating XML by its namespace. Without the official schemas, only our own are used."""

import functools

from lxml import etree

from apps.metadata.formats.dublin_core.profile import OLMS
from apps.olp.views import DTD_FOLDER
from tests.support.shared import DATA

OFFICIAL = {
    "http://www.openarchives.org/OAI/2.0/oai_dc/": "oai_dc.xsd",
    "http://www.openarchives.org/OAI/2.0/oai-identifier": "oai-identifier.xsd",
    "http://www.loc.gov/MARC21/slim": "MARC21slim.xsd",
    "http://www.loc.gov/mods/v3": "mods/mods-3-8.xsd",
    "http://datacite.org/schema/kernel-4": "datacite-kernel-4/metadata.xsd",
    "http://namespace.openaire.eu/schema/oaire/": "openaire-literature-4.0/openaire.xsd",
    "http://www.ndltd.org/standards/metadata/etdms/1.0/": "etdms.xsd",
}
QUALIFIED = "http://worldcat.org/xmlschemas/qdc-1.0/"
# OCLC's container is DCMI's type under a name of its own.
CONTAINER = f"""<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="{QUALIFIED}"
  xmlns:terms="http://purl.org/dc/terms/">
  <import namespace="http://purl.org/dc/terms/" schemaLocation="qdc/dcterms.xsd"/>
  <element name="qualifieddc" type="terms:elementOrRefinementContainer"/>
</schema>"""
OAI = "http://www.openarchives.org/OAI/2.0/"
# The envelope's schema insists on knowing what <about> holds.
ENVELOPE = f"""<schema xmlns="http://www.w3.org/2001/XMLSchema">
  <import namespace="{OAI}" schemaLocation="OAI-PMH.xsd"/>
  <import namespace="{OAI}provenance" schemaLocation="provenance.xsd"/>
</schema>"""


@functools.cache
def schema_of(namespace):
    folder = DATA / "schemas"
    if namespace == OLMS:
        return etree.XMLSchema(file=DTD_FOLDER / "olms.xsd")
    if not folder.is_dir():
        return None
    if joined := {QUALIFIED: CONTAINER, OAI: ENVELOPE}.get(namespace):
        return etree.XMLSchema(etree.fromstring(joined, base_url=f"{folder.as_uri()}/"))
    return etree.XMLSchema(file=folder / OFFICIAL[namespace]) if namespace in OFFICIAL else None


def assert_valid(element):
    if schema := schema_of(etree.QName(element).namespace):
        schema.assertValid(element)
