import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.community import actions, queries, rounds, scoring
from apps.community.models import Companions, Interest, Reader, Visit
from apps.core.errors import Invalid, NotAllowed, NotFound
from apps.registry import actions as registry
from apps.registry.actors import STRANGER, SYSTEM
from apps.repository import actions as repository
from apps.repository.access import CLOSED, MEMBERS
from tests.support.community import acting, read, recommend
from tests.support.pages import submit, text_of
from tests.support.shelves import publish, user, work

TITLES = ("Herons wading", "Egrets wading", "Sonnets", "Turbines", "Bridges")


@pytest.fixture
def shelf(db):
    published = [publish(each) for each in TITLES]
    work()
    return published


@pytest.fixture
def readers(db):
    return [user(f"reader{n}", full_name=f"Sample Reader {n}") for n in range(4)]


def titles(hits):
    return [each.record.title for each in hits]


def be_discoverable(who, is_discoverable=True):
    actions.choose(acting(who), who, keeps_history=True, is_discoverable=is_discoverable)


def test_a_reader_has_one_rating_and_can_change_or_remove_it(client, shelf, readers):
    page = shelf[0].get_absolute_url()
    actions.rate(acting(readers[1]), shelf[0], 2)
    client.force_login(readers[0])
    for button, said in (
        ("Rate it 5 of 5", "3.5 of 5, from 2"),
        ("Rate it 4 of 5", "3.0 of 5, from 2"),
        ("Remove mine", "2.0 of 5, from 1 reader "),
    ):
        assert said in text_of(submit(client, client.get(page), button))
    registry.delete_user(SYSTEM, readers[1])
    assert queries.average_of(shelf[0]).count == 0


def test_a_rating_needs_an_account_an_open_document_and_one_to_five_stars(shelf, readers):
    for actor, document, stars, refusal in (
        (STRANGER, shelf[0], 3, NotAllowed),
        (acting(readers[0]), shelf[0], 6, Invalid),
        (acting(readers[0]), publish(access=CLOSED), 3, NotFound),
    ):
        with pytest.raises(refusal):
            actions.rate(actor, document, stars)


def test_a_visit_is_noted_without_a_write_and_only_for_who_allows_it(client, shelf, readers):
    actions.choose(acting(readers[1]), readers[1], keeps_history=False, is_discoverable=False)
    client.get(shelf[0].get_absolute_url())
    for who in readers[:2]:
        client.force_login(who)
        with CaptureQueriesContext(connection) as made:
            client.get(shelf[0].get_absolute_url()), client.get(shelf[0].get_absolute_url())
        assert not [each for each in made if (each["sql"] or "").startswith(("INSERT", "UPDATE"))]
    recommend()
    assert list(Visit.objects.values_list("user", "document")) == [(readers[0].pk, shelf[0].pk)]


def test_documents_go_together_only_once_three_have_read_both(shelf, readers):
    herons, _egrets, sonnets, *_ = shelf
    for who in readers[:2]:
        read(who, herons, sonnets)
    read(readers[3], herons)
    recommend()
    assert titles(queries.documents_for_document(STRANGER, herons)) == ["Egrets wading"]
    assert titles(queries.documents_for_person(acting(readers[3]), readers[3])) == ["Egrets wading"]
    read(readers[2], herons)
    actions.rate(acting(readers[2]), sonnets, 5)
    recommend()
    assert titles(queries.documents_for_document(STRANGER, herons)) == ["Sonnets", "Egrets wading"]
    assert titles(queries.documents_for_person(acting(readers[3]), readers[3])) == [
        "Sonnets",
        "Egrets wading",
    ]
    repository.change_access(SYSTEM, sonnets, CLOSED)
    assert queries.also_read(STRANGER, herons) == []
    assert titles(queries.documents_for_person(SYSTEM, readers[3])) == ["Egrets wading"]


def test_a_dislike_counts_for_nothing(shelf, readers):
    for who in readers[:3]:
        read(who, shelf[0], shelf[2])
    actions.rate(acting(readers[0]), shelf[0], 1)
    recommend()
    assert not Companions.objects.exists()
    assert titles(queries.documents_for_person(acting(readers[0]), readers[0])) == []


def test_someone_with_no_history_is_offered_what_is_like_their_own_deposits(shelf, readers):
    publish("Storks wading", owner=readers[0])
    work()
    assert sorted(titles(queries.documents_for_person(acting(readers[0]), readers[0]))) == [
        "Egrets wading",
        "Herons wading",
    ]


def test_the_cosine_prefers_a_close_companion_to_a_popular_one():
    histories = [{1: 1, 2: 1, 3: 1}] * 3 + [{3: 1, 4: 1}] * 9
    related = scoring.companions(histories)
    assert related[1] == {2: pytest.approx(1), 3: pytest.approx(0.5)}
    assert scoring.suggestions({1: 1}, related) == [2, 3]


def test_people_appear_only_by_opting_in_and_not_as_proof_of_what_they_read(shelf, readers):
    asker, shy, willing, _ = readers
    members_only = publish("Marshes", access=MEMBERS)
    for who in (asker, shy, willing):
        read(who, shelf[0], members_only)
    be_discoverable(willing)
    recommend()
    found = [
        list(queries.people_for_document(acting(asker), e)) for e in (*shelf[:3], members_only)
    ]
    assert found == [[willing], [willing], [], []]
    assert queries.people_for_person(acting(asker), asker) == [willing]
    for ask in (
        lambda: queries.people_for_document(STRANGER, shelf[0]),
        lambda: queries.people_for_person(acting(shy), asker),
        lambda: queries.documents_for_person(acting(shy), asker),
        lambda: actions.choose(SYSTEM, shy, keeps_history=True, is_discoverable=True),
    ):
        with pytest.raises(NotAllowed):
            ask()
    be_discoverable(willing, False)
    assert not queries.people_for_document(acting(asker), shelf[0]).exists()
    assert queries.people_for_person(acting(asker), asker) == []


def test_a_reader_sees_and_clears_their_history(client, shelf, readers):
    client.force_login(readers[0])
    for each in shelf[::2]:
        client.get(each.get_absolute_url())
    page = client.get("/account/reading/")
    assert all(
        each in text_of(page) for each in ("Egrets wading", "Forget Sonnets", "Forget Bridges")
    )
    page = submit(client, page, "Forget Sonnets")
    assert ("Sonnets" in text_of(page), "Bridges" in text_of(page)) == (False, True)
    assert "wading" not in text_of(submit(client, page, "Clear my history"))


def test_what_is_cleared_is_not_brought_back_by_work_under_way(shelf, readers, monkeypatch):
    for who in readers[:3]:
        read(who, shelf[0], shelf[2])
    read(own := readers[3], shelf[0])
    be_discoverable(own)
    companions = scoring.companions

    def clear_meanwhile(histories):
        actions.notice_visit(acting(own), shelf[3])
        actions.clear_history(acting(own), own)
        return companions(histories)

    monkeypatch.setattr(rounds.scoring, "companions", clear_meanwhile)
    recommend()
    actions.keep_noticed_visits()
    assert Companions.objects.exists()
    assert not Visit.objects.filter(user=own).exists()
    assert not Interest.objects.exists()
    assert Reader.objects.get(user=own).suggested_ids == []
