import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from apps.collection import actions, members
from apps.collection.models import Collection
from apps.core.errors import Invalid, NotAllowed
from apps.metadata import xml
from apps.registry.actors import SYSTEM
from apps.repository import actions as repository
from apps.repository.models import Set
from tests.index.asking import found
from tests.support.pages import follow, page_of, submit, text_of
from tests.support.shelves import actor, body, collection, publish, record, work

ADD = "/admin/collection/collection/add/"


def held(made):
    made.refresh_from_db()
    return sorted(found("", within=(made.resolved,)))


def test_a_collection_is_defined_refined_and_composed(shelf):
    soil, recent = collection("Soil", "soil"), collection("Recent", "year:2000..")
    part = collection("Old soil", "year:..1999", parent=soil)
    either = collection("Either", sources=[part, recent])
    both = collection("Both", sources=[soil, recent], needs_all_sources=True)
    assert list(map(held, (soil, part, either, both))) == [
        ["new", "old"],
        ["old"],
        ["new", "old", "rain"],
        ["new"],
    ]
    soil.condition = "rain"
    actions.save_collection(SYSTEM, soil)
    assert list(map(held, (part, either, both))) == [[], ["new", "rain"], ["rain"]]


def test_a_parent_can_be_made_from_its_own_parts(shelf):
    parts = [collection("Old", "year:1990"), collection("Rain", "rain")]
    whole = collection("Whole", sources=parts)
    for part in parts:
        part.parent = whole
        actions.save_collection(SYSTEM, part)
    assert (held(whole), held(parts[0])) == (["old", "rain"], ["old"])
    whole.condition = "soil"
    actions.save_collection(SYSTEM, whole)
    assert list(map(held, (whole, *parts))) == [["old"], ["old"], []]


def test_each_set_has_a_default_collection(shelf):
    inner = Set.objects.get(spec="earth:soil")
    inner.title = "Soils"
    repository.save_set(SYSTEM, inner)
    default = Collection.objects.get(name="earth:soil")
    assert (default.title, default.parent.name, held(default.parent)) == ("Soils", "earth", ["old"])
    with pytest.raises(Invalid, match="mirrors a set"):
        actions.delete_collection(SYSTEM, default)


@pytest.mark.parametrize(
    ("condition", "cause"),
    [
        ("", "Give a condition"),
        ("titel:soil", "no field “titel”"),
        ("year:soon", "date"),
        ("year:2005..2000", "range"),
        ("(soil OR", "unfinished"),
        ("text:soil", "not the text"),
    ],
)
def test_a_condition_that_makes_no_sense_is_refused(db, condition, cause):
    with pytest.raises(Invalid, match=cause):
        collection("Wrong", condition)
    assert not Collection.objects.exists()


def test_circles_are_refused_and_what_is_needed_is_not_deleted(db):
    first = collection("First", "soil")
    second = collection("Second", sources=[first])
    with pytest.raises(Invalid, match="made from itself"):
        actions.save_collection(SYSTEM, first, [second])
    with pytest.raises(Invalid, match="“Second” depends"):
        actions.delete_collection(SYSTEM, first)
    first.parent = first
    with pytest.raises(Invalid, match="part of itself"):
        actions.save_collection(SYSTEM, first)


def test_a_collections_administrator_keeps_only_their_own(db):
    keeper, others = actor("sample-keeper", administers_collections=True), collection("Others", "a")
    actions.delete_collection(keeper, collection("Own", "soil", by=keeper))
    with pytest.raises(NotAllowed):
        actions.save_collection(keeper, others)
    with pytest.raises(NotAllowed):
        collection("Own", "soil", by=actor("sample-patron"))


def test_its_oai_set_follows_the_documents(client, shelf):
    def harvest(**arguments):
        query = {"verb": "ListIdentifiers", "metadataPrefix": "oai_dc", "set": "collection~soil"}
        headers = xml.parse(body(client.get("/oai", query | arguments))).iter("{*}header")
        return {
            each[0].text.rpartition("/")[2]: each.get("status", each[-1].text) for each in headers
        }

    before = shelf["old"].datestamp
    collection("Soil", "soil")
    assert members.pending() == 1
    work()
    assert (harvest(), members.pending()) == (dict.fromkeys(["old", "new"], "collection~soil"), 0)
    shelf["old"].refresh_from_db()
    assert shelf["old"].datestamp > before
    repository.correct(SYSTEM, shelf["new"], record("Clay"))
    repository.correct(SYSTEM, shelf["rain"], record("Rain on soil"))
    repository.withdraw(SYSTEM, shelf["old"], "Gone")
    work()
    assert harvest() == {"old": "deleted", "rain": "collection~soil"}
    assert b"<setSpec>collection~soil</setSpec><setName>Soil<" in body(
        client.get("/oai?verb=ListSets")
    )


def test_a_librarian_builds_one_with_a_live_count_and_readers_get_its_page(desk, client, shelf):
    count = desk.get("/admin/collection/collection/count", {"condition": "soil"}).json()
    assert count == {"summary": "2 documents", "titles": ["Soil again", "Soil"]}
    refused = submit(desk, desk.get(ADD), title="Soils & <b>", condition="titel:soil")
    assert "no field “titel”" in text_of(refused)
    picture = io.BytesIO()
    Image.new("RGB", (2000, 1000)).save(picture, "JPEG")
    upload = SimpleUploadedFile("a.jpg", picture.getvalue())
    submit(desk, refused, condition="soil", new_picture=upload, fields=["year"])
    desk.logout()
    page = follow(client, client.get("/collections/"), "Soils & <b>")
    assert "2 documents" in text_of(page)
    assert page_of(page).xpath("//*[@class='facet']/h3/text()") == ["Collection", "Year"]
    shown = client.get(page_of(page).xpath("//main//img/@src")[0])
    assert Image.open(io.BytesIO(shown.content)).size == (960, 480)
    assert "1 result" in text_of(client.get("/collections/soils-b/?q=again OR rain"))
    assert client.get("/api/v1/search?collection=soils-b").json()["count"] == 2
    publish("More soil")
    work()
    assert "Soils & <b> 3" in text_of(client.get("/search"))
    assert "Soils & <b>" in text_of(client.get("/documents/sample/old/"))
