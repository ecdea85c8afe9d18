import base64
import json

import pytest
from django.utils import timezone
from lxml import etree

from apps.core.errors import Invalid, NotAllowed
from apps.doi import actions
from apps.doi.models import Doi
from apps.doi.sending import send_due
from apps.libmgt import actions as libmgt
from apps.libmgt.models import Request
from apps.metadata.record import Identifier
from apps.registry.actors import SYSTEM
from apps.repository import actions as repository
from apps.repository.access import CLOSED, OPEN
from apps.repository.models import Document
from tests.support.olp import basic
from tests.support.pages import names, submit, text_of
from tests.support.schemas import assert_valid
from tests.support.shelves import actor, authority, draft, publish, record
from tests.support.stand_ins import standing_in

MOVES = {("draft", "publish"): "findable", ("registered", "publish"): "findable"}
MOVES["findable", "hide"] = "registered"


class DataCite:
    """As its own source has it: a PUT creates or updates, and only a draft can be deleted."""

    def __init__(self):
        self.dois, self.faults, self.requests = {}, [], 0

    def __call__(self, asked):
        self.requests += 1
        if asked.headers["Authorization"] != basic("SAMPLE.REPO", "s@cret")["Authorization"]:
            return 401, {"errors": [{"status": "401", "title": "Bad credentials."}]}
        fault = self.faults.pop(0) if self.faults else "none"
        if isinstance(fault, tuple):
            return fault
        reply = self._do(asked, asked.path.removeprefix("/dois/"))
        return None if fault == "lose the reply" else reply

    def _do(self, asked, doi):
        held = self.dois.get(doi)
        if asked.method == "DELETE":
            if held and held["state"] == "draft":
                return 204, self.dois.pop(doi) and b""
            return 405 if held else 404, {"errors": [{"title": "No."}]}
        assert asked.headers["Content-Type"] == "application/vnd.api+json"
        given = json.loads(asked.body)["data"]["attributes"]
        self.dois[doi] = now = (held or {"state": "draft"}) | given
        now["state"] = MOVES.get((now["state"], now.pop("event", "")), now["state"])
        return 200 if held else 201, {"data": {"id": doi, "type": "dois", "attributes": now}}

    @property
    def only(self):
        ((doi, held),) = self.dois.items()
        xml = etree.fromstring(base64.b64decode(held["xml"])) if "xml" in held else None
        return doi, held["state"], xml if xml is None else xml.findtext(".//{*}title")


@pytest.fixture
def datacite(db, settings):
    with standing_in(service := DataCite()) as url:
        settings.DATACITE_URL = url.replace("//", "//SAMPLE.REPO:s%40cret@")
        settings.DOI_PREFIX = "10.5072"
        yield service


def approved(*arguments, **options):
    return libmgt.approve(SYSTEM, libmgt.submit(SYSTEM, authority(), draft(*arguments, **options)))


def later():
    Doi.objects.update(due_at=timezone.now())
    send_due()


def test_a_doi_is_registered_updated_hidden_and_shown_again(datacite, client):
    document = approved("Soil & <rain>")
    assert datacite.requests == 0
    send_due()
    doi = document.current.record.doi
    assert datacite.only == (doi, "findable", "Soil & <rain>")
    assert datacite.dois[doi]["url"].endswith(document.get_absolute_url())
    assert_valid(etree.fromstring(base64.b64decode(datacite.dois[doi]["xml"])))
    assert (
        f'<https://doi.org/{doi}>; rel="cite-as"' in client.get(document.get_absolute_url())["Link"]
    )
    send_due()
    assert datacite.requests == 1

    repository.change_access(SYSTEM, document, CLOSED)
    repository.correct(SYSTEM, document, record("Secret"))
    send_due()
    assert datacite.only == (doi, "registered", "Soil & <rain>")
    repository.change_access(SYSTEM, document, OPEN)
    send_due()
    assert datacite.only == (doi, "findable", "Secret")
    repository.withdraw(SYSTEM, document, "Wrong.")
    send_due()
    assert datacite.only[1] == "registered"


def test_a_closed_record_is_never_described(datacite):
    approved(access=CLOSED)
    send_due()
    assert datacite.only[1:] == ("draft", None)


def test_a_lost_reply_mints_no_second_doi_and_hides_no_withdrawal(datacite):
    document, datacite.faults = approved(), ["lose the reply"]
    send_due()
    assert "cannot be reached" in Doi.objects.get().problem
    assert actions.give(SYSTEM, document) == datacite.only[0]
    repository.withdraw(SYSTEM, document, "Wrong.")
    later()
    assert datacite.only[1] == Doi.objects.get().state == "registered"


def test_when_datacite_is_busy_all_wait_as_long_as_it_asks(datacite):
    approved(), approved()
    datacite.faults = [(429, b"", {"Retry-After": "900"})]
    send_due()
    send_due()
    assert datacite.requests == 1
    assert all((each.due_at - timezone.now()).seconds > 890 for each in Doi.objects.all())
    later()
    assert [each["state"] for each in datacite.dois.values()] == ["findable"] * 2


def test_one_refused_record_holds_up_no_other_and_the_desk_shows_why(datacite, desk):
    approved(), approved(record(issued=None)), approved()
    datacite.faults = [(422, {"errors": [{"source": "xml", "title": "Is invalid"}]})]
    send_due()
    assert len(datacite.dois) == 1
    assert "2 DOIs not sent" in text_of(desk.get("/admin/"))
    listed = text_of(desk.get("/admin/doi/doi/?problem__isempty=0"))
    assert "status 422. xml: Is invalid" in listed
    assert "it has no year" in listed


def test_a_wrong_password_is_reported_and_not_shown(datacite, settings):
    settings.DATACITE_URL = settings.DATACITE_URL.replace("s%40cret", "mistyped")
    approved()
    send_due()
    assert Doi.objects.get().problem == "DataCite answered with status 401. Bad credentials."


def test_an_author_reserves_one_on_an_unfinished_form_and_the_document_gets_it(datacite, desk):
    page = submit(desk, desk.get("/deposits/new"), "Reserve a DOI", title="Soils")
    send_due()
    assert datacite.only == ((doi := Doi.objects.get().value), "draft", None)
    rest = {"issued": "2020", "type": "report", **names(("Sample", "Ana"))}
    submit(desk, page, "Send for approval", **rest)
    assert libmgt.approve(SYSTEM, Request.objects.get()).current.record.doi == doi
    send_due()
    assert datacite.only == (doi, "findable", "Soils")


def test_a_discarded_deposit_gives_its_doi_back(datacite):
    request = libmgt.submit(author := actor("ana", "submitter"), authority(), draft())
    libmgt.take_back(author, request)
    assert libmgt.reserve_doi(author, request) == libmgt.reserve_doi(author, request)
    send_due()
    libmgt.discard(author, request)
    send_due()
    assert (datacite.dois, Doi.objects.count()) == ({}, 0)


def test_a_work_that_has_a_doi_gets_no_other(datacite):
    document = approved(record(identifiers=(Identifier("doi", "10.1000/x"),)))
    with pytest.raises(Invalid, match="has a DOI already"):
        actions.give(SYSTEM, document)
    assert not Doi.objects.exists()


def test_a_librarian_gives_one_to_an_imported_document(datacite, desk):
    document = publish()
    with pytest.raises(NotAllowed):
        actions.give(actor("other", "librarian", of="other"), document)
    page = submit(
        desk, desk.get(f"/admin/repository/document/{document.pk}/change/"), "Give it a DOI"
    )
    assert f"Its DOI is {Document.objects.get().current.record.doi}." in text_of(page)


def test_without_an_account_at_datacite_nothing_is_offered(desk):
    assert not approved().current.record.doi
    assert "DOI" not in text_of(desk.get("/admin/"))
    assert "Reserve" not in text_of(desk.get("/deposits/new"))
