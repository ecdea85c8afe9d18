import datetime

import pytest
from django.utils import timezone
from lxml import etree

from apps.libmgt.models import Request
from apps.multimedia import shipments
from apps.multimedia.models import Shipment
from apps.multimedia.processing import process_due
from apps.repository.access import CLOSED, OPEN
from apps.repository.drafts import DraftView, Reference, ViewKind
from apps.repository.models import Document, StoredFile
from tests.multimedia.test_pages import film
from tests.support.federations import federate
from tests.support.olp import DC, valid
from tests.support.shelves import PASSWORD, body, publish, user

URL = "/OLP/MDS/1.0"


class Session:
    def __init__(self, client, login, role="User", url=URL):
        self.client, self.url = client, url
        reply = valid(
            client.post(f"{url}/{role}LoginForm", {"username": login, "password": PASSWORD})
        )
        self.id = reply.findtext("sessionid")

    def call(self, verb, rest="", posted=None):
        url = f"{self.url}/{verb}/{self.id}/{rest}"
        return self.client.post(url, posted, "text/xml") if posted else self.client.get(url)

    def __call__(self, *arguments):
        return valid(self.call(*arguments))

    def refusal(self, *arguments):
        return etree.fromstring(self.call(*arguments).content).get("status")

    def begin(self, pathname, **files):
        reply = self("RequestUpload", f'"{pathname}"')
        self.userid, self.documentid, self.address = map(
            reply.findtext, ("userid", "documentid", "uploadurl")
        )
        for name, content in files.items():
            assert self.client.put(self.address + name, content).status_code == 201


@pytest.fixture
def author(client, librarian):
    user("ana", "submitter")
    return Session(client, "ana")


def test_a_recording_is_uploaded_processed_approved_played_and_withdrawn(client, author, librarian):
    author.begin("long name/talk.mp4", **{"long name/talk.mp4": film()})
    told = author("ProcessUpload", author.userid, DC.format("A talk"))
    assert [told.findtext(e) for e in ("referencename", "size", "documentstatus")] == [
        "long name/talk.mp4",
        str(len(film())),
        "processed",
    ]
    assert client.put(f"{author.address}late.txt", b"x").status_code == 404
    assert author("GetDocumentInfo", author.documentid).xpath("*/@status") == [
        "pending",
        "processing 0%",
        "processing 0%",
    ]
    assert author("GetListOfDocuments").xpath("*/@status") == ["pending"]
    assert "needs a session from" in Session(client, librarian.username).refusal(
        "ApproveDocument", author.documentid
    )
    approver = Session(client, librarian.username, "Approver")
    handle = approver("ApproveDocument", author.documentid).findtext("handle")
    process_due()
    variants = author("GetDocumentInfo", author.documentid).findall("variant")
    assert [(e.get("name"), e.get("status")) for e in variants] == [
        ("original", "OK"),
        ("high", "OK"),
        ("low", "OK"),
    ]
    assert all(b"ftyp" in body(client.get(each.get("url")))[:12] for each in variants)
    assert (Document.objects.get().title, author("GetListOfDocuments").xpath("*/@documentid")) == (
        "A talk",
        [author.documentid],
    )

    referring = publish(
        views=(
            DraftView(
                "see", ViewKind.REFERENCE, access=OPEN, reference=Reference(handle, 1, "body")
            ),
        )
    )
    assert "reference counter is not zero" in approver.refusal(
        "WithdrawDocument", author.documentid
    )
    approver("WithdrawDocument", f"P{referring.pk}")
    approver("WithdrawDocument", author.documentid)
    assert not StoredFile.objects.exists()
    assert "not valid" in author.refusal("GetDocumentInfo", author.documentid)


def test_identify_has_the_names_of_the_services_own_example(client, db):
    reply = valid(client.get(f"{URL}/Identify"))
    assert (reply.findtext("baseURL"), reply.findtext("descriptions")) == ("http://testserver", "")


def test_a_role_is_given_only_to_whoever_has_it(client, author, librarian):
    user("root", is_superuser=True)
    assert (
        Session(client, "root", "Admin", "/OLP/MMS/1.0")("GetUserRole").get("role")
        == "Administrator"
    )
    assert [author("GetUserRole").get(each) for each in ("username", "role")] == ["ana", "User"]
    for verb, login, password in (
        ("Approver", "ana", PASSWORD),
        ("Admin", librarian.username, PASSWORD),
        ("User", "ana", "x"),
    ):
        assert (
            client.post(
                f"{URL}/{verb}LoginForm", {"login": login, "password": password}
            ).status_code
            == 401
        )
    author("EndSession")
    assert author.call("GetUserRole").status_code == 401


def test_what_is_refused_is_kept_and_can_be_mended(client, author):
    author.begin("talk.smi")
    assert "has not been uploaded" in author.refusal("ProcessUpload", author.userid)
    client.put(f"{author.address}talk.smi", b'<smil><body><video src="v/talk.mp4"/></body></smil>')
    assert "not in this deposit: v/talk.mp4" in author.refusal("ProcessUpload", author.userid)
    client.put(f"{author.address}v/talk.mp4", b"x" * len(film()))
    assert "'talk.mp4': It is cut short" in author.refusal("ProcessUpload", author.userid)
    assert b"no folders" in client.put(f"{author.address}w/talk.mp4", film()).content

    def piece(start, stop):
        headers = {"Content-Range": f"bytes {start}-{stop - 1}/{len(film())}"}
        response = client.put(f"{author.address}v/talk.mp4", film()[start:stop], headers=headers)
        return response.status_code, int(response["Upload-Offset"])

    assert [piece(0, 100), piece(200, 300)] == [(202, 100), (409, 100)]
    assert "Only part of" in author.refusal("ProcessUpload", author.userid)
    assert piece(100, len(film())) == (201, len(film()))
    author("ProcessUpload", author.userid)
    assert list(Request.objects.values_list("title", "state")) == [("talk", "waiting")]


def test_an_upload_that_is_discarded_or_abandoned_leaves_nothing_and_is_nobody_elses(
    client, author
):
    author.begin("a.mp4", **{"a.mp4": b"first"})
    other = Session(client, user("ben", "submitter").username)
    assert (
        other.call("DiscardUpload", author.userid).status_code
        == other.call("GetDocumentInfo", author.documentid).status_code
        == 404
    )
    assert author("DiscardUpload", author.userid.lower()).findtext("documentstatus") == "discarded"
    author.begin("b.mp4", **{"b.mp4": b"second"})
    shipments.expire()
    assert StoredFile.objects.count() == 1
    Shipment.objects.update(used_at=timezone.now() - datetime.timedelta(days=8))
    shipments.expire()
    assert (Request.objects.count(), StoredFile.objects.count()) == (0, 0)


def test_an_instance_lists_its_own_authorities_and_only_what_is_open(client, author):
    own = publish(files={"a.mp4": b"a"})
    publish(files={"b.mp4": b"b"}, file_access=CLOSED)
    foreign = publish(files={"c.mp4": b"c"}, under="other")
    federate("""[instances]
        films = { service = "MDS", authorities = ["sample"] }
        rest = { service = "MDS", authorities = ["*"] }""")
    pinned = Session(client, "ana", url=f"/i/films{URL}")
    assert pinned("GetListOfDocuments").xpath("*/@handle") == [own.handle]
    assert pinned.call("GetDocumentInfo", f"P{foreign.pk}").status_code == 404
