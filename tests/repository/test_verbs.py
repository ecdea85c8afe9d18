import datetime
import gzip
import io
import tarfile

import pytest

from apps.metadata.formats.catalogue import BY_NAME
from apps.registry.actors import SYSTEM
from apps.repository import actions
from apps.repository.access import CLOSED, OPEN
from apps.repository.drafts import DraftManifestation, DraftView, Reference, ViewKind
from apps.repository.models import Document
from tests.support.olp import basic, valid
from tests.support.shelves import body, draft, publish, publish_many, record, upload

pytestmark = pytest.mark.django_db


@pytest.fixture
def ask(client):
    def ask(path, version="1.0", **options):
        return valid(client.get(f"/OLP/Repository/{version}/{path}", **options))

    return ask


@pytest.fixture
def fetch(client):
    return lambda path, **options: client.get(f"/OLP/Repository/1.0/Disseminate/{path}", **options)


def view(name, *content, **options):
    files = tuple(each for each in content if isinstance(each, DraftManifestation))
    parts = tuple(each for each in content if isinstance(each, DraftView))
    return DraftView(name, manifestations=files, parts=parts, **{"access": OPEN} | options)


def text_file(content):
    return DraftManifestation("txt", "text/plain", files=(upload("part.txt", content),))


@pytest.fixture
def book():
    pages = tuple(upload(f"{n}.gif", b"page %d" % n) for n in (1, 2, 3))
    publish(name="paper", files={"paper.txt": b"The paper"})
    reprint = Reference("sample/paper", 1, "body")
    return publish(
        "A book",
        name="Book",
        views=(
            view(
                "book",
                DraftManifestation("gif", "image/gif", files=pages, multiple=True),
                DraftManifestation("html", "text/html", uri="https://example.org/?a&b"),
                view("chapter1", text_file(b"One"), first_page=1, last_page=2, display="<One>"),
                view("about", kind=ViewKind.METADATA, record=record("Chapter record")),
                view("reprint", kind=ViewKind.REFERENCE, reference=reprint),
            ),
            view("locked", view("inner", text_file(b"Locked")), downloading=False),
            view("private", view("inner", text_file(b"Private")), access=CLOSED),
        ),
    )


def test_every_address_that_identify_gives_answers(ask, client):
    reply = ask("Identify")
    assert reply.findtext("serviceName") == "OpenDLib Repository"
    addresses = reply.xpath("//olp_base_url/text() | //olp_dtd_url/text()")
    assert len(addresses) == 11
    assert {client.get(url, follow=True).status_code for url in addresses} == {200}


def test_every_listed_verb_is_described(ask):
    names = ask("ListVerbs").xpath("verb/text()")
    assert {"Identify", "ListContents", "Structure", "Disseminate"} < set(names)
    assert [ask(f"DescribeVerb/{name}").find("verb").get("name") for name in names] == names
    assert ask("DescribeVerb/ListContents").xpath("//version/@id") == ["1.0", "1.1"]


def test_the_lists_name_what_other_verbs_take(ask):
    document = publish(name="a", sets=["cs:reports"])
    actions.add_version(SYSTEM, document, draft(comment="Fixed"))
    assert ask("ListAuthorities").xpath("//@name") == ["sample", "cs", "cs;reports"]
    assert ask("ListSets").xpath("set/set/@name") == ["reports"]
    assert ask("ListMetaFormats").xpath("meta-format/@name") == list(BY_NAME)
    assert (ask("ListBinders")[0].text, ask("ListEncodings")[0].text) == ("tar", "gzip")
    assert ask("ListVersions/sample/a").xpath("version/@id | //comment/text()") == [
        "2",
        "Fixed",
        "1",
    ]


@pytest.mark.parametrize(
    ("query", "handles"),
    [
        ("", ["sample/old", "other/new"]),
        ("authorities=OTHER", ["other/new"]),
        ("authorities=other+sample", ["sample/old", "other/new"]),
        ("partitionspec=cs", ["sample/old"]),
        ("partiotionspec=cs;reports", ["sample/old"]),
        ("file-after=2001-02-03", ["sample/old", "other/new"]),
        ("file-after=2001-02-04", ["other/new"]),
        ("file-before=2001-02-04", ["sample/old"]),
        ("file-before=2001-02-03", []),
    ],
)
def test_contents_are_filtered(ask, query, handles):
    publish(name="old", sets=["cs:reports"])
    Document.objects.update(modified_at=datetime.datetime(2001, 2, 3, 12, tzinfo=datetime.UTC))
    publish(name="new", under="other")
    publish(name="closed", access=CLOSED)
    actions.withdraw(SYSTEM, publish(name="gone"), "Wrong")
    reply = ask(f"ListContents?{query}")
    assert (reply.xpath("document/@handle"), reply.get("count")) == (handles, str(len(handles)))


def test_contents_come_whole_or_in_pages_that_keep_their_arguments(ask, settings):
    settings.OAI_PAGE_SIZE = 2
    handles = [each.handle for each in publish_many(4)]
    publish(under="other")
    query = "ListContents?authorities=sample&meta-format=dc"
    assert ask(query).xpath("document/@handle") == handles
    first = ask(query, "1.1")
    last = ask(f"ListContents?resumption-token={first.findtext('resumption-token')}", "1.1")
    assert first.xpath("document/@handle") + last.xpath("document/@handle") == handles
    assert last.find("resumption-token") is None
    assert last.findtext(".//{*}title") == "Report 2"


@pytest.mark.parametrize("handle", ["sample/Book", "SAMPLE%2Fbook", "sample%2fBook/"])
def test_structure_shows_the_tree_that_is_open_to_the_caller(ask, book, handle):
    document = ask(f"Structure/{handle}?version=1.0").find("document")
    assert dict(document.attrib) == {"handle": "sample/Book", "version": "1"}
    assert document.xpath("view/@name") == ["bibdata", "book", "locked"]
    assert document.xpath("view[2]/view/@type") == ["body", "metadata", "reference"]
    assert document.xpath("view[2]/view[1]/@*")[:6] == ["chapter1", "body", "<One>", "1", "2", "1"]
    assert document.xpath("//*[@name='gif']/@*")[2:] == ["inside", "18", "true", "1", "3"]
    assert document.xpath("//@uri") == ["https://example.org/?a&b"]
    assert document.xpath("//@ref-handle | //@ref-view") == ["sample/paper", "body"]
    assert document.xpath("view[3]/@downloading") == ["no"]


def test_structure_can_be_asked_for_one_view(ask, book):
    assert ask("Structure/sample/Book?view=book;chapter1").xpath("//view/@name") == ["chapter1"]


@pytest.mark.parametrize(
    ("path", "content"),
    [
        ("book;chapter1/txt", b"One"),
        ("book%3Bchapter1/txt?items=9", b"One"),
        ("book/gif?items=2", b"page 2"),
        ("book;gif/gif(3)", b"page 3"),
        ("book;reprint/txt", b"The paper"),
        ("bibdata/dc", b"<dc:title>A book</dc:title>"),
        ("book;about/dc", b"<dc:title>Chapter record</dc:title>"),
    ],
)
def test_disseminate_sends_what_is_asked_for(fetch, book, path, content):
    response = fetch(f"sample/Book/{path}")
    assert response.status_code == 200
    assert content in body(response)


def test_several_items_come_in_a_gzipped_tar(fetch, book):
    response = fetch("sample/Book/book/gif?items=2-3&binder=tar&encoding=gzip")
    assert (response["Content-Type"], response["Content-Encoding"]) == ("application/x-tar", "gzip")
    with tarfile.open(fileobj=io.BytesIO(gzip.decompress(body(response)))) as archive:
        files = {member.name: archive.extractfile(member).read() for member in archive}
    assert files == {"2.gif": b"page 2", "3.gif": b"page 3"}


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("Disseminate/sample/Book/book/gif", 400),
        ("Disseminate/sample/Book/book/gif?items=3-1", 400),
        ("Disseminate/sample/Book/locked;inner/txt", 401),
        ("Disseminate/sample/Book/private;inner/txt", 404),
        ("Disseminate/sample/Book/book/html", 404),
        ("Disseminate/sample/Book/book/gif?items=4", 404),
        ("Disseminate/sample/Book/book/gif(1)?version=2", 404),
        ("Disseminate/sample/Book/book/postscript", 415),
        ("Disseminate/sample/Book/book/gif?binder=zip", 415),
        ("Disseminate/sample/Book/bibdata/dc?encoding=lzw", 415),
        ("Disseminate/sample/Book/bibdata/marc99", 415),
        ("Structure/sample/nothing", 404),
        ("Structure/sample/a%20b", 400),
        ("Structure/sample/Book?view=private", 404),
        ("ListContents?authorities=nobody", 400),
        ("ListContents?partitionspec=nothing", 400),
        ("ListContents?meta-format=marc99", 400),
        ("ListContents?file-after=yesterday", 400),
    ],
)
def test_what_cannot_be_had_gets_the_specified_status(client, book, path, status):
    assert client.get(f"/OLP/Repository/1.0/{path}").status_code == status


def test_a_librarian_gets_what_others_do_not(fetch, book, librarian):
    for name in ("Locked", "Private"):
        response = fetch(f"sample/Book/{name.lower()};inner/txt", headers=basic(librarian.username))
        assert body(response) == name.encode()


def test_a_reference_follows_its_targets_access(ask, fetch, book):
    actions.change_access(SYSTEM, Document.objects.get(handle="sample/paper"), CLOSED)
    assert fetch("sample/Book/book;reprint/txt").status_code == 401
    assert ask("Structure/sample/Book").xpath("//@ref-handle") == []


def test_a_withdrawn_version_keeps_its_record_but_not_its_files(ask, fetch, book):
    actions.withdraw(SYSTEM, book, "Wrong")
    assert fetch("sample/Book/bibdata/dc").status_code == 200
    assert fetch("sample/Book/book;chapter1/txt").status_code == 404
    assert ask("Structure/sample/Book").xpath("//*[@name='gif']") == []
