"""Using the editor's page as a librarian would."""

from django.core.files.uploadedfile import SimpleUploadedFile
from lxml import etree

from tests.support.pages import page_of, submit
from tests.support.shared import shared_file

OFFICIAL = {
    "oai_dc": ["oai_dc.xsd", "simpledc20021212.xsd"],
    "datacite": ["datacite-kernel-4/metadata.xsd", "datacite-kernel-4/include/*.xsd"],
    "mods": ["mods/mods-3-8.xsd", "mods/xlink.xsd"],
}
SPECIMEN = b"""<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">
<xs:element name="specimen"><xs:complexType>
  <xs:sequence>
    <xs:element name="commonName" type="xs:string">
      <xs:annotation><xs:documentation>As the finder called it.</xs:documentation></xs:annotation>
    </xs:element>
    <xs:element name="wt" type="xs:positiveInteger" minOccurs="0">
      <xs:annotation><xs:appinfo><caption>Weight</caption></xs:appinfo></xs:annotation>
    </xs:element>
    <xs:choice minOccurs="0">
      <xs:element name="shelf" type="xs:string"/><xs:element name="lentTo" type="xs:string"/>
    </xs:choice>
    <xs:element name="sighting" minOccurs="0" maxOccurs="2"><xs:complexType>
      <xs:sequence><xs:element name="day" type="xs:date"/></xs:sequence>
    </xs:complexType></xs:element>
    <xs:any namespace="##other" processContents="skip" minOccurs="0"/>
  </xs:sequence>
  <xs:attribute name="state" use="required"><xs:simpleType><xs:restriction base="xs:string">
    <xs:enumeration value="dried"/><xs:enumeration value="alive"/>
  </xs:restriction></xs:simpleType></xs:attribute>
</xs:complexType></xs:element></xs:schema>"""


def official(name):
    folder = shared_file("schemas")
    return {e.name: e.read_bytes() for each in OFFICIAL[name] for e in folder.glob(each)}


def upload(client, files, name="Sample", **fields):
    files = [SimpleUploadedFile(*each) for each in files.items()]
    return submit(client, client.get("/admin/editor/schema/add/"), name=name, files=files, **fields)


def field(response, label, place=0):
    page = page_of(response)
    labels = page.xpath("//label[normalize-space(text()[1])=$label]/@for", label=label)
    return page.get_element_by_id(labels[place])


def fill(client, response, values, press="Check", **others):
    typed = {field(response, label).name: value for label, value in values.items()}
    return submit(client, response, press, **typed, **others)


def add(client, response, what):
    return submit(client, response, f"Add: {what}")


def load(client, response, text):
    return submit(client, response, "Load", file=SimpleUploadedFile("record.xml", text))


def downloaded(client, response):
    return etree.fromstring(submit(client, response, "Download the XML").content)


def errors(response):
    """By the label of the field or box that they stand at."""
    found = {}
    for each in page_of(response).find_class("errorlist"):
        holder = each.getparent()
        label = holder.get("aria-label") or holder.findtext("label") or ""
        found[label.strip()] = each.text_content()
    return found
