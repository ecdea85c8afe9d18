import io
from pathlib import Path

import pytest
from django.core.files.storage import default_storage

from apps.index import follower
from apps.metadata.dates import Date
from apps.metadata.record import Licence, Name, Text
from apps.registry.actors import SYSTEM
from apps.repository import actions
from apps.repository.access import CLOSED, MEMBERS, OPEN
from apps.repository.drafts import DraftView, Reference, Terms, ViewKind
from apps.repository.files import store
from apps.repository.models import Document, Rendition, StoredFile
from tests.index.asking import found
from tests.support.olp import DC, basic, mixed, package, valid
from tests.support.pages import text_of
from tests.support.samples import pdf_with
from tests.support.shelves import authority, body, draft, publish, record, user, work

URL = "/OLP/Repository/1.0"
BOOK = """<Structure version="1.0">
  <view name="bibrecord" type="metadata">
    <manifestation name="dc" content-type="text/xml" filename="metadata.xml"/>
  </view>
  <view name="body" type="body" display="The book" min="1" max="3" delivering="no">
    <manifestation name="pdf" content-type="application/pdf" filename="book.pdf"/>
    <manifestation name="gif" content-type="image/gif" multiple="true" filename="*.gif"/>
    <view name="two" type="body" min="2" max="3" ord="2" access="signed-in"/>
    <view name="one" type="body" min="1" max="1" ord="1">
      <view name="about" type="metadata">
        <manifestation name="dc" content-type="text/xml" filename="one.xml"/>
      </view>
    </view>
  </view>
  <view name="talk" type="body">
    <manifestation name="video" content-type="video/mp4" type="outside" URI="https://example.org/t"/>
  </view>
</Structure>"""
BOOK_FILES = {
    "book.pdf": pdf_with("heron", "egret", "stork"),
    "1.gif": b"one",
    "2.gif": b"two",
    "one.xml": DC.format("Chapter the first"),
}


@pytest.fixture
def call(client, librarian, django_capture_on_commit_callbacks):
    def call(path, who=librarian, **options):
        with django_capture_on_commit_callbacks(execute=True):
            send = client.post if options else client.get
            return send(f"{URL}/{path}", headers=basic(who.username), **options)

    return call


def is_stored(content):
    sha256, _ = store.measure(io.BytesIO(content))
    on_disk = Path(default_storage.path(store.storage_name(sha256))).exists()
    assert on_disk == StoredFile.objects.filter(pk=sha256).exists()
    return on_disk


def test_submit_publishes_a_structure_with_its_parts_cut_from_the_whole(call, client):
    actions.ensure_set(SYSTEM, "cs:ai")
    reply = valid(call("Submit?id=TR-1&partitionspec=cs;ai", **package("A book", BOOK, BOOK_FILES)))
    assert reply.xpath("handle/text() | //set/@name") == ["sample/TR-1", "cs", "ai"]
    document = Document.objects.get()
    assert document.current.record.creators == (Name("Sample", "Ana"),)
    assert bytes(document.current.originals.get().content) == DC.format("A book").encode()
    listed = valid(call("Manifestations/sample/TR-1?view=body"))[0]
    own = [e for e in listed if e.get("content-type") != "text/xml" or e.get("name") == "dc"]
    assert [(each.get("view"), each.get("name")) for each in own] == [
        ("body", "pdf"),
        ("body", "gif"),
        ("body;one", "pdf"),
        ("body;one;about", "dc"),
        ("body;two", "pdf"),
    ]
    work()
    assert found("chapter first") == ["TR-1"]
    assert document.current.views.get(path="body;two").access == MEMBERS
    part = document.current.views.get(path="body;two").manifestations.get().items.get()
    assert part.file.text.text == "egret stork"
    assert body(call("Disseminate/sample/TR-1/body/gif(2)")) == b"two"


def test_a_whole_is_withheld_from_those_who_may_not_read_some_of_its_pages(call, client):
    valid(call("Submit?id=a", **package("A book", BOOK, BOOK_FILES)))
    actions.convert_due()
    work()
    paths = ("body/pdf", "body/pageimage(2)", "body/text", "body/gif?binder=tar", "body;one/pdf")
    statuses = [client.get(f"{URL}/Disseminate/sample/a/{path}").status_code for path in paths]
    assert statuses == [401, 401, 401, 401, 200]
    assert (found("heron"), found("egret")) == (["a"], [])
    assert call("Disseminate/sample/a/body/pdf", user("sample-patron")).status_code == 200


def test_pages_that_the_pdf_does_not_have_are_refused(call):
    reply = call(
        "Submit", **package("A book", BOOK.replace('max="3" ord', 'max="9" ord'), BOOK_FILES)
    )
    assert (reply.status_code, "It has pages 1 to 3" in reply.reason_phrase) == (400, True)


def test_the_requests_in_the_specifications_examples_are_answered(client, db):
    publish(name="a")
    valid(client.get("/OLP/Repository/2.0/ListSets"))
    assert valid(client.get(f"{URL}/Structure/sample/a?view=DC")).xpath("//view/@name") == [
        "bibdata"
    ]
    assert client.get("/OLP/LibMgt/1.0/RejectForm").url == "/admin/libmgt/request/"


@pytest.mark.parametrize("encoding", ["binary", "base64"])
def test_files_arrive_byte_for_byte_and_need_no_structure(call, client, encoding):
    content = bytes(n for n in range(256) if n not in (10, 13)) * 3000
    valid(call("Submit?id=a", **package(files={"報告.bin": content}, encoding=encoding)))
    assert body(client.get("/documents/sample/a/報告.bin")) == content


def test_the_record_may_come_first_and_in_the_opendlib_profile(call):
    olms = """<olms:ol xmlns:olms="urn:x" xmlns:dc="urn:y" xmlns:dcq="urn:z">
      <dc:title>Old</dc:title>
      <dcq:description.abstract>Words.</dcq:description.abstract><dc:format>paper</dc:format>
      <dcq:date.issued>February 12, 2001</dcq:date.issued></olms:ol>"""
    structure = """<Structure><view name="b" type="body">
      <manifestation name="postscript" content-type="application/postscript"/></view></Structure>"""
    parts = [
        (None, "text/xml", olms),
        (None, "text/xml", structure),
        (None, "application/postscript", "%!PS"),
    ]
    valid(call("Submit", **mixed(*parts, encoding="base64")))
    held = Document.objects.get().current.record
    assert (held.issued, held.abstracts, held.extras[0].value) == (
        Date(2001, 2, 12),
        (Text("Words."),),
        "paper",
    )


@pytest.mark.parametrize(
    ("query", "structure", "cause"),
    [
        ("id=taken", None, "is taken"),
        ("id=a+b", None, "up to 128 letters"),
        ("partitionspec=nothing", None, "no set"),
        ("", "<Structure><view", "not well-formed"),
        ("", "<Structure/>", "no place for 'a.bin'"),
        ("", '<Structure><view name="a" type="chapter"/></Structure>', "line 1: its type"),
        ("", BOOK, "no file 'book.pdf'"),
    ],
)
def test_a_refused_submission_leaves_nothing_behind(call, query, structure, cause):
    publish(name="taken")
    response = call(f"Submit?{query}", **package(structure=structure, files={"a.bin": b"orphan"}))
    assert (response.status_code, cause in response.reason_phrase) == (400, True), (
        response.reason_phrase
    )
    assert (Document.objects.count(), is_stored(b"orphan")) == (1, False)


def test_a_body_that_is_cut_short_publishes_nothing(call):
    whole = package(files={"a.bin": b"x" * 500})
    response = call("Submit", **whole | {"data": whole["data"][:-200]})
    assert "cut short" in response.reason_phrase
    assert not Document.objects.exists()


def test_an_authority_takes_only_the_sets_and_types_that_it_allows(call):
    sample = authority()
    sample.file_types = "application/pdf image/*"
    sample.save()
    actions.ensure_set(SYSTEM, "maps")
    actions.allow_sets(SYSTEM, sample, [actions.ensure_set(SYSTEM, "cs:ai").parent])
    assert "takes only" in call("Submit", **package(files={"a.txt": "x"})).reason_phrase
    assert "does not publish in" in call("Submit?partitionspec=maps", **package()).reason_phrase
    valid(call("Submit?partitionspec=cs;ai", **package(files={"a.png": "x"})))
    assert valid(call("ListAuthorities")).xpath("//set/@name") == ["cs", "cs;ai"]
    assert valid(call("ListSets")).xpath("//set[allowed-authorities/*]/@name") == ["cs", "ai"]
    assert valid(call("ListSubmissionFormats")).xpath("//@content-type") == [
        "application/pdf",
        "image/*",
    ]


@pytest.mark.parametrize(
    "path",
    [
        "Submit?authority=sample",
        "NewVersion/sample/a",
        "Withdraw/sample/a",
        "LoadHandlesDbs?authorities=sample",
        "UpdateRepository",
    ],
)
def test_only_its_librarians_change_the_repository(call, client, path):
    publish(name="a")
    options = package() if path.startswith(("Submit", "New")) else {}
    for who in (user("sample-author", "submitter"), user("sample-other", "librarian", of="other")):
        assert call(path, who, **options).status_code == 401
    assert client.get(f"{URL}/{path}").status_code == 401


def test_a_browser_cannot_be_made_to_withdraw_from_another_site(client, librarian):
    publish(name="a")
    headers = basic(librarian.username) | {"Sec-Fetch-Site": "cross-site"}
    assert client.get(f"{URL}/Withdraw/sample/a", headers=headers).status_code == 401
    assert (
        client.head(f"{URL}/Withdraw/sample/a", headers=basic(librarian.username)).status_code
        == 400
    )
    assert Document.objects.get().is_public


def test_a_new_version_leaves_the_old_citable_and_is_as_closed_as_it_was(call, client):
    publish("First", name="a", files={"a.txt": b"one"}, file_access=MEMBERS)
    reply = valid(
        call("NewVersion/sample/a?description=Fixed", **package("Second", files={"a.txt": "two"}))
    )
    assert reply.xpath("version/@id | //comment/text()") == ["2", "Fixed"]
    assert body(call("Disseminate/sample/a/body/txt?version=1")) == b"one"
    assert client.get("/documents/sample/a/a.txt").status_code == 404


def test_a_new_version_may_name_its_document_in_the_structure(call):
    publish(name="a")
    assert "Give the document's handle" in call("NewVersion", **package()).reason_phrase
    structure = '<Structure><document handle="sample/a"/></Structure>'
    reply = valid(call("NewVersion?description=fixed+it", **package("Second", structure)))
    assert reply.xpath("version/@id | //comment/text()") == ["2", "fixed it"]


def test_withdraw_takes_one_version_and_archives_its_files(call, client):
    document = publish(name="a", files={"a.txt": b"kept one"})
    actions.add_version(SYSTEM, document, draft(files={"a.txt": b"kept two"}))
    valid(call("Withdraw/sample/a?reason=I+was+wrong&new-addr=https://example.org/new"))
    assert body(client.get("/documents/sample/a/a.txt")) == b"kept one"
    assert "I was wrong It can now be found at https://example.org/new" in text_of(
        client.get("/documents/sample/a/?version=2")
    )
    assert is_stored(b"kept two")
    assert call("Withdraw/sample/a?new-addr=javascript:x").status_code == 400
    assert call("Withdraw/sample/a?version=9").status_code == 404


def test_nosave_erases_only_what_nothing_else_shares(call):
    files = {
        "own.pdf": pdf_with("mine alone"),
        "shared.txt": b"also theirs",
        "cited.txt": b"referred to",
    }
    publish(name="a", files=files)
    publish(files={"copy.txt": b"also theirs"})
    reference = Reference("sample/a", 1, "body3")
    publish(views=(DraftView("r", ViewKind.REFERENCE, access=OPEN, reference=reference),))
    actions.convert_due()
    assert is_stored(b"mine alone\n\n")
    valid(call("Withdraw/sample/a?nosave"))
    assert [is_stored(content) for content in files.values()] == [False, True, True]
    assert not is_stored(b"mine alone\n\n")
    assert b"A sample report" in body(call("Disseminate/sample/a/bibdata/dc"))
    valid(call("Withdraw/sample/a?delete=yes"))
    assert call("Disseminate/sample/a/bibdata/dc").status_code == 404


def test_terms_state_the_licence_the_words_and_the_flags(client, db):
    described = record(
        licence=Licence("CC BY 4.0", "https://example.org/by"), rights=(Text("Ask first."),)
    )
    document = publish(described, name="a", files={"a.txt": b"x"})
    actions.change_terms(
        SYSTEM, document, document.current.views.get(), Terms(OPEN, delivering=False)
    )
    assert valid(client.get("/OLP/Repository/4.0/Terms/sample/a"))[0].text.splitlines() == [
        "Licence: CC BY 4.0 https://example.org/by",
        "Ask first.",
        "'a.txt' is for your own use: do not pass it on.",
    ]
    assert "do not pass it on" in text_of(client.get("/documents/sample/a/"))
    publish(name="closed", access=CLOSED)
    assert client.get("/OLP/Repository/4.0/Terms/sample/closed").status_code == 404


@pytest.mark.parametrize(
    "path",
    ["LoadHandlesDbs", "BuildMetadataFormats?handle=sample/a", "LoadHandlesDbs?rebuild&nosave"],
)
def test_what_is_derived_can_be_made_again_without_moving_a_datestamp(call, path):
    stamp = publish("Soil", name="a").datestamp
    publish(under="other")
    work()
    Rendition.objects.all().delete()
    assert call(path).status_code == 200
    assert "Soil" in Rendition.objects.get(format="dc").elements
    assert follower.pending() == ("rebuild" in path)
    assert Document.objects.get(handle="sample/a").datestamp == stamp


def test_the_formats_that_submit_reads_are_listed(call):
    listed = valid(call("ListMDFTransformations"))
    assert {"dc", "olms", "bib", "csl", "marc21", "bibtex"} <= set(listed.xpath("source/@value"))
    assert {"dc", "olms", "rfc1807"} <= set(listed.xpath("source[@value='bib']/*/@value"))
