import datetime
import email
import email.policy
import re
from pathlib import Path

import pytest
from django.utils import timezone
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from apps.alerts import letters as alert_letters
from apps.alerts import number_sets, rounds
from apps.alerts.models import Topic
from apps.collection import actions as collections
from apps.core.locks import Family, session_lock
from apps.metadata.record import Name, Subject
from apps.registry import mail
from apps.registry.actors import SYSTEM
from apps.registry.models import Letter
from apps.repository import actions
from apps.repository.access import CLOSED, OPEN
from apps.repository.models import Document
from tests.alerts.steps import announced, follow_page
from tests.support.pages import follow, page_of, submit, text_of
from tests.support.shelves import collection, letters, publish, publish_many, record, user, work
from tests.support.thesauri import term, thesaurus

pytestmark = pytest.mark.usefixtures("patron")
ATOM = {"a": "http://www.w3.org/2005/Atom"}


def correct(name, title):
    pk = Document.objects.get(key=f"sample/{name}").pk
    actions.correct_all(SYSTEM, [actions.Correction(pk, record(title))])


def feed_of(client, topic):
    reply = client.get(f"/topics/{topic.secret}.atom")
    return etree.fromstring(reply.content).xpath("a:entry/a:title/text()", namespaces=ATOM)


def test_each_new_match_is_announced_once_and_no_old_one(client, engine):
    work()
    follow_page(client, "/search?q=herons")
    publish("New herons", name="new")
    publish("Egrets", name="other")
    assert announced() == [["new"]]
    correct("old", "Old herons, revised")
    correct("new", "New herons, revised")
    assert announced() == []
    correct("other", "Egrets and herons")
    assert announced() == [["other"]]


@pytest.mark.parametrize("kind", ["author", "subject", "term", "collection", "filters", "across"])
def test_any_list_can_be_followed(client, kind):
    thesaurus()
    collection("Birds", "subject:storks")
    paths = {
        "author": "/authors/Poe, Ann?page=1",
        "subject": "/search?subject=Storks",
        "term": term("Birds").path,
        "collection": "/collections/birds/?q=nests",
        "filters": "/search?q=nests+OR+herons&type=book",
        "across": "/search?q=cigognes&across=true&from=fr",
    }
    follow_page(client, paths[kind])
    facts = {"creators": (Name("Poe", "Ann"),), "subjects": (Subject("Storks"),), "type": "book"}
    publish(record("Nests", **facts), name="yes")
    publish("Nests of herons", name="no")
    assert announced() == [["yes"]]


def test_an_alert_shows_exactly_what_the_search_shows_to_its_reader(client, librarian):
    follow_page(client, "/search?q=herons")
    client.force_login(librarian)
    follow_page(client, "/search?q=herons")
    closed = publish("Closed herons", name="closed", access=CLOSED)
    publish("Notes", name="file", files={"a.txt": b"herons"}, file_access=CLOSED)
    publish("Notes", name="text", files={"b.txt": b"Some herons"})
    assert sorted(announced()) == [["closed", "file", "text"], ["text"]]
    actions.change_access(SYSTEM, closed, OPEN)
    assert announced() == [["closed"]]


def test_what_is_closed_before_it_is_told_is_never_told(client):
    topic = follow_page(client, "/search?q=herons", "daily")
    closing, _ = publish("Herons one", name="one"), publish("Herons two", name="two")
    assert (announced(), feed_of(client, topic)) == ([], ["Herons two", "Herons one"])
    actions.change_access(SYSTEM, closing, CLOSED)
    assert feed_of(client, topic) == ["Herons two"]
    assert "Herons one" not in text_of(client.get(topic.get_absolute_url()))
    Topic.objects.update(mailed_at=timezone.now() - datetime.timedelta(days=1))
    assert announced() == [["two"]]


def test_a_weekly_topic_waits_a_week_and_due_topics_share_a_letter(client):
    for words, often in (
        ("herons", "weekly"),
        ("egrets", "daily"),
        ("cranes", "at-once"),
        ("ibis", "never"),
    ):
        follow_page(client, f"/search?q={words}", often)
        publish(words, name=words)
    for days, told in ((2, [["cranes", "egrets"]]), (6, []), (7, [["herons"]])):
        Topic.objects.update(mailed_at=timezone.now() - datetime.timedelta(days=days))
        assert announced() == told


def test_a_round_that_dies_announces_nothing_twice_and_loses_nothing(client, monkeypatch):
    follow_page(client, "/search?q=herons")
    publish("New herons", name="new")

    def write_and_die(*arguments, **options):
        mail.write_to(*arguments, **options)
        raise SystemExit

    with monkeypatch.context() as patch, pytest.raises(SystemExit):  # noqa: PT012
        patch.setattr(alert_letters, "write_to", write_and_die)
        announced()
    assert (announced(), announced()) == ([["new"]], [])


def test_an_import_makes_one_letter(client, monkeypatch):
    follow_page(client, "/search?q=report")
    monkeypatch.setattr(rounds, "QUIET", datetime.timedelta())
    with session_lock((Family.IMPORT, 1)):
        for _ in range(3):
            publish_many(10)
            work()
            rounds.make_round()
    rounds.make_round()
    ((_, text),) = letters()
    assert (text.startswith("30 new documents for “report”"), text.count("/documents/")) == (
        True,
        20,
    )


@pytest.mark.parametrize("method", ["get", "post"])
def test_one_click_stops_the_mail_without_signing_in(client, settings, tmp_path, method):
    topic, settings.MAIL_FOLDER = follow_page(client, "/search?q=herons"), tmp_path
    publish("New herons")
    work()
    rounds.make_round(at_once=True)
    body = Letter.objects.get().body
    mail.deliver_due()
    sent = email.message_from_bytes(
        next(Path(tmp_path).iterdir()).read_bytes(), policy=email.policy.compat32
    )
    link = re.search(r"/topics/unsubscribe/\S+", body)[0]
    assert sent["List-Unsubscribe"].strip() == f"<{settings.SITE_URL}{link}>"
    client.logout()
    assert client.get(link[:-1]).status_code == 404
    page = getattr(client, method)(link)
    publish("Newer herons")
    assert (announced(), len(feed_of(client, topic))) == ([], 2)
    submit(client, page, "Once a week")
    assert Topic.objects.get().mail == "weekly"


def test_a_readers_page_lists_what_is_new_and_is_theirs_alone(client):
    topic = follow_page(client, "/search?q=herons&year=2020", "never")
    publish("New <herons> & co")
    announced()
    listed = client.get("/account/topics/")
    assert "herons, Year: 2020 New matches" in text_of(listed)
    page = follow(client, listed, "herons, Year: 2020")
    assert (
        page_of(page).xpath("string(//ol//h3)") == feed_of(client, topic)[0] == "New <herons> & co"
    )
    assert "New matches" not in text_of(client.get("/account/topics/"))
    assert (
        "follow this already"
        in follow(client, client.get("/search?q=herons&year=2020"), "Follow").text
    )
    submit(client, page, "renew")
    assert client.get(f"/topics/{topic.secret}.atom").status_code == 404
    client.force_login(user("sample-other"))
    assert client.post(topic.get_absolute_url(), {"action": "delete"}).status_code == 404


def test_a_topic_whose_collection_is_gone_says_so_and_holds_up_no_other(client):
    birds = collection("Birds", "title:herons")
    topic = follow_page(client, "/collections/birds/")
    follow_page(client, "/search?q=herons")
    collections.delete_collection(SYSTEM, birds)
    publish("New herons", name="new")
    assert announced() == [["new"]]
    assert "There is no collection" in text_of(client.get(topic.get_absolute_url()))


@given(*[st.sets(st.integers(0, 5000))] * 3)
def test_a_packed_set_holds_what_was_put_in(first, second, asked):
    packed = number_sets.joined(number_sets.joined(b"", first), second)
    assert set(number_sets.not_in(packed, asked)) == asked - first - second
