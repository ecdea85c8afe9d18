"""What programs read of the site, by parsers that we did not write where there are any."""

import json

import extruct
import pytest
import signposting
from lxml import etree

from apps.metadata.dates import Date
from apps.metadata.record import Identifier, Licence, Name
from apps.registry.actors import SYSTEM
from apps.repository import actions
from apps.repository.access import CLOSED
from apps.web.views import crawlers
from tests.support.pages import page_of
from tests.support.samples import pdf_with
from tests.support.shelves import body, collection, publish, publish_many, record, work

PATH, SITE = "/documents/sample/a/", "http://testserver"
PAGE, TITLE, ORCID = SITE + PATH, 'Soil & "rain" </script><b>', "0000-0002-1825-0097"
LICENCE = "https://creativecommons.org/licenses/by/4.0/"
PAPER = record(
    TITLE,
    "Clay.",
    creators=(Name("Sample", "Ana", orcid=ORCID), Name(organisation="Rivers Board")),
    type="article-journal",
    issued=Date(2014, 6, 3),
    container="Soil News",
    pages="10-19",
    identifiers=(Identifier("doi", "10.1000/x"),),
    licence=Licence("CC BY 4.0", LICENCE),
)


@pytest.fixture
def paper(db):
    return publish(PAPER, name="a", files={"año.pdf": pdf_with("Words.")})


def test_google_scholar_finds_the_citation_and_the_pdf_beside_the_page(client, paper):
    tags = page_of(client.get(PATH)).xpath("//meta[starts-with(@name, 'citation_')]")
    assert [(each.get("name")[9:], each.get("content")) for each in tags] == [
        ("title", TITLE),
        ("author", "Sample, Ana"),
        ("author_orcid", ORCID),
        ("author", "Rivers Board"),
        ("publication_date", "2014/06/03"),
        ("journal_title", "Soil News"),
        ("firstpage", "10"),
        ("lastpage", "19"),
        ("doi", "10.1000/x"),
        ("abstract_html_url", PAGE),
        ("pdf_url", f"{PAGE}a%C3%B1o.pdf"),
    ]


def test_extruct_reads_schema_org_and_open_graph(client, paper):
    found = extruct.extract(client.get(PATH).text, PAGE, syntaxes=["json-ld", "opengraph"])
    (work,), (graph,) = found["json-ld"], found["opengraph"]
    assert (work["@type"], work["name"], work["license"]) == ("ScholarlyArticle", TITLE, LICENCE)
    assert [each["@type"] for each in work["author"]] == ["Person", "Organization"]
    assert work["encoding"][0]["contentUrl"] == f"{PAGE}a%C3%B1o.pdf"
    assert {("og:title", TITLE), ("og:url", PAGE)} <= set(graph["properties"])


def test_signposting_reads_the_links_and_each_leads_to_its_type_and_back(client, paper):
    posts = signposting.find_signposting_http_link([client.head(PATH)["Link"]], PAGE)
    assert (posts.citeAs.target, posts.license.target) == (PAGE, LICENCE)
    assert [each.target for each in posts.authors] == [f"https://orcid.org/{ORCID}"]
    assert (len(posts.types), len(posts.items), len(posts.describedBy)) == (2, 1, 8)
    for each in (*posts.items, *posts.describedBy):
        response = client.get(each.target)
        assert response["Content-Type"].partition(";")[0] == each.type
        assert response["Link"].startswith(f"<{PAGE}>")


def test_a_thousand_authors_fit_in_the_linkset_and_do_not_burst_the_header(client, db):
    names = tuple(Name(f"Sample{n}", orcid=f"0000-0002-1825-{n:04}") for n in range(1000))
    publish(record(creators=names), name="a")
    assert len(client.get(PATH)["Link"]) < 2600
    assert len(client.get(f"{PATH}?export=linkset").json()["linkset"][0]["author"]) == 1000


def test_a_closed_file_is_named_to_no_program(desk):
    publish(PAPER, name="a", files={"secret.pdf": pdf_with("Words.")}, file_access=CLOSED)
    page = desk.get(PATH)
    assert "secret" not in page["Link"] + desk.get(f"{PATH}?export=json-ld").text


@pytest.mark.parametrize(
    ("accept", "start"),
    [
        ("application/x-bibtex", "@article"),
        ("text/html;q=0.5, application/x-research-info-systems", "TY  -"),
        ("application/ld+json", '{"@context"'),
        ("application/xhtml+xml,application/xml;q=0.9,text/html", "<!doctype"),
        ("*/*", "<!doctype"),
        ("nonsense;;q=x", "<!doctype"),
    ],
)
def test_the_page_answers_in_the_format_that_is_asked_for(client, paper, accept, start):
    response = client.get(PATH, headers={"Accept": accept})
    assert response.text.startswith(start)
    assert "Accept" in response["Vary"].split(", ")


def test_sitemaps_are_split_and_list_only_what_is_public(desk, monkeypatch):
    monkeypatch.setattr(crawlers, "SITEMAP_SIZE", 2)
    public = publish_many(5)
    publish(access=CLOSED)
    actions.withdraw(SYSTEM, publish(), "Wrong.")
    assert f"Sitemap: {SITE}/sitemap.xml" in desk.get("/robots.txt").text

    def places(url):
        return [each.text for each in etree.fromstring(desk.get(url).content).iter("{*}loc")]

    maps = [places(each) for each in places("/sitemap.xml")]
    assert max(map(len, maps)) == 2
    assert [url for each in maps for url in each] == [
        f"{SITE}/documents/{e.handle}/" for e in public
    ]


def test_opensearch_and_a_collection_lead_to_feeds_of_what_is_public(desk, paper):
    publish("Soil secrets", access=CLOSED), publish("Herons")
    collection("Soils", "soil")
    work()
    described = etree.fromstring(desk.get("/opensearch.xml").content)
    template = described.find("{*}Url[@type='application/atom+xml']").get("template")
    linked = page_of(desk.get("/collections/soils/")).xpath("//link[@rel='alternate']/@href")
    for url in (template.format(searchTerms="soil"), *linked):
        feed = etree.fromstring(body(desk.get(url)))
        assert [each.text for each in feed.findall("{*}entry/{*}title")] == [TITLE]
    assert json.loads(desk.get(f"{PATH}?export=json-ld").text)["name"] == TITLE
