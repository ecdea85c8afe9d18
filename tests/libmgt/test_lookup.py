"""The deposit form fills itself from a DOI or an arXiv id."""

import pytest

from apps.libmgt.models import Request
from tests.support.pages import page_of, submit, text_of
from tests.support.stand_ins import standing_in

CROSSREF = {
    "status": "ok",
    "message-type": "work",
    "message": {
        "DOI": "10.1000/soil(1)",
        "type": "journal-article",
        "title": ["Soils of <i>Rome</i>"],
        "container-title": ["Soil News"],
        "author": [{"given": "Ana", "family": "Sample", "sequence": "first", "affiliation": []}],
        "issued": {"date-parts": [[2014, 6]]},
        "abstract": "<jats:p>Clay &amp; sand.</jats:p>",
        "reference": [{"key": "1"}],
    },
}
DATACITE = b"""<resource xmlns="http://datacite.org/schema/kernel-4">
  <identifier identifierType="DOI">10.5072/data</identifier>
  <creators><creator><creatorName>Sample, Ana</creatorName></creator></creators>
  <titles><title>Rainfall</title></titles><publisher>Rivers Board</publisher>
  <publicationYear>2019</publicationYear><resourceType resourceTypeGeneral="Dataset"/></resource>"""
FEED = '<feed xmlns="http://www.w3.org/2005/Atom"><title>Query</title>{}</feed>'
ENTRIES = {
    "2101.00001v2": """<entry><id>http://arxiv.org/abs/2101.00001v2</id><title>On wrapped
      titles</title><published>2021-01-04T10:00:00Z</published><summary> Words. </summary>
      <author><name>Ana Sample</name></author><category term="cs.DL"/></entry>""",
    "2101.00002": """<entry><id>http://arxiv.org/api/errors#incorrect_id_format</id>
      <title>Error</title><summary>incorrect id format</summary></entry>""",
}


def services(asked):
    if asked.path == "/api/query":
        return 200, FEED.format(ENTRIES.get(asked.query["id_list"], "")).encode()
    if asked.path == "/dois/10.5072/data" and "datacite+xml" in asked.headers["Accept"]:
        return 200, DATACITE
    known = {
        "/works/10.1000/soil(1)": (200, CROSSREF),
        "/works/10.1000/busy": (503, b""),
        "/works/10.1000/odd": (200, b"<html>"),
    }
    return known.get(asked.path, (404, b"Resource not found."))


@pytest.fixture
def paste(site, settings):
    with standing_in(services) as url:
        settings.LOOKUP = dict.fromkeys(("crossref", "datacite", "arxiv"), url)
        yield lambda text: submit(site, site.get("/deposits/new"), "Fill in the form", pasted=text)


@pytest.mark.parametrize(
    ("typed", "wanted"),
    [
        ("https://doi.org/10.1000/soil(1)", ("Soils of Rome", "article-journal", "2014-06")),
        (" doi:10.5072/data\n", ("Rainfall", "dataset", "2019")),
        ("arXiv:2101.00001v2", ("On wrapped titles", "article", "2021-01-04")),
        ("https://arxiv.org/pdf/2101.00001v2.pdf", ("On wrapped titles", "article", "2021-01-04")),
    ],
)
def test_the_form_is_filled_in(paste, typed, wanted):
    page = paste(typed)
    held = Request.objects.get().draft.record
    assert (held.title, held.type, str(held.issued)) == wanted
    assert [each.inverted for each in held.creators] == ["Sample, Ana"]
    assert "not used" not in text_of(page)


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("10.1000/none", "was not found at Crossref, DataCite"),
        ("10.1000/busy", "Crossref did not answer: HTTP 503"),
        ("10.1000/odd", "The reply of Crossref cannot be read"),
        ("2101.00002", "was not found at arXiv"),
        ("hep-th/9901001", "was not found at arXiv"),
    ],
)
def test_a_failure_is_named_and_what_was_typed_stays(paste, typed, said):
    page = paste(typed)
    assert said in text_of(page)
    assert page_of(page).get_element_by_id("pasted").value == typed


def test_nothing_is_asked_until_it_is_configured(paste, settings):
    settings.LOOKUP = {}
    assert "does not look 10.1000/soil(1) up" in text_of(paste("10.1000/soil(1)"))
