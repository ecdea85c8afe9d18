import pytest

from apps.core.errors import Invalid, NotAllowed
from apps.metadata import xml
from apps.metadata.record import Name
from apps.registry.actors import SYSTEM
from apps.repository import actions
from apps.repository.models import MappingTable, MetadataFormat
from apps.repository.queries.formats import reading_settings
from tests.metadata.files import one
from tests.oai.harvester import Harvester
from tests.support.olp import valid
from tests.support.pages import submit, text_of
from tests.support.shelves import actor, publish, record, user

pytestmark = pytest.mark.django_db
CARD = {"name": "card", "root": "card", "namespace": "urn:sample:card", "schema": "http://h/c.xsd"}
TABLE = """<mapping>
  <map text="1" target="@version"/>
  <map source="dc:title" target="name[@kind='main']" function="upper-case"/>
  <map source="dc:creator" target="people/person*/x:name" function="given-name-first"/>
  <map source="dc:type" target="kind"><value from="Report" to="TR"/></map>
</mapping>"""


@pytest.fixture
def card():
    actions.save_format(SYSTEM, added := MetadataFormat(**CARD, prefixes="x urn:sample:x"))
    return added


def table(source, target, text):
    text = text if text.startswith("<mapping") else f"<mapping>{text}</mapping>"
    actions.save_table(SYSTEM, saved := MappingTable(source=source, target=target, table=text))
    return saved


def test_an_administrator_adds_a_format_and_it_is_served_at_every_door(client):
    publish(
        record("Salt & <soil>", creators=(Name("Sample", "Ana"), Name("Other", "Ben"))), name="a"
    )
    client.force_login(user("sample-administrator", is_superuser=True, is_staff=True))
    submit(
        client,
        client.get("/admin/repository/metadataformat/add/"),
        **CARD,
        prefixes="x urn:sample:x",
    )
    form = client.get("/admin/repository/mappingtable/add/")
    refused = submit(
        client, form, source="dc", target="card", table=TABLE.replace("dc:type", "dc:tipe")
    )
    assert "Line 5: dc has no element 'tipe'" in text_of(refused)
    assert "dc:tipe" in text_of(refused)
    submit(client, form, source="dc", target="card", table=TABLE)

    served = Harvester(client).ask("ListRecords", metadataPrefix="card").one("//o:metadata/*")
    assert (served.tag, served.get("version")) == ("{urn:sample:card}card", "1")
    assert served.xpath(".//text()") == ["SALT & <SOIL>", "Ana Sample", "Ben Other", "TR"]
    assert [person[0].tag for person in served[1]] == ["{urn:sample:x}name"] * 2
    olp = "/OLP/Repository/1.0/"
    assert "card" in valid(client.get(olp + "ListMetaFormats")).xpath("meta-format/@name")
    assert valid(client.get(olp + "ListMDFTransformations")).xpath(
        "source[@value='dc']/*[@value='card']"
    )
    assert valid(client.get(olp + "Structure/sample/a")).xpath("//manifestation[@name='card']")
    assert (
        xml.parse(client.get(olp + "Disseminate/sample/a/bibdata/card").content).tag == served.tag
    )


def test_a_table_to_a_built_in_format_teaches_the_import(card, client):
    table(
        "card",
        "dc",
        '<map source="name" target="dc:title"/><map source="by/@who" target="creator"/>',
    )
    content = '<card><name xml:lang="fr">Été</name><by who="Ana Sample"/><shelf>7</shelf></card>'
    read = one(content, xml_readers=reading_settings().xml_readers)
    assert (read.titles[0].language, read.creators) == ("fr", (Name("Sample", "Ana"),))
    assert [each.name for each in read.extras] == ["card:shelf"]
    assert valid(client.get("/OLP/Repository/1.0/ListMDFTransformations")).xpath(
        "source[@value='card']"
    )


def test_a_table_between_built_in_formats_adds_to_what_is_read():
    table("mods", "dc", '<map source="classification" target="subject"/>')
    content = (
        "<mods><titleInfo><title>A</title></titleInfo><classification>QA</classification></mods>"
    )
    read = one(content, xml_readers=reading_settings().xml_readers)
    assert (read.title, read.subjects[0].value, read.extras) == ("A", "QA", ())


@pytest.mark.parametrize(
    ("source", "target", "text", "cause"),
    [
        ("dc", "card", "<map>", "not well-formed"),
        ("dc", "card", "<mapping/>", "no <map>"),
        ("dc", "card", '<map source="title"/>', "needs a target"),
        ("dc", "card", '<map source="title" traget="a"/>', "has no 'traget'"),
        ("dc", "card", '<map source="title[" target="a"/>', "not XPath"),
        ("dc", "card", '<map source="title[document(.)]" target="a"/>', "no function 'document'"),
        ("dc", "card", '<map source="title" target="a b"/>', "is not a path"),
        ("dc", "card", '<map source="title" target="y:a"/>', "no prefix 'y'"),
        ("dc", "card", '<map source="title" target="a" function="eval"/>', "no function 'eval'"),
        ("nothing", "card", '<map source="a" target="a"/>', "no XML format 'nothing'"),
        ("card", "card", '<map source="a" target="a"/>', "that is not served"),
        ("card", "dc", '<map source="a" target="titel"/>', "nothing is read from that target"),
    ],
)
def test_a_faulty_table_is_refused_with_the_reason(card, source, target, text, cause):
    with pytest.raises(Invalid, match=cause):
        table(source, target, text)
    assert not MappingTable.objects.exists()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"name": "oai_dc"}, "built-in"),
        ({"root": "a b"}, "Root element"),
        ({"namespace": '"'}, "Namespace"),
    ],
)
def test_a_faulty_format_is_refused_with_the_reason(change, cause):
    with pytest.raises(Invalid, match=cause):
        actions.save_format(SYSTEM, MetadataFormat(**CARD | change))


def test_nothing_that_a_table_needs_can_be_taken_away(card):
    saved = table("dc", "card", TABLE)
    card.prefixes = ""
    with pytest.raises(Invalid, match="no prefix 'x'"):
        actions.save_format(SYSTEM, card)
    with pytest.raises(Invalid, match="uses this format"):
        actions.delete_format(SYSTEM, card)
    with pytest.raises(NotAllowed):
        actions.delete_table(actor("sample-librarian", "librarian"), saved)


def test_the_profile_follows_the_dtd_and_the_schema_that_are_served(client):
    publish(record("Soil", abstract="Words"))
    listed = valid(client.get("/OLP/Repository/1.0/ListContents?meta-format=olms"))
    assert listed.xpath("//*[local-name()='description.abstract']/text()") == ["Words"]
    schema = (
        Harvester(client)
        .ask("ListMetadataFormats")
        .one("//*[o:metadataPrefix='olms']/o:schema/text()")
    )
    assert client.get(schema).status_code == 200
