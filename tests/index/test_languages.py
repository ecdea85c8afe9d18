import pytest

from apps.index.languages import language_of
from apps.index.queries import Search, search
from apps.registry.actors import STRANGER
from tests.index.asking import found, shown
from tests.support.shelves import publish, record, work


@pytest.mark.parametrize(
    ("title", "stated", "text"),
    [
        ("Les chevaux de la Camargue", (), "cheval"),
        ("Chevaux", ("fr-CA",), "cheval"),
        ("Die Häuser und der Wald", (), "Haus"),
        ("История русских библиотек", (), "библиотеки"),
        ("Las canciones de los niños", (), "title:canción"),
    ],
)
def test_a_word_is_stemmed_in_its_records_language(db, title, stated, text):
    document = publish(record(title, languages=stated), name="a")
    publish("The chevalier and the house")
    work()
    assert found(text) == ["a"]
    assert document.current.record.languages == stated


def test_a_native_form_is_found_and_marked_in_a_file(db):
    publish(record("Camargue", languages=("fr",)), files={"a.txt": b"Des chevaux blancs"})
    work()
    (hit,) = search(STRANGER, Search("cheval", highlight=True)).hits
    assert shown(hit.snippet) == "Des [chevaux] blancs"


@pytest.mark.parametrize(
    ("title", "usual", "language"),
    [
        ("Chevaux", "fr", "fr"),
        ("Chevaux", "en", "en"),
        ("Horses of Spain", "fr", "en"),
        ("De novo assembly", "en", "en"),
    ],
)
def test_without_evidence_a_record_is_in_the_librarys_language(settings, title, usual, language):
    settings.SEARCH_LANGUAGE = usual
    assert language_of(record(title)) == language
