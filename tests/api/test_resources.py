import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.alerts.models import Topic
from apps.alerts.rounds import make_round
from apps.metadata.dates import Date
from apps.metadata.record import Added, Licence, Name
from apps.repository.access import CLOSED
from apps.repository.models import Document
from tests.api.calling import Caller
from tests.support.community import group
from tests.support.shelves import draft, publish, publish_many, record, work
from tests.support.thesauri import thesaurus

pytestmark = pytest.mark.django_db
SOILS = {"type": "report", "title": "Soils", "author": [{"family": "Sample", "given": "Ana"}]}


@pytest.fixture
def anyone():
    return Caller()


@pytest.fixture
def author():
    return Caller("ana", "submitter")


@pytest.fixture
def chief():
    return Caller("chief", "librarian")


def test_a_paper_is_deposited_returned_approved_renewed_and_withdrawn(anyone, author, chief):
    draft(sets=["soil"])
    embargo = {"audience": "embargo", "groups": [], "opens_on": "2999-01-01"}
    made = author("POST deposits", {"record": SOILS, "sets": ["soil"], "file_access": embargo}, 201)
    here = f"deposits/{made['id']}"
    for name in ("año.txt", "wrong.txt"):
        author(f"PUT {here}/files/{name}", name.encode())
    assert len(author(f"DELETE {here}/files/wrong.txt")["files"]) == 1
    chief(f"GET {here}", status=404)
    read = author(f"POST {here}/send")
    author(f"POST {here}/approve", status=403)
    assert chief(f"GET {here}/files/año.txt") == "año.txt".encode()
    assert chief(f"POST {here}/return", {"message": "Open it."})["steps"][-1]["note"] == "Open it."
    author(f"PATCH {here}", {"file_access": {"audience": "public"}}, etag="*")
    author(f"POST {here}/send")
    chief(f"POST {here}/approve", status=412, etag=read["etag"])
    assert chief.all("deposits?state=waiting", "id") == [made["id"]]
    handle = chief(f"POST {here}/approve")["document"]
    chief(f"POST {here}/approve", status=409)

    again = author("POST deposits", {"kind": "version", "document": handle, "comment": "More"}, 201)
    author(f"PUT deposits/{again['id']}/files/año.txt", b"Second.")
    author(f"POST deposits/{again['id']}/send")
    chief(f"POST deposits/{again['id']}/approve")
    shown = anyone(f"GET documents/{handle}")
    assert (shown["record"], shown["sets"], shown["access"]) == (SOILS, ["soil"], None)
    assert anyone.all(f"documents/{handle}/versions", "comment") == ["More", ""]
    urls = [anyone.all(f"documents/{handle}/versions/{n}/files", "url")[0] for n in (1, 2)]
    assert [anyone(f"GET {each}") for each in urls] == ["año.txt".encode(), b"Second."]

    last = author(
        "POST deposits", {"kind": "withdrawal", "document": handle, "comment": "No."}, 201
    )
    chief(f"POST deposits/{last['id']}/approve")
    assert anyone(f"GET documents/{handle}")["version"] is None
    anyone(f"GET {urls[0]}", status=404)


def test_of_two_who_edit_one_document_the_second_is_refused(chief, author):
    publish(name="a")
    etag = chief("GET documents/sample/a")["etag"]
    assert (
        chief.client.get("/api/v1/documents/sample/a", headers={"If-None-Match": etag}).status_code
        == 304
    )
    chief("PATCH documents/sample/a", {"record": SOILS}, 428)
    author("PATCH documents/sample/a", {"record": SOILS}, 403, etag)
    chief("PATCH documents/sample/a", {"record": SOILS}, etag=etag)
    chief("PATCH documents/sample/a", {"record": {"title": "Lost"}}, 412, etag)
    assert Document.objects.get().title == "Soils"


def test_a_record_that_is_sent_back_as_it_came_changes_nothing(chief):
    rich = record(
        creators=(Name("Sample", "Ana", orcid="0000-0002-1825-0097", affiliations=("A",)),),
        issued=Date(text="in the thaw"),
        licence=Licence("CC0 1.0"),
        added=(Added("degree", "PhD", "Degree"),),
    )
    publish(rich, name="a")
    read = chief("GET documents/sample/a")
    assert chief("PATCH documents/sample/a", {"record": read["record"]}, etag=read["etag"]) == read


def test_a_document_is_opened_to_a_group_by_its_name(chief, anyone, author):
    publish(name="a"), group("club", author.user, chief.user)
    access = {"audience": "groups", "groups": ["club"], "opens_on": None}
    assert chief("PATCH documents/sample/a", {"access": access}, etag="*")["access"] == access
    author("GET documents/sample/a")
    anyone("GET documents/sample/a", status=404)


def test_a_form_is_not_taken_for_a_file(author):
    here = f"deposits/{author('POST deposits', {'record': SOILS}, 201)['id']}"
    reply = author.client.put(
        f"/api/v1/{here}/files/a.pdf", b"--x", "multipart/form-data; boundary=x"
    )
    assert (reply.status_code, author(f"GET {here}")["files"]) == (415, [])


def test_a_step_out_of_turn_says_where_the_deposit_stands(chief):
    here = f"deposits/{chief('POST deposits', {'record': SOILS}, 201)['id']}"
    assert "has not been sent" in chief(f"POST {here}/approve", status=409)["detail"]
    chief(f"POST {here}/send"), chief(f"POST {here}/approve")
    assert "published" in chief(f"DELETE {here}", status=403)["detail"]


@pytest.mark.parametrize(
    ("data", "said"),
    [
        ({"recrod": SOILS}, "'recrod': There is no such field"),
        (
            {"record": {"title": "A", "issued": {"raw": "1923-02-30"}}},
            "record: It is refused. An import",
        ),
        ({"record": {"type": "report"}}, "title"),
        ({"sets": ["none"]}, "sets: There is no set 'none'"),
        ({"access": {"audience": "groups", "groups": ["x"]}}, "access.groups: There is no group"),
        ({"access": {"audience": "embargo"}}, "access.opens_on: Say when"),
        (
            {"access": {"audience": "public", "opens_on": "2999-01-01"}},
            "use the audience `embargo`",
        ),
        ({"kind": "version"}, "document: "),
        ({"comment": "New"}, "comment: A deposit of the kind 'document' has none"),
        ([], "Expected a dictionary"),
    ],
)
def test_a_wrong_deposit_is_refused_with_the_cause_and_leaves_nothing(author, data, said):
    assert said in author("POST deposits", data, 400)["detail"]
    assert author.all("deposits", "id") == []


def test_every_error_has_one_shape(anyone):
    anyone("GET nothing/here", status=404)
    anyone("GET deposits", status=401)
    anyone("DELETE documents", status=405)
    anyone("GET documents?cursor=x", status=400)


def test_a_list_pages_by_cursor_in_the_same_few_queries(chief):
    handles = [each.handle for each in publish_many(7, sets=["soil"])]
    publish(under="other", access=CLOSED)
    assert chief.all("documents?limit=3&set=soil", "handle") == handles[::-1]
    counts = []
    for limit in (1, 7):
        with CaptureQueriesContext(connection) as queries:
            chief(f"GET documents?limit={limit}")
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_headings_are_browsed_in_dictionary_order(anyone):
    for title in ("Zoology", "Économie", "ecology", "The Apple"):
        publish(title)
    work()
    assert anyone.all("browse/title?limit=3", "value") == [
        "The Apple",
        "ecology",
        "Économie",
        "Zoology",
    ]
    assert anyone.all("browse/title?start=z", "value") == ["Zoology"]
    assert anyone.all("browse/author", "count") == anyone.all("browse/year", "count") == [4]


def test_a_collection_is_made_changed_and_deleted(chief, author):
    publish("Soils"), publish("Herons"), work()
    author("POST collections", {"title": "Mine"}, 403)
    made = chief("POST collections", {"title": "Earth", "condition": "soils"}, 201)
    chief("POST collections", {"title": "All", "made_from": ["earth"]}, 201)
    chief("PATCH collections/earth", {"condition": "herons"}, etag=made["etag"])
    chief("PATCH collections/earth", {"title": "Lost"}, 412, made["etag"])
    assert [each["title"] for each in author("GET search?collection=all")["results"]] == ["Herons"]
    chief("DELETE collections/earth", status=400)
    chief("DELETE collections/all", status=204)
    assert author.all("collections", "title") == ["Earth"]


def test_a_thesaurus_is_walked(anyone):
    thesaurus()
    assert anyone.all("thesauri", "name") == ["nature"]
    assert len(anyone.all("thesauri/nature/terms?limit=2", "number")) == 6
    (waders,) = anyone("GET thesauri/nature/terms?q=echass")["results"]
    assert waders["used_for"] == {"en": ["Waders"]}
    assert (
        anyone(f"GET thesauri/nature/terms/{waders['narrower'][0]}")["labels"]["fr"] == "Cigognes"
    )


def test_an_annotation_is_written_answered_edited_and_deleted(anyone, author, chief):
    publish(name="a")
    given = {"target": "sample/a", "text": "Is it so?", "page": 3, "subjects": ["soil"]}
    made = author("POST annotations", given, 201)
    here = f"annotations/{made['name']}"
    chief(f"GET {here}", status=404)
    edited = author(f"PATCH {here}", {"audience": "public"}, etag=made["etag"])
    assert {name: edited[name] for name in given} == given
    author(f"PATCH {here}", {"text": "Lost"}, 412, made["etag"])
    chief(f"PATCH {here}", {"text": "Mine"}, 403, "*")
    chief("POST annotations", {"target": made["handle"], "text": "It is."}, 201)
    author(f"DELETE {here}", status=204)
    assert anyone.all("annotations?document=sample/a", "text") == ["It is."]


def test_a_topic_is_followed_by_its_owner_alone(author, chief):
    work()
    author("POST topics", {"name": "Soil", "query": "soil"}, 400)
    made = author("POST topics", {"name": "Soil", "query": "q=soil"}, 201)
    here = f"topics/{made['id']}"
    publish("Soils"), publish("Herons"), work(), make_round(at_once=True)
    assert author.all(f"{here}/news", "title") == ["Soils"]
    assert author(f"PATCH {here}", {"mail": "never"}, etag=made["etag"])["query"] == "q=soil"
    chief(f"DELETE {here}", status=404)
    author(f"DELETE {here}", status=412, etag=made["etag"])
    author(f"DELETE {here}", status=204)
    assert not Topic.objects.exists()


def test_only_an_administrator_says_where_a_harvest_goes(chief, tmp_path):
    admin, given = Caller("admin", is_superuser=True), {"name": "folder", "address": str(tmp_path)}
    chief("POST sources", given, 403)
    made = admin("POST sources", given | {"sets": ["a"]}, 201)
    keeper = Caller("keeper", "librarian", of="folder")
    keeper("PATCH sources/folder", {"address": str(tmp_path / "other")}, 403, "*")
    assert keeper("PATCH sources/folder", {"hours": 1}, etag=made["etag"])["sets"] == ["a"]
    assert keeper("POST sources/folder/pause")["state"] == "paused"
    assert keeper("POST sources/folder/harvest", status=202)["state"] == "active"
    assert chief.all("sources", "name") == keeper.all("sources/folder/runs", "state") == []
    keeper("DELETE sources/folder", status=202)
