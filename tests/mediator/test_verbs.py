"""The Index's and the Query Mediator's verbs, which share their result sets."""

import pytest
from django.core.cache import cache

from apps.index import follower
from apps.metadata.dates import Date
from apps.metadata.record import Name
from apps.registry.actors import SYSTEM
from apps.repository import actions
from apps.repository.access import CLOSED
from apps.repository.models import Document
from tests.support.olp import basic, valid
from tests.support.shelves import collection, publish, publish_many, record, work


@pytest.fixture
def shelf(db):
    publish(record("Digital libraries", creators=(Name("Pagano"),), issued=Date(2001, 6)), name="a")
    publish(
        record("Libraries of herons", "Wading birds.", issued=Date(1999)), name="b", sets=["birds"]
    )
    publish(
        record("Libraries for egrets", "Wading birds.", issued=Date(2003)), name="c", under="other"
    )
    publish("Closed libraries", name="closed", access=CLOSED)
    work()


@pytest.fixture
def ask(client):
    def ask(path, content, root="search-condition", **options):
        service, verb = path.split("/")
        xml = f"<{root}>{content}</{root}>"
        return client.post(f"/OLP/{service}/1.0/{verb}", xml, "text/xml", **options)

    return ask


def names(reply):
    return [handle.partition("/")[2] for handle in valid(reply).xpath("//document/@handle")]


def leaf(attribute, value, relation=""):
    return f'<leaf attribute="{attribute}" value="{value}" rel-op="{relation}"/>'


def tree(*parts):
    inner = "".join(part if "<" in part else f'<operator name="{part}"/>' for part in parts)
    return f"<condition>{inner}</condition>"


SIMPLE = '<filtering-condition value="libraries"/>'


@pytest.mark.parametrize("service", ["Index", "QM"])
@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        (leaf("dc:creator", "pagano", "like"), "a"),
        (leaf("title", "the libraries, digital", "=^"), "a"),
        (leaf("dc:title", "libraries digital", "="), ""),
        (leaf("dc:date", "2001/05/31", "&gt;"), "a c"),
        (leaf("dc:date", "2001", "!="), "b c"),
        (leaf("dc:title", "herons) OR (egrets"), ""),
        (leaf("dcq:abstract.alternative", "wading"), "b c"),
        (leaf("dc:description.abstract.alternative", "herons"), ""),
        (leaf("condition", "wading herons", "=^"), "b"),
        (leaf("condition", "wading -herons", "=^"), "b"),
        (leaf("condition", "wading birds", "="), "b c"),
        (
            tree(
                leaf("abstract", "birds"),
                "#band",
                tree(leaf("title", "herons"), "#or", leaf("title", "digital")),
            ),
            "b",
        ),
        (tree(leaf("abstract", "birds"), "not", leaf("setspec", "birds", "=")), "c"),
    ],
)
def test_a_fielded_search(ask, shelf, service, condition, expected):
    reply = ask(
        f"{service}/SearchFielded", f"<filtering-condition>{condition}</filtering-condition>"
    )
    assert sorted(names(reply)) == expected.split()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (
            f"<filtering-condition>{leaf('colour', 'red')}</filtering-condition>",
            "no field 'colour'",
        ),
        (f"<filtering-condition>{leaf('date', 'soon', '!=')}</filtering-condition>", "with a date"),
        (f"<filtering-condition>{leaf('title', 'a', '~')}</filtering-condition>", "no rel-op"),
        (
            f"<filtering-condition>{tree(leaf('title', 'a'), 'xor')}</filtering-condition>",
            "no operator",
        ),
        (f'<format name="tiny"/>{SIMPLE}', "no result format"),
        (f'<top_documents value="x"/>{SIMPLE}', "whole number"),
        (f'<authority name="none"/>{SIMPLE}', "none"),
        ("", "no filtering-condition"),
        ("<", "not well-formed"),
    ],
)
def test_a_wrong_condition_is_refused_with_its_cause(ask, shelf, content, cause):
    reply = ask("Index/SearchFielded", content)
    assert (reply.status_code, cause in reply.reason_phrase) == (400, True), reply.reason_phrase


def test_the_index_describes_the_top_documents_and_names_the_rest(ask, client, shelf):
    limits = '<format name="long"/><top_documents value="1"/>'
    limits += '<authorities><authority name="SAMPLE"/></authorities>'
    reply = valid(ask("Index/SearchSimple", limits + SIMPLE))
    assert (reply[0].get("count"), [len(each) for each in reply[0]]) == ("2", [1, 0])
    assert reply.xpath("//*[local-name()='creator']/text()") == ["Pagano"]
    named = '<documents><document handle="sample/{}" version="1"/></documents>'
    url = "/OLP/Index/1.0/GetMetadataDocuments"
    reply = valid(client.post(url, {"documents": named.format("B"), "meta_format": "short"}))
    assert [each.text for each in reply[0][0]] == ["Libraries of herons", "1999"]
    assert client.post(url, {"documents": named.format("closed")}).status_code == 404


def test_collections_are_combined_and_may_forbid_searching(ask, shelf):
    collection("Recent", "year:2000..")
    collection("Shelved", "year:2000..", services={"browse": []})

    def within(*titles, op=""):
        listed = "".join(f'<collection name="{title}"/>' for title in titles)
        space = f'<collections>{listed}</collections><op value="{op}"/>'
        space = f"<information_space>{space}</information_space>"
        return ask(
            "QM/SearchSimple",
            f'{space}<filtering value="en" name="dc:language">{SIMPLE}</filtering>',
        )

    assert sorted(names(within("Recent", "birds"))) == ["a", "b", "c"]
    assert names(within("Recent", "birds", op="and")) == []
    assert (within("Shelved").status_code, within("Unknown").status_code) == (400, 400)


def test_a_result_set_is_read_on_until_it_expires_and_obeys_later_changes(ask, client, db):
    publish_many(5)
    work()
    first = valid(
        ask("QM/SearchSimple", '<top_documents value="2"/><filtering-condition value="report"/>')
    )
    url = f"/OLP/QM/1.0/GetMetadataDocuments/{first[0].get('name')}"
    pages = [first, valid(client.get(f"{url}?results=2")), valid(client.get(url))]
    handles = [page.xpath("//document/@handle") for page in pages]
    assert ([len(each) for each in handles], len({h for each in handles for h in each})) == (
        [2, 2, 1],
        5,
    )
    actions.withdraw(SYSTEM, Document.objects.first(), "Gone")
    assert len(names(client.get(f"{url}?start=0"))) == 4
    cache.clear()
    assert client.get(url).status_code == 400


def test_the_index_reads_on_in_a_result_set_too(ask, client, shelf):
    first, url = ask("Index/SearchSimple", SIMPLE), "/OLP/Index/1.0/GetMetadataDocuments"
    kept = f"{url}/{valid(first)[0].get('name')}"
    assert names(client.get(f"{kept}?start=1&results=1")) == [names(first)[1]]
    assert "needs documents" in client.get(url).text
    assert "its own" in client.get(f"{kept}?meta_format=long").text
    assert "only for" in client.post(f"{url}?start=1", "<documents/>", "text/xml").text


def test_each_search_method_has_a_default_metadata_format(client, db):
    reply = valid(client.get("/OLP/QM/1.0/ListSearchMethods"))
    assert reply.xpath("Verb//meta-format/@default") == ["true"] * 4


def test_a_widened_search_says_so(ask, shelf):
    reply = valid(ask("QM/SearchSimple", '<filtering-condition value="herons zzz"/>'))
    assert (reply[0].get("count"), reply[0].get("partial")) == ("1", "yes")


def test_a_result_set_is_its_callers_own(ask, client, shelf, librarian):
    reply = valid(ask("QM/SearchSimple", SIMPLE, headers=basic(librarian.username)))
    assert reply[0].get("count") == "4"
    assert client.get(f"/OLP/QM/1.0/GetMetadataDocuments/{reply[0].get('name')}").status_code == 400


@pytest.mark.parametrize("service", ["Index", "QM"])
def test_feedback_brings_up_what_is_like_the_relevant(ask, shelf, service):
    before = valid(ask(f"{service}/SearchSimple", SIMPLE))
    assert before.xpath("//document/@handle")[0] == "sample/a"
    chosen = f'<result-set name="{before[0].get("name")}"/>'
    chosen += '<rel_documents><document handle="sample/b"/></rel_documents>'
    assert names(ask(f"{service}/SearchFeedback", chosen, "feedback-condition"))[2:] == ["a"]


def test_feedback_brings_up_a_relevant_document_that_is_like_no_other(ask, db):
    publish("Herons", name="a"), publish(record("Reed beds", "With herons."), name="b")
    work()
    before = ask("QM/SearchSimple", '<filtering-condition value="herons"/>')
    chosen = f'<result-set name="{valid(before)[0].get("name")}"/>'
    chosen += '<rel_documents><document handle="sample/b"/></rel_documents>'
    after = ask("QM/SearchFeedback", chosen, "feedback-condition")
    assert (names(before), names(after)) == (["a", "b"], ["b", "a"])


def test_xml_may_come_as_a_field_a_file_or_as_curl_sends_it(client, shelf):
    url, xml = "/OLP/QM/1.0/SearchSimple", f"<search-condition>{SIMPLE}</search-condition>"
    assert len(names(client.post(url, {"file": xml}))) == 3
    assert len(names(client.post(url, xml, "application/x-www-form-urlencoded"))) == 3


@pytest.mark.parametrize(
    "path",
    [
        *(f"{each}/1.0/Identify" for each in ("Index", "QM", "Browse", "Collection")),
        *(f"{each}/1.0/ListResultFormats" for each in ("Index", "QM", "Browse")),
        *(
            "Index/1.0/ListIndexedFields",
            "QM/1.0/ListSearchMethods",
            "Browse/1.0/ListBrowsableFields",
        ),
    ],
)
def test_the_services_describe_themselves_as_their_dtds_say(client, db, path):
    assert len(valid(client.get(f"/OLP/{path}")))


@pytest.mark.parametrize("path", ["Index/1.0/IndexUpdate/OLMS", "Browse/1.0/BrowseUpdate/OLMS"])
def test_a_librarian_brings_the_index_up_to_date(client, librarian, path):
    publish()
    assert (client.get(f"/OLP/{path}").status_code, follower.pending()) == (401, 1)
    stamp = Document.objects.get().datestamp
    reply = client.get(f"/OLP/{path}?force&verbose", headers=basic(librarian.username))
    assert (reply.text, follower.pending()) == ("200 Applied 2 changes.\n", 0)
    assert Document.objects.get().datestamp == stamp


def test_without_an_index_a_search_is_asked_to_wait(ask, db):
    assert ask("QM/SearchSimple", SIMPLE).status_code == 503
