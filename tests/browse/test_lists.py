import pytest

from apps.browse.queries import Listing
from apps.index.filing import Heading
from apps.metadata.dates import Date
from apps.metadata.record import Name, Subject
from apps.registry.actors import STRANGER, SYSTEM
from apps.repository import actions
from apps.repository.access import CLOSED
from apps.web.letters import letter_links
from tests.support.olp import valid
from tests.support.pages import page_of
from tests.support.shelves import collection, publish, record, work

WORDS = ("Zoology", "Économie", "ecology", "The Apple")


@pytest.fixture
def shelf(db):
    for number, word in enumerate(WORDS):
        names = (Name(word.removeprefix("The ")), Name("Sample", "Ana"))
        publish(record(word, creators=names, subjects=(Subject(word),), issued=Date(2000 + number)))
    publish(record("Closed", creators=(Name("Closed"), Name("Sample", "Ana"))), access=CLOSED)
    work()


def listed(client, url):
    return page_of(client.get(url)).xpath("//main//li//bdi/text() | //main//h3/a/text()")


@pytest.mark.parametrize("field", ["title", "subject"])
def test_dictionary_order_ignores_case_accents_and_articles(client, shelf, field):
    assert listed(client, f"/browse/{field}") == ["The Apple", "ecology", "Économie", "Zoology"]
    assert listed(client, f"/browse/{field}?from=ÉC")[:2] == ["ecology", "Économie"]


def test_letters_and_counts_are_of_what_the_reader_may_see(client, shelf):
    page = page_of(client.get("/browse/author?from=s"))
    assert page.xpath("//nav[@aria-label='Letters']/a/text()") == ["A", "E", "S", "Z"]
    assert page.xpath("//main//li//span/text()") == ["4", "1"]
    assert Listing(SYSTEM, "creator").page(Heading("s", "")).entries[0].documents == 5


def test_a_script_with_few_entries_is_one_link():
    links = letter_links(list("17abвд中王"))
    assert list(links) == ["0–9", "A", "B", "Cyrillic", "Chinese characters"]


def test_a_list_follows_a_withdrawal_at_once(client, shelf):
    actions.withdraw(SYSTEM, publish(record(creators=(Name("Gone"),))), "Gone")
    work()
    assert "Gone" not in listed(client, "/browse/author")


def test_pages_run_both_ways_without_a_gap(db):
    names = [
        "A",
        "A B",
        "Ab",
        "Li",
        "li",
        "Li, Zhe",
        "Li Wei",
        "Müller",
        "Muller",
        "O'Neil",
        "Ørsted",
        "Я",
        "王",
    ]
    publish(record(creators=tuple(map(Name, names[::-1]))))
    work()
    listing, mark, pages = Listing(STRANGER, "creator"), Heading("", ""), []
    while not pages or pages[-1].has_next:
        pages.append(listing.page(mark, size=5))
        mark = pages[-1].entries[-1].heading
    names[7:9] = "Muller", "Müller"
    assert [entry.heading.label for page in pages for entry in page.entries] == names
    assert [page.has_previous for page in pages] == [False, True, True]
    assert listing.page(pages[2].entries[0].heading, backwards=True, size=5) == pages[1]


@pytest.mark.parametrize(
    "query", ["from=zzz", "after=zzz|z", "before=a|a", "after=%00|%1f", "from=%22"]
)
def test_any_place_in_a_list_has_a_page(client, shelf, query):
    assert len(listed(client, f"/browse/title?{query}")) == 4


def test_years_types_and_a_collections_own_lists(client, shelf):
    assert listed(client, "/browse/year") == ["2003", "2002", "2001", "2000"]
    assert listed(client, "/browse/type") == ["Report"]
    collection("Early", "year:..2000")
    assert listed(client, "/browse/author?collection=early") == ["Sample, Ana", "Zoology"]


@pytest.mark.parametrize(
    ("path", "titles"),
    [
        ("title", ["The Apple", "ecology", "Économie", "Zoology"]),
        ("creator?range=a-e&format=long", ["The Apple", "ecology", "Économie"]),
        ("dc:subject?range=ec", ["ecology", "Économie"]),
        ("creator?range=s-z&collection=Early", ["Zoology", "Économie"]),
        ("date?range=2001-2002&authority=sample", ["Économie", "ecology"]),
        ("type?range=a-b", []),
        ("title?collection=Late,+and+later", ["The Apple"]),
        ("title?collection=Early,late-and-later", ["The Apple", "Économie", "Zoology"]),
    ],
)
def test_the_browse_verb(client, shelf, path, titles):
    collection("Early", "year:..2001")
    collection("Late, and later", "year:2003..")
    reply = valid(client.get(f"/OLP/Browse/1.0//Browse/{path}"))
    assert reply.xpath("//*[local-name()='title']/text()") == titles
