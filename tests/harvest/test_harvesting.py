"""Keeping level with a source that works."""

import datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.core.errors import Invalid
from apps.harvest.actions import harvesting, sources
from apps.harvest.models import Source
from apps.metadata.formats.catalogue import XML_FORMATS
from apps.metadata.holding import Holding
from apps.registry.actors import SYSTEM
from apps.repository import actions as repository
from apps.repository.models import Change, Document, Set
from tests.harvest.archive import Answer, Archive, page
from tests.harvest.steps import add, counts, found, harvest, problems, titles
from tests.support import shelves

pytestmark = pytest.mark.django_db
DOWN = Answer("", 403)


def specs_of(handle):
    return sorted(Document.objects.with_handle(handle).get().sets.values_list("spec", flat=True))


def test_edits_and_deletions_arrive_and_a_record_returns_under_its_handle(archive):
    archive.fill(3)
    assert counts(harvest(source := add(archive))) == {"created": 3}
    assert (str(source), source.size) == ("Sample Archive", 3)
    archive.put("r0", "Quokkas")
    archive.delete("r1")
    archive.put("new")
    assert counts(harvest(source)) == {"created": 1, "updated": 1, "deleted": 1}
    assert (found("quokka"), found()) == (["far/r0"], ["far/new", "far/r0", "far/r2"])
    archive.put("r1", "Back again")
    assert (counts(harvest(source)), found("back")) == ({"created": 1}, ["far/r1"])


@pytest.mark.parametrize("granularity", ["YYYY-MM-DD", "YYYY-MM-DDThh:mm:ssZ"])
def test_a_run_with_no_changes_costs_two_requests_and_writes_no_document(archive, granularity):
    archive.granularity, archive.page_size = granularity, 10
    archive.fill(3)
    archive.delete("r0")
    harvest(source := add(archive))
    before = (Change.objects.count(), list(Document.objects.order_by("pk").values()))
    run = harvest(source)
    assert (run.requests, run.created + run.updated + run.deleted) == (2, 0)
    assert (Change.objects.count(), list(Document.objects.order_by("pk").values())) == before


def test_a_page_costs_the_same_queries_whatever_its_length(new_archive):
    def queries(count):
        archive = new_archive()
        archive.page_size = 100
        archive.fill(count)
        archive.put("own", str(count))
        source = add(archive, f"s{count}", id_prefix=str(count))
        with CaptureQueriesContext(connection) as made:
            harvest(source)
        return len(made)

    queries(1)
    assert queries(60) == queries(2)


@pytest.mark.parametrize("served", XML_FORMATS, ids=lambda each: each.prefix)
def test_every_format_that_is_imported_can_be_harvested(archive, served):
    record = shelves.record("Tidal pools", type="thesis", publisher="Sample Press")
    archive.put("a", content=served.write(record, Holding("x/a", "https://archive.example/a")))
    assert counts(harvest(add(archive, prefix=served.prefix))) == {"created": 1}
    held = Document.objects.get().current.record
    assert (held.title, held.creators, held.year) == ("Tidal pools", record.creators, 2020)
    assert archive.lists[0]["metadataPrefix"] == served.prefix


def test_only_the_chosen_sets_are_taken_and_become_sets_here(archive):
    for name, sets in {"a": ["x:1"], "b": ["x", "y"], "c": ["z"], "d": ["y"]}.items():
        archive.put(name, sets=sets)
    run = harvest(source := add(archive, set_titles={"x": "Maps", "y": ""}))
    assert counts(run) == {"created": 3}
    assert [specs_of(f"far/{n}") for n in "abd"] == [["far:x"], ["far:x", "far:y"], ["far:y"]]
    assert Set.objects.get(spec="far:x").collection.title == "Maps"
    own = repository.ensure_set(SYSTEM, "own")
    document = Document.objects.with_handle("far/b").get()
    repository.change_sets(SYSTEM, document, [own.pk, *document.sets.values_list("pk", flat=True)])
    archive.put("b", sets=["y"])
    assert (counts(harvest(source)), specs_of("far/b")) == ({"updated": 1}, ["far:y", "own"])


def test_a_record_is_in_each_set_that_lists_it_even_if_its_header_names_none(archive):
    archive.script += [page("a"), page("a")] * 2
    harvest(source := add(archive, sets=["x", "y(é)"]))
    assert len(specs_of("far/a")) == 2
    assert counts(harvest(source)) == {"unchanged": 1}


@pytest.mark.parametrize(
    ("rule", "kept"),
    [
        ("type:dataset", ["a", "c"]),
        ("NOT language:fr", ["b"]),
        ("year:..1990 OR title:test*", ["b"]),
        ('author:"Sample, Ana"', ["b", "c"]),
        ("riviere", ["a", "c"]),
        ("set:old", ["a", "b"]),
        ("doi:10.5555/ABC", ["a", "b"]),
    ],
)
def test_a_rule_leaves_records_out(archive, rule, kept):
    archive.put("a", "Soils", date="1980", creator="Sample, Ana")
    archive.put("b", "Les rivières", date="2001", type="Dataset", language="fre")
    archive.put("c", "Testing", sets=["old:1"], identifier="doi:10.5555/abc")
    assert counts(harvest(add(archive, rule=rule)))["skipped"] == 3 - len(kept)
    assert found() == [f"far/{name}" for name in kept]


def test_a_changed_rule_applies_to_what_was_harvested_before(archive):
    archive.fill(2)
    harvest(source := add(archive))
    for rule, kept in (("r0", ["r1"]), ("", ["r0", "r1"])):
        sources.change_source(SYSTEM, source, "", {"rule": rule})
        harvest(source)
        assert titles() == kept


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"rule": "colour:red"}, "no field"),
        ({"rule": "access:open"}, "no “access” yet"),
        ({"files": "("}, "no regular expression"),
        ({"pause": -1}, "between 0 and 600"),
        ({"pause": float("nan")}, "between 0 and 600"),
        ({"prefix": "a\nb"}, "cannot be sent"),
        ({"name": "Library"}, "is taken"),
        ({"address": "ftp://archive.example/oai"}, "begins with http"),
        ({"address": "http://ana:secret@archive.example/oai"}, "cannot hold a password"),
        ({"address": "http://[bad/oai"}, "not a web address"),
        ({"address": "http:///oai"}, "names no host"),
        ({"address": "/"}, "data folder"),
    ],
)
def test_wrong_settings_are_refused_and_leave_nothing_behind(archive, options, cause):
    with pytest.raises(Invalid, match=cause):
        add(archive, **options)
    assert (Source.objects.count(), Set.objects.count(), archive.requests) == (0, 0, [])


def test_a_pasted_request_keeps_only_the_arguments_of_its_own(archive):
    harvest(add(f"{archive.url}?verb=ListRecords&page=oai&metadataPrefix=mods#top"))
    assert archive.queries[-1] == "page=oai&verb=ListRecords&metadataPrefix=oai_dc"


def test_a_broken_off_harvest_goes_on_from_its_token(archive):
    archive.fill(6)
    archive.script += [None, None, DOWN]
    harvest(source := add(archive))
    asked = len(archive.lists)
    assert counts(harvest(source)) == {"created": 2}
    assert archive.lists[asked] == {"verb": "ListRecords", "resumptionToken": "4||"}
    assert len(archive.lists) == asked + 2  # and one to learn that nothing changed meanwhile


CHANGES = st.lists(
    st.tuples(st.sampled_from("abcdefgh"), st.sampled_from(["", "1", "2"])), max_size=8
)


@settings(max_examples=25)
@given(st.lists(st.tuples(CHANGES, st.integers(0, 3)), max_size=4), st.booleans())
def test_after_any_breaks_and_changes_the_library_has_exactly_the_source(rounds, by_day):
    archive = Archive()
    archive.granularity = archive.granularity[: 10 if by_day else None]
    archive.fill(4)
    source = add(archive, sources.name_for(archive.url))
    try:
        for changes, pages in rounds:
            for name, title in changes:
                archive.put(name, name + title)
                if not title:
                    archive.delete(name)
            archive.script[:] = [*[None] * pages, DOWN]
            harvest(source)
        archive.script.clear()
        assert harvest(source).state == "done"
    finally:
        archive.close()
    held = [content for content, *_ in archive.records.values() if content]
    assert titles(source.name) == sorted(c.split("<dc:title>")[1].split("<")[0] for c in held)


def test_deletions_that_a_source_forgets_arrive_with_a_whole_reading(archive):
    archive.deletions = "no"
    archive.fill(3)
    harvest(source := add(archive))
    archive.delete("r0")
    assert counts(harvest(source)) == {}
    Source.objects.update(read_whole_at=timezone.now() - datetime.timedelta(days=31))
    assert counts(harvest(source)) == {"deleted": 1, "unchanged": 2}
    archive.delete("r1")
    sources.start_over(SYSTEM, source)
    assert (counts(harvest(source)), found()) == ({"deleted": 1, "unchanged": 1}, ["far/r2"])


def test_a_source_that_suddenly_lists_little_loses_nothing_until_someone_starts_over(archive):
    archive.page_size = 200
    archive.fill(150)
    harvest(source := add(archive, ignores_dates=True))
    archive.records.clear()
    assert "no longer lists 150 of its 150" in harvest(source).message
    assert len(titles()) == 150
    sources.start_over(SYSTEM, source)
    assert (counts(harvest(source)), source.size) == ({"deleted": 150}, 0)


def test_removing_a_source_removes_its_records_and_adding_it_again_restores_them(archive, client):
    archive.fill(3)
    harvest(source := add(archive))
    sources.remove(SYSTEM, source)
    harvesting.clear_out(source)
    assert (found(), list(Source.objects.present())) == ([], [])
    assert client.get("/documents/far/r0/").status_code == 410
    for path in ("/", "/collections/", "/search/advanced"):
        assert "Sample Archive" not in client.get(path, follow=True).text
    assert sources.name_for(archive.url) == "far"
    assert counts(harvest(add(archive))) == {"created": 3}
    assert found() == ["far/r0", "far/r1", "far/r2"]


def test_what_a_librarian_has_withdrawn_stays_withdrawn(archive):
    archive.put("a")
    harvest(source := add(archive))
    repository.withdraw(SYSTEM, Document.objects.get(), "On request", delete=True)
    for change in (
        lambda: archive.put("a", "New"),
        lambda: archive.delete("a"),
        lambda: archive.put("a"),
    ):
        change()
        harvest(source)
        assert titles() == []
    assert "stays withdrawn" in problems(source)["a"]


def test_files_that_a_librarian_has_added_outlast_the_source(archive, client):
    archive.put("a")
    harvest(source := add(archive))
    repository.add_version(SYSTEM, Document.objects.get(), shelves.draft(files={"a.txt": b"Ours"}))
    archive.delete("a")
    harvest(source)
    assert "added here" in problems(source)["a"]
    sources.remove(SYSTEM, source)
    harvesting.clear_out(source)
    assert shelves.body(client.get("/documents/far/a/a.txt")) == b"Ours"


def test_a_change_to_the_source_stops_its_harvest_and_is_not_overwritten(archive):
    archive.fill(6)
    source = add(archive)

    def pause_after_a_page(run):
        if run.created:
            sources.pause(SYSTEM, Source.objects.get())

    run = harvesting.harvest(SYSTEM, source, pause_after_a_page)
    assert (run.state, counts(run), Source.objects.get().state) == (
        "stopped",
        {"created": 2},
        "paused",
    )


def test_a_failing_source_backs_off_and_its_librarian_gets_one_mail(archive):
    source = add(archive)
    shelves.user("keeper", "librarian", of="far")
    shelves.user("other", "librarian")
    archive.script += [DOWN] * 7 + [None, DOWN]
    waits = []
    for _ in range(7):
        harvest(source)
        waits.append(round((source.next_run_at - timezone.now()) / datetime.timedelta(hours=1), 2))
    assert waits == [0.25, 1, 4, 16, 64, 168, 168]
    ((login, text),) = shelves.letters()
    assert login == "keeper"
    assert "HTTP 403" in text
    assert f"/admin/harvest/source/{source.pk}/" in text
    assert (harvest(source).state, source.failures, shelves.letters()) == ("done", 0, [])
    harvest(source)
    assert len(shelves.letters()) == 1


def test_a_source_that_only_ever_asks_to_wait_is_a_failing_one(archive):
    archive.script += [Answer("", 503, {"Retry-After": "3600"})] * 5
    source = add(archive)
    assert [harvest(source) and source.failures for _ in range(5)] == [0, 0, 0, 0, 1]
