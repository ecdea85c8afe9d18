import datetime
from unittest import mock

import pytest

from apps.metadata.dates import Date
from apps.metadata.record import Identifier, Name, Text
from apps.registry.actors import SYSTEM
from apps.repository import actions
from apps.repository.access import CLOSED, MEMBERS, OPEN, Access
from apps.repository.models import Document
from tests.support.shelves import draft, publish, record, work

LONG_AGO = datetime.datetime(2024, 3, 5, tzinfo=datetime.UTC)
EMBARGO = Access(opens_on=datetime.date(2999, 1, 1))


def backdated(*arguments, **options):
    document = publish(*arguments, name="a", **options)
    Document.objects.filter(datestamp__isnull=False).update(datestamp=LONG_AGO)
    return document


def has_moved(oai):
    return oai.first_page(from_="2024-03-06").handles == ["sample/a"]


def end_embargoes(document=None):
    with mock.patch("django.utils.timezone.localdate", return_value=EMBARGO.opens_on):
        actions.lift_embargoes()


def test_a_record_is_served_as_dublin_core(oai):
    described = record(
        "Le sol",
        abstract="On soil.",
        alternative_titles=(Text("Soil", "en"),),
        creators=(Name("Sample", "Ana"), Name(organisation="Rivers Board")),
        issued=Date(1923, 7),
        container="Soil Letters",
        volume="3",
        pages="1–9",
        identifiers=(Identifier("doi", "10.1000/a<b"),),
        languages=("fr",),
    )
    publish(described, name="Sol")
    reply = oai.get_record("SAMPLE/sol")
    assert reply.handles == ["sample/Sol"]
    assert [(each.tag.partition("}")[2], each.text) for each in reply.all("//dc:*")] == [
        ("identifier", "http://testserver/documents/sample/Sol/"),
        ("title", "Le sol"),
        ("title", "Soil"),
        ("creator", "Sample, Ana"),
        ("creator", "Rivers Board"),
        ("description", "On soil."),
        ("date", "1923-07"),
        ("type", "Report"),
        ("source", "Soil Letters, 3, 1–9"),
        ("identifier", "https://doi.org/10.1000/a%3Cb"),
        ("language", "fr"),
    ]
    assert reply.all("//dc:title/@xml:lang") == ["en"]


def test_no_title_can_break_a_page(oai):
    for title in ("End\x03 of text", "Vertical\x0btab", "Salt & <Pepper>", "]]> \uffff"):
        publish(title)
    titles = oai.first_page().all("//dc:title/text()")
    assert titles == ["End of text", "Vertical tab", "Salt & <Pepper>", "]]> "]


@pytest.mark.parametrize("access", [CLOSED, MEMBERS, EMBARGO])
def test_what_was_never_public_does_not_exist_even_for_a_librarian(oai, desk, access):
    document = publish(name="a", access=access)
    assert oai.get_record("sample/a").error == "idDoesNotExist"
    formats = oai.ask("ListMetadataFormats", identifier=oai.identifier("sample/a"))
    assert formats.error == "idDoesNotExist"
    assert "sample/a" not in oai.ask("Identify").one("//*[local-name()='sampleIdentifier']").text
    actions.withdraw(SYSTEM, document, "A mistake")
    assert oai.first_page().error == "noRecordsMatch"


@pytest.mark.parametrize(
    "remove",
    [
        pytest.param(lambda d: actions.withdraw(SYSTEM, d, "Wrong"), id="withdrawn"),
        pytest.param(lambda d: actions.change_access(SYSTEM, d, MEMBERS), id="hidden"),
        pytest.param(lambda d: actions.withdraw(SYSTEM, d, "Wrong", delete=True), id="deleted"),
    ],
)
def test_a_public_record_that_goes_leaves_a_deleted_header_with_a_new_datestamp(oai, remove):
    remove(backdated("Secret now", sets=["maps"]))
    for reply in (oai.get_record("sample/a"), oai.first_page(from_="2024-03-06", set="maps")):
        assert reply.one("//o:header/@status") == "deleted"
        assert reply.all("//o:metadata") == []
    assert oai.ask("Identify").one("//o:deletedRecord/text()") == "persistent"


def test_withdrawing_the_latest_version_serves_the_one_before(oai):
    document = publish("First", name="a")
    actions.add_version(SYSTEM, document, draft("Second"))
    assert oai.get_record("sample/a").one("//dc:title/text()") == "Second"
    actions.withdraw(SYSTEM, document, "Wrong")
    assert oai.get_record("sample/a").one("//dc:title/text()") == "First"


@pytest.mark.parametrize(
    "change",
    [
        pytest.param(
            lambda d: actions.add_version(SYSTEM, d, draft(files={"a.txt": b"new"})),
            id="file replaced",
        ),
        pytest.param(
            lambda d: actions.change_sets(SYSTEM, d, [actions.ensure_set(SYSTEM, "maps").pk]),
            id="set changed",
        ),
        pytest.param(end_embargoes, id="embargo ended"),
        pytest.param(lambda d: actions.correct(SYSTEM, d, record("New")), id="corrected"),
    ],
)
def test_the_datestamp_moves_when_a_harvester_would_care(oai, change):
    document = backdated(files={"a.txt": b"old"}, file_access=EMBARGO)
    assert not has_moved(oai)
    change(document)
    assert has_moved(oai)


def test_a_record_under_embargo_appears_on_its_day(oai):
    backdated(access=EMBARGO)
    actions.lift_embargoes()
    assert not has_moved(oai)
    end_embargoes()
    assert has_moved(oai)


def test_the_datestamp_moves_for_nothing_else(oai, client):
    document = backdated(files={"a.txt": b"words"}, sets=["maps"])
    work()
    actions.correct(SYSTEM, document, record())
    actions.change_sets(SYSTEM, document, [each.pk for each in document.sets.all()])
    actions.change_access(SYSTEM, document, OPEN)
    end_embargoes()
    assert client.get("/documents/sample/a/a.txt").status_code == 200
    assert not has_moved(oai)


def test_edits_to_a_hidden_record_do_not_show_in_its_deleted_header(oai):
    document = publish(name="a")
    actions.change_access(SYSTEM, document, CLOSED)
    Document.objects.update(datestamp=LONG_AGO)
    actions.correct(SYSTEM, document, record("Edited in private"))
    assert not has_moved(oai)
