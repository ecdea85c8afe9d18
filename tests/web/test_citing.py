import pytest
from hypothesis import given
from hypothesis import strategies as st

from apps.metadata.citations import STYLES, cite
from apps.metadata.dates import Date
from apps.metadata.record import Identifier, Name, Record, Text
from apps.metadata.types import TYPES
from apps.registry.actors import SYSTEM
from apps.repository import actions
from apps.repository.access import CLOSED
from tests.support.pages import page_of, submit, text_of
from tests.support.shelves import body, publish, record

PAPER = record(
    "Soil and rain",
    creators=(Name("Sample", "Ana"), Name("Roe", "Jean")),
    type="article-journal",
    issued=Date(2014, 6),
    container="Soil News",
    volume="3",
    issue="2",
    pages="10-29",
    identifiers=(Identifier("doi", "10.1000/x"),),
)
DOI = "https://doi.org/10.1000/x"
CITED = {
    "apa": f"Sample, A., & Roe, J. (2014). Soil and rain. Soil News, 3(2), 10–29. {DOI}",
    "mla": "Sample, Ana, and Jean Roe. “Soil and Rain.” Soil News, vol. 3, no. 2, June 2014, "
    f"pp. 10–29, {DOI}.",
    "chicago": f"Sample, Ana, and Jean Roe. 2014. “Soil and Rain.” Soil News 3 (2): 10–29. {DOI}.",
    "ieee": "A. Sample and J. Roe, “Soil and rain,” Soil News, vol. 3, no. 2, pp. 10–29, "
    "Jun. 2014, doi: 10.1000/x.",
    "vancouver": "Sample A, Roe J. Soil and rain. Soil News. 2014;3(2):10–29. doi:10.1000/x",
    "harvard": "Sample, A. and Roe, J. (2014) “Soil and rain”, Soil News, 3(2), pp. 10–29. "
    f"Available at: {DOI}.",
}


@pytest.mark.parametrize("style", STYLES)
def test_each_style(style):
    assert cite(PAPER, STYLES[style]).text == CITED[style]


@pytest.mark.parametrize("style", STYLES.values())
def test_a_title_without_authors_stands_once_and_takes_no_second_stop(style):
    text = cite(record("Beowulf?", creators=(), type="book"), style).text
    assert text.count("Beowulf") == 1
    assert "?." not in text


def test_an_arabic_name_is_isolated_from_the_year_after_it():
    cited = cite(record("Soils", creators=(Name("ابن خلدون"),), issued=Date(1377)), STYLES["apa"])
    assert cited.html.startswith("<bdi>ابن خلدون</bdi>. (1377)")


WORDS = st.sampled_from(["", "2", "iv", "A-1, 7–", "<b>&", "-", "王", "3rd ed."])
DATES = [
    None,
    Date(-44),
    Date(text="long ago"),
    Date(1990, end=Date(1992, 2)),
    Date(2001, season="fall"),
]


@given(
    st.builds(
        Record,
        titles=st.just((Text("Herons"),)),
        creators=st.lists(st.builds(Name, WORDS.filter(bool), WORDS), max_size=2).map(tuple),
        type=st.sampled_from(["", *TYPES]),
        issued=st.sampled_from(DATES),
        **dict.fromkeys(("volume", "issue", "number", "pages", "edition", "container"), WORDS),
    ),
    st.sampled_from(list(STYLES.values())),
)
def test_any_record_can_be_cited(described, style):
    assert "herons" in cite(described, style).text.lower()


def test_the_page_has_italics_and_keeps_a_titles_markup_as_text(client, db):
    publish(record("On <script>", type="book"), name="a")
    cited = page_of(client.get("/cite/sample/a")).get_element_by_id("citation-apa")
    assert [(each.tag, each.text) for each in cited] == [("i", "On <script>")]
    assert client.get("/cite/sample/a?style=apa").text == cited.text_content() + "\n"


def test_a_reading_list_is_kept_and_exported(client, django_user_model, db):
    client.force_login(django_user_model.objects.create_user("ana"))
    documents = [
        publish(PAPER),
        publish(record("Herons", creators=(Name("Abel", "A"),))),
        publish(),
    ]
    for each in documents:
        page = submit(client, client.get(each.get_absolute_url()), "Add to my reading list")
    assert "Remove from my list" in text_of(page)
    actions.change_access(SYSTEM, documents[2], CLOSED)

    def exported(name):
        return body(client.get("/account/list/", {"export": name})).decode()

    assert [each[:4] for each in exported("apa").split("\n\n")] == ["Abel", "Samp"]
    assert exported("ieee").startswith(f"[1] {CITED['ieee']}\n\n[2] A. Abel")
    assert exported("ris").count("ER  -") == 2
    assert "Herons" not in text_of(
        submit(client, client.get("/account/list/"), documents[1].handle)
    )
