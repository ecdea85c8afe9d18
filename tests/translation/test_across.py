import itertools

import pytest
from django.core.management import call_command

from apps.metadata.record import Record, Text
from apps.registry.actors import SYSTEM
from apps.repository import actions
from apps.repository.access import CLOSED
from apps.translation import learning
from apps.translation.models import Translation
from tests.support.federations import federate
from tests.support.olp import valid
from tests.support.pages import follow, page_of, text_of
from tests.support.shelves import publish, record, work
from tests.support.thesauri import BIRDS, GERMAN, thesaurus

pytestmark = pytest.mark.django_db
ENGLISH = ["heron", "river", "winter", "nest", "bridge"]
OTHERS = {
    "de": ["Reiher", "Fluss", "Frost", "Horst", "Brücke"],
    "ru": ["цапля", "река", "зима", "гнездо", "мост"],
    "zh": ["苍鹭", "河流", "冬天", "鸟巢", "桥梁"],
    "hi": ["बगुला", "नदी", "सर्दी", "घोंसला", "पुल"],
    "sw": ["korongo", "mto", "baridi", "kiota", "daraja"],
}


def teach(language, **options):
    """Each two words are a title, in the other order in the other language."""
    taught = []
    for one, other in itertools.combinations(range(5), 2):
        own, english = OTHERS[language], f"{ENGLISH[one]} {ENGLISH[other]}"
        titles = (Text(f"{own[other]} {own[one]}", language), Text(english, "en"))
        taught.append(publish(Record(titles=titles), under="taught", **options))
    return taught


def english(**titles):
    for name, title in titles.items():
        publish(record(title, languages=("en",)), name=name)
    work()


def ask(client, words, **parameters):
    reply = client.get("/api/v1/search", {"q": words, "across": "true", "limit": 100, **parameters})
    assert reply.status_code == 200, reply.content
    return reply.json()


def found(client, words, **parameters):
    handles = (each["handle"] for each in ask(client, words, **parameters)["results"])
    return [each.partition("/")[2] for each in handles if each.startswith("sample/")]


@pytest.mark.parametrize("language", OTHERS)
def test_bilingual_records_teach_any_two_languages_both_ways(client, language):
    teach(language)
    own = OTHERS[language]
    publish(record(own[4], languages=(language,)), name="foreign")
    english(a="The heron of the river", b="A winter bridge")
    assert found(client, f"{own[0]} {own[1]}", **{"from": language}) == ["a"]
    assert found(client, own[2]) == ["b"]
    assert set(found(client, "bridge", **{"from": "en"})) == {"b", "foreign"}
    assert found(client, own[0], across="false") == []


def test_operators_fields_and_the_words_as_typed_still_hold(client, engine):
    teach("de")
    publish(record("Der Reiher", languages=("de",)), name="german")
    english(a="Heron", b="Heron by the river", c="River")
    for words, expected in {
        "die Reiher": {"a", "b", "german"},
        "title:Reiher AND Fluss": {"b"},
        "(Reiher OR Fluss) -heron": {"c", "german"},
        "author:Reiher": set(),
        "sample/a": {"a"},
        "": {"a", "b", "c", "german"},
        '" ( die': set(),
    }.items():
        assert set(found(client, words, **{"from": "de"})) == expected, words


def test_a_thesaurus_translates_whole_terms_and_by_equivalences(client):
    compound = ":waders skos:exactMatch [owl:intersectionOf (:vogel :sumpf)] ."
    thesaurus(BIRDS + compound)
    thesaurus(GERMAN, "natur")
    for name, title in {"both": "Ein Vogel im Sumpf", "one": "Ein Vogel"}.items():
        publish(record(title, languages=("de",)), name=name)
    publish(record("Les échassiers", languages=("fr",)), name="french")
    english(a="Counting wading birds", b="Birds")
    assert set(found(client, "wading birds")) == {"a", "both", "french"}
    assert set(found(client, "wading birds", to="fr")) == {"a", "french"}
    assert set(found(client, "птиц")) == {"a", "b"}
    assert found(client, "marais") == ["both"]


def test_look_alikes_need_nothing_learned_and_betray_no_closed_record(client):
    publish("Cryptographic secrets", access=CLOSED)
    english(a="Semantics", b="Philosophy", c="Senators")
    for words, language, name in (
        ("sémantique", "fr", "a"),
        ("filosofia", "it", "b"),
        ("философия", "ru", "b"),
    ):
        assert found(client, words, **{"from": language}) == [name]
    assert ask(client, "cryptographique", **{"from": "fr"})["across"]["used"] == []


def test_only_public_records_teach_and_one_that_is_closed_is_unlearned(client):
    teach("ru", access=CLOSED)
    taught = teach("de")
    assert client.get("/healthz").json()["pending"] > 0
    english(a="Heron")
    assert (found(client, "цапля"), found(client, "Reiher")) == ([], ["a"])
    for each in taught:
        actions.change_access(SYSTEM, each, CLOSED)
    assert learning.is_behind()
    work()
    assert not Translation.objects.exists()


def test_reindex_learns_again(client):
    teach("de")
    english(a="Heron")
    Translation.objects.all().delete()
    call_command("reindex")
    assert found(client, "Reiher") == ["a"]


def test_the_site_offers_it_and_shows_the_translations(client):
    teach("de")
    english(a="Heron <b>")
    page = follow(client, client.get("/search?q=Reiher&year=2020"), "Also in other languages")
    assert "reiher → heron" in text_of(page)
    assert page_of(page).xpath("//mark/text() | //option[@selected]/text()") == ["German", "Heron"]
    assert "0 results" in text_of(follow(client, page, "Only as typed"))
    for url in ("/search?q=a&across=true&from=x!", "/api/v1/search?q=a&across=true&from=x!"):
        reply = client.get(url)
        assert (reply.status_code, "is no language" in reply.text) == (400, True)


def test_it_is_a_verb_of_the_mediator_and_works_in_a_federation(client):
    teach("de")
    english(a="Heron", b="Heron and heron")
    federate()
    request = """<search-condition><information_space><authority name="sample"/></information_space>
      <top_documents value="1"/><filtering value="de" name="dc:language">
      <filtering-condition target="en"><leaf attribute="title" value="Reiher" rel-op=""/>
      </filtering-condition></filtering></search-condition>"""
    (first,) = valid(client.post("/OLP/QM/1.0/SearchAcross", request, "text/xml"))
    rest = valid(client.get(f"/OLP/QM/1.0/GetMetadataDocuments/{first.get('name')}"))
    assert sorted(first.xpath("*/@handle") + rest.xpath("*/@handle")) == ["sample/a", "sample/b"]
