import datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.metadata.dates import Date
from apps.metadata.record import Identifier, Name, Subject
from apps.registry.actors import SYSTEM
from apps.repository import actions
from apps.repository.access import OPEN, Access
from apps.repository.drafts import DraftManifestation, DraftView
from apps.web.details import readable_date
from tests.support.pages import page_of, text_of
from tests.support.shelves import body, draft, publish, publish_many, record, work

pytestmark = pytest.mark.django_db
MARKUP = "<script>x</script>\"'><img src=x>"


def test_an_empty_library_says_what_to_do_next(client):
    work()
    assert "deposit the first document" in text_of(client.get("/"))


def test_without_an_index_the_site_says_so_and_documents_still_open(client):
    document = publish()
    assert "being rebuilt" in text_of(client.get("/"))
    assert client.get("/search?q=x").status_code == 503
    assert client.get(document.get_absolute_url()).status_code == 200


def test_text_stays_text_on_every_page(desk):
    described = record(
        MARKUP,
        MARKUP,
        creators=(Name(MARKUP),),
        subjects=(Subject(MARKUP),),
        container=MARKUP,
        identifiers=(Identifier("url", "javascript:alert(1)"),),
    )
    outside = DraftManifestation("html", "text/html", uri="javascript:alert(2)")
    views = (DraftView("link", access=OPEN, manifestations=(outside,)),)
    files = {'"><img src=x>.txt': MARKUP.encode()}
    document = publish(described, files=files, views=views, sets=[MARKUP])
    work()
    for response in (
        desk.get("/"),
        desk.get("/search", {"q": MARKUP, "creator": MARKUP}),
        desk.get(document.get_absolute_url()),
        desk.get("/admin/repository/document/"),
        desk.get(f"/admin/repository/document/{document.pk}/change/"),
    ):
        assert MARKUP in text_of(response)
        assert not page_of(response).xpath(
            "//script[not(@src or @type='application/ld+json')] | "
            "//img[@src='x'] | //a[starts-with(@href, 'javascript')]"
        )


def test_every_link_on_a_result_page_leads_to_results(client):
    publish_many(41, sets=["maps:old"])
    work()
    page = page_of(client.get("/search?q=report&type=report&page=2"))
    links = set(page.xpath("//main//a[starts-with(@href, '/search?')]/@href"))
    assert len(links) == 13
    assert {"41 results for report" in text_of(client.get(link)) for link in links} == {True}


@pytest.mark.parametrize(
    ("query", "status", "message"),
    [
        ("page=0", 400, "from 1 to 500"),
        ("page=x", 400, "from 1 to 500"),
        ("page=90000", 400, "from 1 to 500"),
        ("page=2", 404, "end before page 2"),
        ("year=soon", 400, "not a year"),
        ("q=zzz", 200, "Check the spelling"),
        ("set=%00x&type=y", 200, "Remove a filter"),
    ],
)
def test_a_search_that_cannot_be_shown_says_why(client, query, status, message):
    publish()
    work()
    response = client.get(f"/search?{query}")
    assert response.status_code == status
    assert message in text_of(response)


def test_a_result_page_costs_the_same_queries_whatever_its_length(client):
    def cost():
        work()
        client.get("/")
        with CaptureQueriesContext(connection) as queries:
            assert "kingfisher" in text_of(client.get("/search?q=kingfisher"))
        return len(queries)

    publish_many(1, files={"a.txt": b"kingfisher"}, sets=["maps"])
    one = cost()
    publish_many(19, files={"a.txt": b"kingfisher"}, sets=["charts"])
    assert cost() == one <= 7


def test_each_version_keeps_its_page_and_its_files(client):
    document = publish("First", name="a", files={"a.txt": b"one"})
    actions.add_version(SYSTEM, document, draft("Second", files={"a.txt": b"two"}, comment="Fixed"))
    for query, title, content in (("", "Second", b"two"), ("?version=1", "First", b"one")):
        page = page_of(client.get(f"/documents/sample/a/{query}"))
        assert page.findtext(".//h1") == title
        assert body(client.get(page.xpath("//ul[@class='offers']//@href")[0])) == content
    assert "there is a newer one" in page.text_content()
    for missing in ("0", "3", "x"):
        assert client.get(f"/documents/sample/a/?version={missing}").status_code == 404


def test_a_handle_in_another_case_leads_to_the_permanent_address(client):
    publish(name="Soil")
    assert client.get("/documents/SAMPLE/soil", follow=True).redirect_chain[-1] == (
        "/documents/sample/Soil/",
        301,
    )


def test_a_withdrawn_document_gives_its_reason_and_no_file(client):
    actions.withdraw(SYSTEM, publish("Soil", name="a", files={"a.txt": b"x"}), "It was wrong")
    response = client.get("/documents/sample/a/")
    assert response.status_code == 410
    assert "It was wrong" in text_of(response)
    assert client.get("/documents/sample/a/a.txt").status_code == 404


def test_an_embargo_shows_its_day(client):
    publish(name="a", files={"a.txt": b"x"}, file_access=Access(opens_on=datetime.date(2999, 1, 2)))
    assert "under embargo until 2 January 2999" in text_of(client.get("/documents/sample/a/"))


@pytest.mark.parametrize(
    ("date", "words"),
    [
        (Date(1923, 7), "July 1923"),
        (Date(1923, 7, 4, end=Date(1924)), "4 July 1923 – 1924"),
        (Date(-334, approximate=True), "about 334 BCE"),
        (Date(1985, season="spring"), "Spring 1985"),
        (Date(text="03/04/1923"), "03/04/1923"),
    ],
)
def test_a_date_is_shown_no_more_exactly_than_it_is_known(date, words):
    assert readable_date(date) == words


def test_a_wrong_host_name_is_explained(client):
    response = client.get("/", headers={"Host": "other.example"})
    assert response.status_code == 400
    assert b"OPENDLIB_URL" in response.content
