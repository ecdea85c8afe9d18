"""Replies that real providers gave, and a provider that others wrote."""

import json
import re

import oai_repo
import pytest

from apps.harvest import survey
from apps.harvest.models import Item
from apps.metadata import xml
from tests.harvest.archive import Answer, dublin_core, page
from tests.harvest.steps import add, counts, harvest, problems, titles
from tests.oai.harvester import Harvester
from tests.support.shared import DATA, shared_file

pytestmark = pytest.mark.django_db
INDEX = DATA / "oai/index.json"
RECORDED = json.loads(INDEX.read_text()) if INDEX.exists() else [{"file": "index.json"}]
# What is not taken, and the reason that must be given.
REFUSED = {
    "ncar-esg/01-ListRecords-dif.xml": "cannot be read: <DIF>",
    "arxiv/04-ListRecords-arXiv.xml": "cannot be read: <arXiv>",
    "arxiv/05-GetRecord-arXivRaw.xml": "cannot be read: <arXivRaw>",
    "doaj/01-ListRecords-oai_doaj.xml": "cannot be read: <doajArticle>",
    "dnb/01-GetRecord-MARC21-xml.xml": "authority",
}


def answer(recorded):
    body = shared_file(f"oai/{recorded['file']}").read_bytes()
    return Answer(body, recorded["status"] or 200, recorded["headers"])


def of_kind(pattern):
    chosen = [each for each in RECORDED if re.search(f"{pattern}|index", each["file"])]
    return pytest.mark.parametrize("recorded", chosen, ids=lambda each: each["file"])


@of_kind("ListRecords|GetRecord")
def test_recorded_records_are_all_accounted_for_and_served_again(archive, client, recorded):
    archive.script += [answer(recorded), page()]
    run = harvest(source := add(archive))
    present = recorded["records"] - recorded["deleted"]
    assert run.deleted == recorded["deleted"]
    if reason := REFUSED.get(recorded["file"]):
        assert (run.state, run.failed) == ("failed", present)
        assert all(reason in each for each in problems(source).values())
    else:
        assert (run.state, run.created, run.failed) == ("done", present, 0)
        assert not Item.objects.filter(datestamp="").exists()
        assert len(Harvester(client).first_page().all("//o:about")) == present


@of_kind("-error-|ListIdentifiers|http-302")
def test_a_recorded_error_is_read_as_what_it_is(archive, recorded):
    archive.script += [answer(recorded)]
    run = harvest(add(archive))
    kind = re.search(r"error-(\w+)|(ListIdentifiers)|$", recorded["file"])
    expected = kind[1] or kind[2] or "moved to another host: https://purr.purdue.edu/oaipmh "
    assert run.state == "done" if expected == "noRecordsMatch" else expected in run.message


@of_kind("http-503")
def test_a_recorded_wait_is_kept(archive, sleeps, recorded):
    archive.script += [answer(recorded), page("a")]
    assert (harvest(add(archive)).created, sleeps) == (1, [10])


@of_kind(r"Identify|ListSets|ListMetadataFormats")
def test_a_recorded_description_is_offered(archive, recorded):
    verb, given = re.search(r"/\d+-(\w+)", recorded["file"] + "/0-x")[1], answer(recorded)
    archive.fixed[verb] = given
    offer, root = survey.offer_at(archive.url, 0), xml.parse(given.body)
    field, offered = {
        "Identify": ("repositoryName", [offer.title]),
        "ListSets": ("setSpec", list(offer.sets)),
        "ListMetadataFormats": ("metadataPrefix", offer.prefixes),
    }[verb]
    stated = [" ".join(each.text.split()) for each in root.iter(f"{{*}}{field}")]
    assert (offered, offer.problems) == (list(dict.fromkeys(stated)), [])


class Shelf(oai_repo.DataInterface):
    limit = 3

    def __init__(self, url):
        self.url, self.records = url, {}

    def get_identify(self):
        return oai_repo.Identify(
            "Sample", self.url, ["sample@example.org"], "2020-01-01", "no", "YYYY-MM-DD"
        )

    def get_metadata_formats(self, identifier=None):
        namespace = "http://www.openarchives.org/OAI/2.0/oai_dc/"
        return [oai_repo.MetadataFormat("oai_dc", f"{namespace[:-1]}.xsd", namespace)]

    def is_valid_identifier(self, identifier):
        return identifier in self.records

    def get_record_header(self, identifier):
        return oai_repo.RecordHeader(identifier, self.records[identifier][1])

    def get_record_metadata(self, identifier, metadataprefix):
        return xml.parse(dublin_core(self.records[identifier][0]))

    def get_record_abouts(self, identifier):
        return []

    def list_identifiers(self, prefix, since=None, until=None, spec=None, cursor=0):
        found = [n for n, (_, day) in self.records.items() if not since or day >= f"{since:%F}"]
        return found[cursor : cursor + self.limit], len(found), None


def test_a_provider_that_others_wrote_is_harvested(archive):
    shelf = Shelf(archive.url)
    shelf.records = {f"oai:s.example:{n}": (f"Paper {n}", "2020-01-01") for n in range(8)}
    archive.answer = lambda asked, handler: bytes(oai_repo.OAIRepository(shelf).process(asked))
    assert counts(harvest(source := add(archive))) == {"created": 8}
    assert counts(harvest(source)) == {}
    shelf.records["oai:s.example:0"] = ("Revised", "2999-01-01")
    assert (counts(harvest(source)), titles()[-1]) == ({"updated": 1}, "Revised")
