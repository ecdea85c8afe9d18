"""Harvested records among the library's own, and handed on."""

import pytest

from apps.harvest import works
from apps.harvest.actions import harvesting, sources
from apps.metadata.record import Identifier
from apps.registry.actors import SYSTEM
from apps.registry.queries import authorities_open_to, the_library
from apps.repository import actions as repository
from apps.repository.access import CLOSED
from apps.repository.models import Set
from tests.harvest.steps import add, counts, found, harvest, titles
from tests.oai.harvester import Harvester
from tests.support import shelves
from tests.support.pages import page_of, text_of

pytestmark = pytest.mark.django_db
DOI = "10.5555/pools"


def provenance(identifier, base="https://first.example/oai", stamp="20200102"):
    return (
        '<about><provenance xmlns="http://www.openarchives.org/OAI/2.0/provenance">'
        f'<originDescription harvestDate="2021-01-01" altered="false"><baseURL>{base}</baseURL>'
        f"<identifier>{identifier}</identifier><datestamp>{stamp}</datestamp>"
        "<metadataNamespace>urn:x</metadataNamespace></originDescription></provenance></about>"
    )


def origins(client, handle):
    descriptions = Harvester(client).get_record(handle).all("//*[local-name()='originDescription']")
    return [[each.text for each in description[:4]] for description in descriptions]


@pytest.fixture
def both(new_archive):
    """Harvests two archives, each given as a list of (name, title, identifiers)."""

    def harvest_both(*holdings):
        for name, records in zip(("one", "two"), holdings, strict=True):
            archive = new_archive()
            for local, title, identifiers in records:
                archive.put(f"oai:{name}.example:{local}", title, identifier=identifiers)
            harvest(add(archive, name))
        return found()

    return harvest_both


def test_a_harvested_record_is_found_says_where_it_is_from_and_links_there(archive, client):
    home = archive.url.replace("/oai", "/items/1")
    archive.put("1", "Tidal <pools>", creator="Sample, Ana", identifier=[f"doi:{DOI}", home])
    harvest(add(archive))
    tides = shelves.collection("Tides", "title:tidal")
    shelves.work()
    for path in ("/search?q=pools", "/browse/title", "/collections/far/", tides.get_absolute_url()):
        text = text_of(client.get(path, follow=True))
        assert "Tidal <pools>" in text
        assert "from Sample Archive" in text
    landing = client.get("/documents/far/1/")
    assert "Harvested fromSample Archive" in text_of(landing)
    assert page_of(landing).xpath("//a[.='Go to the original']/@href") == [home]


def test_a_record_without_a_link_leads_to_its_source(archive, client):
    archive.put("1")
    harvest(add(archive, id_prefix="x-"))
    (link,) = page_of(client.get("/documents/far/1/")).xpath("//a[.='Go to the original']/@href")
    assert link.startswith(f"{archive.url}?verb=GetRecord")
    assert link.endswith("identifier=oai%3Aarchive.example%3A1")


def test_it_is_served_again_with_its_whole_provenance(archive, client):
    archive.put("1", about=provenance("oai:first.example:a"))
    harvest(add(archive))
    assert origins(client, "far/1") == [
        [
            archive.url,
            "oai:archive.example:1",
            "2024-06-01T00:00:01Z",
            "http://www.openarchives.org/OAI/2.0/oai_dc/",
        ],
        ["https://first.example/oai", "oai:first.example:a", "2020-01-02", "urn:x"],
    ]
    assert Harvester(client).harvest(set="far") == ["far/1"]


@pytest.mark.parametrize("odd", ["a b:[1]%", "1:2#x#y", "http://[x/é", "x:&lt;&amp;", "x://a:b"])
def test_provenance_is_valid_whatever_the_source_calls_things(archive, client, odd):
    archive.put(odd, "A", about=provenance(odd, base=odd, stamp=odd))
    harvest(add(archive))
    assert len(Harvester(client).first_page().all("//*[local-name()='originDescription']")) == 2


def test_the_repairs_show_in_the_provenance(archive, client):
    archive.put("x:1")
    harvest(add(archive, id_prefix="oai:far.example:", shortens_dates=True))
    assert origins(client, "far/x-1")[0][1:3] == ["oai:far.example:x:1", "2024-06-01"]


def test_harvesters_hear_of_a_deletion_at_the_source(archive, client):
    archive.put("1")
    harvest(source := add(archive))
    archive.delete("1")
    harvest(source)
    assert Harvester(client).first_page(set="far").all("//o:header/@status") == ["deleted"]


def test_the_librarys_own_records_are_not_taken_back(archive, settings):
    settings.PUBLIC_URL = "https://library.example"
    shelves.publish(name="1")
    ours = f"oai:{the_library().oai_namespace}:"
    archive.put("told", about=provenance(f"{ours}sample/1"))
    archive.put(f"{ours}sample/1")
    archive.put("linked", identifier="https://library.example/documents/sample/1/")
    archive.put(f"{ours}1234/56", "From the system before")
    assert counts(harvest(add(archive))) == {"created": 1, "skipped": 3}
    assert titles() == ["From the system before"]


@pytest.mark.parametrize(
    ("first", "second", "title"),
    [
        (f"doi:{DOI}", f"https://doi.org/{DOI.upper()}", "Another wording"),
        ("http://hdl.handle.net/1721.1/5", "hdl:1721.1/5", "Another wording"),
        ("https://arxiv.org/abs/1501.00001v2", "arXiv:1501.00001", "Another wording"),
        ("ISBN 0-306-40615-2", "978-0-306-40615-7", "TIDAL POOLS."),
        ("http://www.press.example/1/", "https://press.example/1", "Tidal pools"),
        ("urn:nbn:de:1-2", "urn:nbn:de:1-2", "Tidal pools"),
    ],
)
def test_one_work_from_two_sources_appears_once(both, first, second, title):
    assert both([("a", "Tidal pools", first)], [("b", title, second)]) == ["one/a"]


@pytest.mark.parametrize(
    ("shared", "title"),
    [
        ("ISBN 978-0-306-40615-7", "Chapter two"),
        ("https://journal.example/", "Chapter two"),
        ("http://hdl.handle.net/123456789/5", "Chapter two"),
        ("ISSN 0028-0836", "Editorial"),
        ("", "Editorial"),
    ],
)
def test_different_works_are_not_taken_for_one(both, shared, title):
    assert both([("a", "Editorial", shared)], [("b", title, shared)]) == ["one/a", "two/b"]


def test_chapters_that_bear_their_books_doi_are_matched_by_title(both):
    chapters = [(name, f"Chapter {name}", DOI) for name in "abc"]
    assert both(chapters[:2], chapters[1:]) == ["one/a", "one/b", "two/c"]


def test_a_link_that_a_source_gives_to_several_works_of_one_title_proves_nothing(both):
    editorials = [(name, "Editorial", "https://journal.example/") for name in "ab"]
    assert len(both(editorials, editorials)) == 4


def test_a_record_that_comes_directly_and_through_an_aggregator_appears_once(new_archive):
    direct, aggregator = new_archive(), new_archive()
    direct.put("oai:first.example:a", "Pools")
    aggregator.put("77", "Pools", about=provenance("oai:first.example:a"))
    harvest(add(direct, "one"))
    harvest(add(aggregator, "two"))
    assert found() == ["one/a"]


def test_a_duplicate_lends_its_words_and_sets_and_takes_over_when_the_first_goes(
    new_archive, client
):
    first, second = new_archive(), new_archive()
    first.put("a", "Tidal pools", identifier=DOI)
    second.put("b", "Tidal pools", identifier=DOI, description="On limpets")
    harvest(one := add(first, "one"))
    harvest(two := add(second, "two"))
    assert found("limpets") == found("set:two") == found("two/b") == found("pools") == ["one/a"]
    for here, there in (("one/a", "two/b"), ("two/b", "one/a")):
        links = page_of(client.get(f"/documents/{here}/")).xpath(
            "//*[h2='Also described by']//@href"
        )
        assert links == [f"/documents/{there}/"]
    second.put("b", "Tidal pools", identifier=DOI, description="On whelks")
    harvest(two)
    assert (found("limpets"), found("whelks")) == ([], ["one/a"])
    sources.remove(SYSTEM, one)
    harvesting.clear_out(one)
    assert found("pools") == ["two/b"]


def test_the_librarys_own_copy_stands_for_the_work_while_it_is_public(archive, client):
    archive.put("a", "Tidal pools", identifier=DOI)
    harvest(add(archive))
    record = shelves.record("Tidal pools", identifiers=(Identifier("doi", DOI),))
    own = shelves.publish(record, name="own")
    assert works.pending() == 1
    assert found() == ["sample/own"]
    repository.change_access(SYSTEM, own, CLOSED)
    assert "sample/own" not in client.get("/documents/far/a/").text
    assert (found(), works.pending()) == (["far/a"], 0)


def test_a_corrected_identifier_parts_two_works(new_archive):
    archives = {name: new_archive() for name in ("one", "two")}
    for name, archive in archives.items():
        archive.put(name, identifier=DOI)
        harvest(source := add(archive, name))
    archive.put("two", identifier="10.5555/other")
    harvest(source)
    assert (found(), found("set:two")) == (["one/one", "two/two"], ["two/two"])


def test_nobody_deposits_under_a_source_or_into_its_sets(archive):
    archive.put("a", sets=["x"])
    harvest(add(archive, sets=["x"]))
    own = shelves.authority()
    assert (list(authorities_open_to(SYSTEM)), list(Set.objects.open_to(own))) == ([own], [])


@pytest.mark.parametrize(
    ("first", "second", "count"),
    [
        ({"identifier": DOI}, {"identifier": f"doi:{DOI}."}, 1),
        ({"identifier": DOI}, {"relation": f"info:eu-repo/semantics/altIdentifier/doi/{DOI}"}, 1),
        ({"identifier": [DOI, "1"]}, {"identifier": [f"{DOI}2", "1"]}, 2),
        ({"identifier": "1", "date": "2001"}, {"identifier": "1", "date": "2002"}, 2),
        ({"identifier": "1", "creator": "Lee, A."}, {"identifier": "1", "creator": "Poe, A."}, 2),
        ({"identifier": "1", "creator": "Lee, A."}, {"identifier": "1", "creator": "Ana Lee"}, 1),
    ],
)
def test_the_other_facts_decide_between_records_of_one_title(new_archive, first, second, count):
    for name, fields in (("one", first), ("two", second)):
        (archive := new_archive()).put(name, "Editorial", **fields)
        harvest(add(archive, name))
    assert len(found()) == count


def test_a_work_that_a_union_catalogue_has_twice_appears_once(archive, client):
    for name in ("a", "b"):
        about = provenance(f"oai:{name}.example:1", f"https://{name}.example/oai")
        archive.put(name, "Tidal pools", identifier=DOI, about=about)
    harvest(add(archive))
    assert found() == ["far/a"]
    assert client.get("/documents/far/b/").context["similar"] == []
