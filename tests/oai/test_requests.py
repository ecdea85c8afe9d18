import pytest
from django.test import Client
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from tests.oai.harvester import Reply
from tests.support.shared import shared_file
from tests.support.shelves import publish, publish_many

LIST = "verb=ListRecords&metadataPrefix=oai_dc"
GET = "verb=GetRecord&metadataPrefix=oai_dc"
FORM = "application/x-www-form-urlencoded"


@pytest.mark.parametrize("method", ["GET", "POST"])
@pytest.mark.parametrize(
    ("query", "code"),
    [
        ("", "badVerb"),
        ("verb=listrecords", "badVerb"),
        ("verb=Identify&verb=Identify", "badVerb"),
        ("verb=Identify&colour=red", "badArgument"),
        ("verb=Identify&%00%3C=x", "badArgument"),
        ("verb=ListRecords", "badArgument"),
        ("verb=ListRecords&metadataPrefix=", "badArgument"),
        (f"{LIST}&metadataPrefix=oai_dc", "badArgument"),
        (f"{LIST}&from=2024-03-05&until=2024-03-06T00:00:00Z", "badArgument"),
        (f"{LIST}&from=2024-03-06&until=2024-03-05", "badArgument"),
        (f"{LIST}&from=2024-02-30", "badArgument"),
        (f"{LIST}&from=2024-03-05T10:00:00", "badArgument"),
        (f"{LIST}&until=junk", "badArgument"),
        (f"{LIST}&set=a+b", "badArgument"),
        (f"{LIST}&set=unknown", "noRecordsMatch"),
        ("verb=ListRecords&resumptionToken=x&until=2024-03-05", "badArgument"),
        ("verb=ListRecords&resumptionToken=%22%3C%00%C3%A9", "badResumptionToken"),
        ("verb=ListSets&resumptionToken=x", "badResumptionToken"),
        ("verb=ListRecords&metadataPrefix=marc99", "cannotDisseminateFormat"),
        (GET, "badArgument"),
        (f"{GET}&identifier=a%22b", "badArgument"),
        (f"{GET}&identifier=unknown", "idDoesNotExist"),
        (f"{GET}&identifier=oai:elsewhere.example:sample/a", "idDoesNotExist"),
        (f"{GET}&identifier=http://elsewhere.example/a?b=c", "idDoesNotExist"),
    ],
)
def test_a_wrong_request_gets_the_protocols_own_answer(db, method, query, code):
    publish(name="a", sets=["maps"])
    client = Client(enforce_csrf_checks=True)
    reply = Reply(
        client.get(f"/oai?{query}") if method == "GET" else client.post("/oai", query, FORM)
    )
    assert reply.error == code
    echoes_arguments = bool(reply.one("//o:request").attrib)
    assert echoes_arguments == (code not in ("badVerb", "badArgument"))


@pytest.mark.parametrize("path", ["/oai", "/oai/"])
def test_post_is_answered_without_a_redirect(db, path):
    publish(name="a")
    assert Reply(Client(enforce_csrf_checks=True).post(path, LIST, FORM)).handles == ["sample/a"]


def test_a_post_may_declare_any_charset(client, db):
    assert Reply(client.post("/oai", "verb=Identify", f"{FORM}; charset=ISO-8859-1")).error is None


def test_an_altered_token_is_refused(oai, settings):
    settings.OAI_PAGE_SIZE = 1
    publish_many(2)
    token = oai.first_page().token
    assert oai.ask("ListRecords", resumptionToken="X" + token[1:]).error == "badResumptionToken"
    assert oai.ask("ListSets", resumptionToken=token).error == "badResumptionToken"


def test_an_empty_library_answers_every_verb(oai):
    assert oai.ask("Identify").one("//o:baseURL/text()") == "http://testserver/oai"
    assert oai.ask("ListMetadataFormats").all("//o:metadataPrefix/text()")[0] == "oai_dc"
    assert oai.ask("ListSets").error == "noSetHierarchy"
    assert oai.first_page(set="a").error == "noSetHierarchy"
    assert oai.first_page().error == "noRecordsMatch"


def test_the_public_address_is_used_once_it_is_configured(oai, settings):
    settings.PUBLIC_URL = "https://library.example.org"
    publish(name="a")
    assert oai.first_page().one("//dc:identifier/text()").startswith(settings.PUBLIC_URL)
    assert oai.identifier("x") == "oai:library.example.org:x"


def test_nothing_is_stamped_before_the_earliest_datestamp(oai):
    publish(name="a")
    earliest = oai.ask("Identify").one("//o:earliestDatestamp/text()")
    assert oai.harvest(from_=earliest) == ["sample/a"]


@given(
    verb=st.sampled_from(["GetRecord", "ListMetadataFormats", "ListIdentifiers"]),
    name=st.sampled_from(["identifier", "identifier", "set", "from", "resumptionToken"]),
    value=st.text("a1:/%?#@[]. é\x00", max_size=8),
)
def test_any_argument_gets_a_valid_error(oai, verb, name, value):
    prefix = {} if verb == "ListMetadataFormats" else {"metadataPrefix": "oai_dc"}
    assert oai.ask(verb, **prefix, **{name: value}).error


def test_replies_are_checked_against_the_official_schemas(oai):
    shared_file("schemas")
    publish()
    reply = oai.first_page()
    etree.SubElement(reply.root.find(".//{*}dc"), "invented")
    with pytest.raises(etree.DocumentInvalid, match="invented"):
        reply.validate()
