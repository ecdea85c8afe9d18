import pytest

from apps.metadata.record import Subject
from tests.alerts.steps import announced, follow_page
from tests.support.olp import basic, valid
from tests.support.shelves import letters, publish, record, user
from tests.support.thesauri import thesaurus

URL = "/OLP/PIDS/1.0"


@pytest.fixture
def call(client, patron):
    return lambda path, who=patron, xml="": client.post(
        f"{URL}/{path}", xml, "text/xml", headers=basic(who.username)
    )


def test_a_topic_is_created_listed_changed_and_deleted(call, client):
    valid(client.get(f"{URL}/Identify"))
    code = call("CreateTopic/sample-patron//Birds/1?keywords=grey herons, egrets").text.split()[1]
    (topic,) = valid(call("ListTopics/sample-patron"))
    assert topic.values()[:4] == [code, "Birds", "grey herons, egrets", "1"]
    for name, title in {"a": "Herons, grey", "b": "Egrets", "c": "Grey seals"}.items():
        publish(title, name=name)
    assert announced() == [["a", "b"]]
    call(f"CreateTopic/sample-patron/{code}/Quiet/0")
    assert valid(call(f"EditTopic/{code}"))[0].values()[1:4] == [
        "Quiet",
        "grey herons, egrets",
        "0",
    ]
    publish("More egrets")
    assert (announced(), call(f"DeleteTopic/{code}").status_code) == ([], 200)
    assert len(valid(call("ListTopics/sample-patron"))) == 0


def test_a_category_is_a_subject_or_a_term_and_keywords_refine_it(call):
    thesaurus()
    call(
        "CreateTopic/sample-patron/1a/Nests/1?categories=Nature - B.1 - Birds, Tides&keywords=nests"
    )
    for name, title, subject in (
        ("a", "Nests", "Cigognes"),
        ("b", "Nests", "tides"),
        ("c", "Eggs", "Storks"),
        ("d", "Nests", "Ants"),
    ):
        publish(record(title, subjects=(Subject(subject),)), name=name)
    assert announced() == [["a", "b"]]


def test_a_keyword_needs_all_its_words_and_a_category_is_a_whole_subject(call):
    call("CreateTopic/sample-patron/-/A/1?keywords=purple swamphen")
    call("CreateTopic/sample-patron/-/B/1?categories=C%2B%2B,Fish")
    publish(record("Purple rain", subjects=(Subject("C"), Subject("Fish oil"))))
    assert announced() == []
    assert "no word to look for" in call("CreateTopic/sample-patron/-/C/1?keywords=!!!").text


def test_topics_are_personal(call, client):
    code, other = follow_page(client, "/search?q=herons").code, user("sample-other")
    paths = (
        "ListTopics/sample-patron",
        "CreateTopic/sample-patron/-/A/1?keywords=a",
        f"EditTopic/{code}",
        f"DeleteTopic/{code}",
    )
    assert [client.get(f"{URL}/{each}").status_code for each in paths] == [401] * 4
    assert [call(each, other).status_code for each in paths] == [401, 401, 404, 404]
    administrator = user("sample-administrator", is_superuser=True)
    assert [call(each, administrator).status_code for each in paths] == [200] * 4
    assert "needs keywords or categories" in call("CreateTopic/sample-patron/-/A/1").text


def test_records_that_are_pushed_are_matched_at_once_and_once_only(call, librarian):
    call("CreateTopic/sample-patron/-/Birds/1?keywords=herons")
    publish("New herons", name="new")
    assert call("MatchMetadata/sample/old").status_code == 401
    records = """<list xmlns:dc="http://purl.org/dc/elements/1.1/"><document handle="sample/old"/>
      <dc:identifier>http://testserver/documents/sample/new/</dc:identifier>
      <dc:identifier>10.5555/1</dc:identifier></list>"""
    assert call("MatchMetadata", librarian, records).status_code == 200
    ((_, text),) = letters()
    assert text.startswith("2 new documents")
    assert (call("MatchMetadata/sample/old,sample/new", librarian).status_code, announced()) == (
        200,
        [],
    )
    assert call("MatchMetadata", librarian, "<list/>").status_code == 400
