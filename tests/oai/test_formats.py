import datetime

import pytest
from msgspec import structs

from apps.metadata.formats.catalogue import BY_PREFIX
from apps.metadata.record import Subject
from apps.registry.actors import SYSTEM
from apps.repository import actions
from apps.repository.access import CLOSED, OPEN, Access
from apps.repository.drafts import view_of_file
from apps.repository.models import Document, Rendition
from tests.support.shelves import publish, publish_many, record, upload

THESIS = record("Salt & <Pepper>", type="thesis", subjects=(Subject("Salt"),))
OPENAIRE = {"metadataPrefix": "oai_openaire"}


@pytest.mark.parametrize("prefix", BY_PREFIX)
def test_each_format_is_listed_and_served_alike_whether_or_not_it_is_stored(oai, prefix):
    publish(THESIS, name="a", files={"a b.txt": b"words"})
    assert prefix in oai.ask("ListMetadataFormats").all("//o:metadataPrefix/text()")

    def served():
        reply = oai.ask("ListRecords", metadataPrefix=prefix)
        assert reply.one("//o:metadata/*").tag.startswith("{" + BY_PREFIX[prefix].namespace)
        return reply.all("//o:metadata//text()")

    fresh = served()
    assert "Salt & <Pepper>" in fresh
    assert Rendition.objects.count() == 1
    actions.refresh(SYSTEM, Document.objects.all(), formats=[BY_PREFIX[prefix]])
    assert served() == fresh


def test_a_record_is_not_offered_in_a_format_whose_needs_it_lacks(oai, settings):
    settings.OAI_PAGE_SIZE = 2
    publish_many(5)
    publish(THESIS, name="thesis")
    publish(record("Undated", issued=None), name="undated")
    theses = oai.ask("ListIdentifiers", metadataPrefix="oai_etdms")
    assert (theses.handles, theses.token) == (["sample/thesis"], "")
    undated = oai.identifier("sample/undated")
    offered = oai.ask("ListMetadataFormats", identifier=undated).all("//o:metadataPrefix/text()")
    assert BY_PREFIX.keys() - set(offered) == {"oai_datacite", "oai_openaire", "oai_etdms"}
    reply = oai.ask("GetRecord", identifier=undated, metadataPrefix="oai_datacite")
    assert reply.error == "cannotDisseminateFormat"


def test_one_that_loses_what_a_format_needs_is_deleted_for_its_harvesters(oai):
    actions.correct(SYSTEM, publish(THESIS), record("No longer a thesis"))
    assert oai.ask("ListRecords", metadataPrefix="oai_etdms").all("//@status") == ["deleted"]
    assert oai.first_page().all("//@status") == []


def test_datacite_says_unavailable_and_invents_nothing(oai):
    publish(record("Anonymous", creators=()))
    reply = oai.ask("ListRecords", metadataPrefix="oai_datacite")
    assert (
        reply.all("//*[local-name()='creatorName' or local-name()='publisher']/text()")
        == ["(:unav)"] * 2
    )


@pytest.mark.parametrize(
    ("access", "rights"),
    [
        (None, "metadata only access"),
        (OPEN, "open access"),
        (CLOSED, "restricted access"),
        (Access((), datetime.date(2999, 1, 2)), "embargoed access"),
    ],
)
def test_openaire_tells_the_access_and_only_of_open_files(oai, access, rights):
    publish(name="a", files=access and {"a b.txt": b"words"}, file_access=access)
    reply = oai.ask("ListRecords", **OPENAIRE)
    assert reply.one("//*[local-name()='rights']/text()") == rights
    files = reply.all("//*[local-name()='file']/text()")
    assert files == ["http://testserver/documents/sample/a/a%20b.txt"] * (access == OPEN)
    assert reply.all("//*[@dateType='Available']/text()") == ["2999-01-02"] * ("embargo" in rights)


def test_a_whole_with_a_closed_part_is_not_told_of(oai):
    part = view_of_file(2, upload("part.txt", b"part"), CLOSED)
    whole = view_of_file(1, upload("whole.txt", b"whole"), OPEN)
    publish(views=(structs.replace(whole, parts=(part,)),))
    assert oai.ask("ListRecords", **OPENAIRE).all("//*[local-name()='file']") == []


def test_a_page_in_another_format_costs_the_same_queries_whatever_its_length(
    oai, django_assert_max_num_queries
):
    for number in range(15):
        publish(files={"a.txt": b"%d" % number})
    with django_assert_max_num_queries(13):
        assert len(oai.ask("ListRecords", metadataPrefix="marc21").handles) == 15
