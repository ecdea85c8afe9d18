"""The desk, where the draft is edited, and the site, where a release is walked."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.metadata.record import Subject
from apps.registry.actors import actor_for
from apps.repository.access import CLOSED
from apps.thesaurus.models import Thesaurus
from apps.thesaurus.queries import has_unreleased_changes
from tests.support.pages import follow, page_of, submit, text_of
from tests.support.shelves import publish, record, user, work
from tests.support.thesauri import BIRDS, GERMAN, HEAD, draft, term, thesaurus

DESK = "/admin/thesaurus/thesaurus/"


@pytest.fixture
def nature(librarian):
    subjects = {
        "a": Subject("storks"),
        "b": Subject("ECHASSIERS"),
        "c": Subject("Waders"),
        "d": Subject("Whatever", uri="https://sample.example/birds"),
        "e": Subject("Storks in art"),
    }
    for name, subject in subjects.items():
        publish(record(f"Paper {name}", subjects=(subject,)), name=name)
    publish(record("Closed", subjects=(Subject("Storks"),)), access=CLOSED)
    work()
    return thesaurus(by=actor_for(librarian))


def rows(response):
    links = page_of(response).xpath("//ul[@class='headings']//a")
    return [" ".join(each.text_content().split()) for each in links]


def papers(response):
    return sorted(
        each[-1] for each in page_of(response).xpath("//ol[@class='entries']//h3/a/text()")
    )


def page_for(desk, made, name):
    return desk.get(f"{DESK}{made.pk}/terms/{draft(made).find(name).number}/")


def test_a_reader_walks_the_tree_with_counts(client, nature):
    top = follow(client, client.get("/browse/subject"), "Thesaurus")
    assert rows(top) == ["Life 4", "Places 0"]
    birds = client.get(term("Birds").path)
    assert (rows(birds), papers(birds)) == (["Wading birds 3"], ["a", "b", "c", "d"])
    waders = client.get(term("Waders").path)
    for said in (
        "Sample nature › Life › Birds",
        "With long legs.",
        "Échassiers French",
        "RelatedMarshes",
    ):
        assert said in text_of(waders)
    assert rows(follow(client, waders, "Échassiers")) == ["Cigognes 1"]
    assert rows(client.get("/thesauri/nature/?find=аист")) == ["Storks 1"]
    assert papers(client.get(term("Birds").path + "?q=storks")) == ["a"]
    assert papers(client.get(f"/search?term={term('Waders').reference}")) == ["a", "b", "c"]
    assert client.get(f"/api/v1/search?term={term('Waders').reference}").json()["count"] == 3
    assert [client.get(f"/thesauri/{e}/").status_code for e in ("nature/99", "none")] == [404, 404]


def test_a_term_finds_its_documents_on_each_engine(client, engine, nature):
    assert papers(client.get(term("Waders").path)) == ["a", "b", "c"]


def test_subjects_are_completed_in_any_language(desk, nature):
    def offered(typed):
        return [
            each["value"]
            for each in desk.get("/thesauri/suggestions", {"q": typed}).json()["suggestions"]
        ]

    assert [offered(e) for e in ("echa", "wader", "пти", "bird", "")] == [
        ["Échassiers"],
        ["Wading birds"],
        ["Птицы"],
        ["Birds", "Wading birds"],
        [],
    ]
    assert page_of(desk.get("/deposits/new")).xpath("//@data-complete") == ["/thesauri/suggestions"]


def test_a_renamed_and_moved_term_keeps_its_documents_and_shows_once_released(desk, nature):
    address = term("Storks").path
    submit(
        desk,
        page_for(desk, nature, "Storks"),
        "Save in the draft",
        name__en="Ciconia",
        broader="Places",
    )
    assert "Ciconia" not in text_of(desk.get(address))
    overview = desk.get(f"{DESK}{nature.pk}/change/")
    assert "Changed (1)Ciconia" in text_of(overview)
    submit(desk, overview, "Release the draft")
    desk.logout()
    assert papers(desk.get("/search?q=cigognes&across=true")) == ["a", "e"]
    assert "Places Ciconia" in text_of(desk.get(address))
    assert papers(desk.get(address)) == papers(desk.get(term("Places").path)) == ["a"]


def test_a_refused_form_says_why_and_keeps_what_was_typed(desk, nature):
    page = page_for(desk, nature, "Birds")
    refused = submit(desk, page, "Save in the draft", broader="Storks", note__fr="Gardé")
    assert "would be below itself" in text_of(refused)
    assert "Gardé" in page_of(refused).xpath("//textarea[@name='note-fr']")[0].text
    submit(desk, page, "Save in the draft", notation="1")
    late = submit(desk, page, "Save in the draft", notation="2")
    assert "Someone has changed it" in text_of(late)
    submit(desk, late, "Save in the draft")
    assert (
        draft(nature).find("Birds").notation,
        len(draft(nature).scheme.facets_of(term("Birds").concept.uri)),
    ) == ("2", 1)


def test_a_form_that_is_saved_unchanged_changes_nothing(desk, nature):
    for name in ("Birds", "Wading birds", "Marshes"):
        assert "Saved" in str(
            submit(desk, page_for(desk, nature, name), "Save in the draft").content
        )
    assert not has_unreleased_changes(nature)


def test_a_compound_equivalence_is_written_in_words(desk, nature):
    thesaurus(GERMAN, "natur")
    line = "naturde: Vogel + Sumpf | Reiher"
    saved = submit(desk, page_for(desk, nature, "Waders"), "Save in the draft", match_exact=line)
    assert line in text_of(saved)
    submit(desk, desk.get(f"{DESK}{nature.pk}/change/"), "Release the draft")
    assert "Same asVogel + Sumpf or Reiher" in text_of(desk.get(term("Waders").path))
    assert "Close toSumpf" in text_of(desk.get(term("Marshes").path))


def test_a_thesaurus_is_built_from_nothing_and_an_earlier_release_comes_back(desk):
    work()
    page = submit(desk, desk.get(f"{DESK}add/"), name="own", title="Own", languages="Italian, en")
    assert desk.get("/thesauri/own/").status_code == 404
    facet = submit(desk, follow(desk, page, "Add a facet"), "Save in the draft", name__en="Things")
    top = submit(
        desk, follow(desk, facet, "Add a term below it"), "Save in the draft", name__it="Reti"
    )
    submit(desk, follow(desk, top, "Own"), "Release the draft")
    submit(desk, top, "one")
    made = Thesaurus.objects.get()
    assert (rows(desk.get("/thesauri/own/")), draft(made).scheme.concepts) == (["Things 0"], {})
    submit(desk, desk.get(f"{DESK}{made.pk}/change/"), "Replace the draft with this")
    assert not has_unreleased_changes(made)


def test_a_file_is_loaded_and_exported_at_the_desk_by_its_editors_alone(desk, client):
    def add(content):
        upload = SimpleUploadedFile("a.ttl", content.encode())
        return desk.post(f"{DESK}add/", {"name": "nature", "file": upload}, follow=True)

    assert ("no skos:Concept" in text_of(add(HEAD)), Thesaurus.objects.count()) == (True, 0)
    page = add(HEAD + BIRDS)
    assert "The draft has 5 terms. Readers see nothing of it yet." in text_of(page)
    assert "Cigognes" in follow(desk, page, "RDF/XML").text
    client.force_login(user("sample-other", "librarian"))
    assert client.get(page.request["PATH_INFO"]).status_code == 404
