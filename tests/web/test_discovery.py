import re
from urllib.parse import parse_qs, urljoin, urlsplit

import pytest

from apps.metadata.dates import Date
from apps.metadata.record import Name, Subject
from tests.support.pages import follow, page_of, text_of
from tests.support.samples import pdf_with
from tests.support.shelves import collection, publish, publish_many, record, work

ODD = Name("O'Neil / Søn?", "A. & B.", orcid="0000-0002-1825-0097")


@pytest.fixture
def shelf(db):
    herons = record(
        "Herons",
        "Wading birds.",
        creators=(ODD, Name("Ardea")),
        subjects=(Subject("Birds & more"),),
    )
    publish(herons, name="herons", files={"a.pdf": pdf_with("marsh")}, sets=["life:birds"])
    publish(record("Egrets", "Wading birds.", creators=(ODD,), issued=Date(2021)), name="egrets")
    publish(record("Soil erosion", issued=Date(1990)), name="soil")
    collection("Waders", "wading")
    work()


def titles(response):
    return [each.text_content() for each in page_of(response).xpath("//ol[@class='entries']//h3")]


def test_an_author_has_a_page_with_their_documents_and_coauthors(client, shelf):
    page = follow(client, client.get("/documents/sample/herons/"), str(ODD))
    assert (titles(page), ODD.orcid in text_of(page)) == (["Egrets", "Herons"], True)
    assert titles(follow(client, page, "Ardea 1")) == ["Herons"]
    assert client.get("/authors/Nobody").status_code == 404


def test_results_are_sorted_corrected_and_led_on_from(client, shelf):
    page = follow(client, client.get("/search?q=wadding birds&sort=oldest"), "Newest")
    assert titles(page) == ["Egrets", "Herons"]
    assert titles(follow(client, client.get("/search?q=erosoin"), "erosion")) == ["Soil erosion"]
    assert titles(client.get("/search?like=sample/herons")) == ["Egrets"]
    assert titles(client.get("/documents/sample/herons/")) == ["Egrets"]


def test_the_advanced_form_writes_a_search(client, shelf):
    asked = {
        "some": "herons soil",
        "none": "clay",
        "in_author": "o'neil son",
        "first": "2000",
        "collection": "waders",
    }
    reply = client.get("/search/advanced", asked, follow=True)
    query = parse_qs(urlsplit(reply.redirect_chain[0][0]).query)
    assert query["q"] == ["(herons OR soil) author:(o'neil son) date:2000.. NOT clay"]
    assert titles(reply) == ["Herons"]
    limited = client.get("/search/advanced?every=soil OR herons&last=1999", follow=True)
    assert titles(limited) == ["Soil erosion"]
    assert "before the first" in text_of(client.get("/search/advanced?first=2020&last=2010"))
    assert "Write a date" in text_of(client.get("/search/advanced", {"last": "soon"}))


def test_a_pdf_may_be_framed_by_its_own_page(client, shelf):
    (source,) = page_of(client.get("/documents/sample/herons/")).xpath("//iframe/@src")
    assert client.head(source)["X-Frame-Options"] == "SAMEORIGIN"


@pytest.mark.parametrize(
    "path", ["/browse/author", "/collections/waders/", "/authors/Ardea", "/search/advanced"]
)
def test_while_the_index_is_lost_lists_say_so_and_documents_still_open(client, db, path):
    collection("Waders", "wading")
    document = publish()
    assert (client.get(path).status_code, "being rebuilt" in text_of(client.get(path))) == (
        503,
        True,
    )
    assert client.get(document.get_absolute_url()).status_code == 200


def test_a_crawler_reaches_every_document_and_file_but_no_combination_of_facets(client, shelf):
    documents = publish_many(60)
    work()
    rules = re.findall(r"Disallow: (\S+)", client.get("/robots.txt").text)
    forbidden = re.compile("|".join(re.escape(rule).replace(r"\*", ".*") for rule in rules))
    seen, waiting = {"/"}, ["/"]
    while waiting:
        reply = client.get(here := waiting.pop(), follow=True)
        assert reply.status_code == 200, here
        links = page_of(reply).xpath("//a/@href") if "html" in reply["Content-Type"] else []
        found = {urljoin(here, link).partition("#")[0] for link in links}
        new = {url for url in found if url.startswith("/") and not forbidden.match(url)} - seen
        seen, waiting = seen | new, [*waiting, *new]
    assert {f"/documents/{each.handle}/" for each in documents} | {
        "/documents/sample/herons/a.pdf"
    } <= seen
    assert [url for url in seen if re.search(r"[?&](type|year|creator|sort|like)=", url)] == []
