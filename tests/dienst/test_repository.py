import gzip
import io
import tarfile

import pytest
from lxml import etree

from apps.metadata.dates import Date
from apps.metadata.record import Name, Subject, Text
from apps.repository import actions
from apps.repository.access import CLOSED, OPEN
from apps.repository.drafts import DraftManifestation, DraftView, ViewKind
from apps.repository.models import Document
from tests.support.olp import basic, mixed, package, valid
from tests.support.samples import pdf_with
from tests.support.shelves import body, publish, record, upload, user

pytestmark = pytest.mark.django_db
OAMS = {"o": "http://www.openarchives.org/sfc/sfc_oams.htm"}
RFC = {"r": "ftp://nic.merit.edu/document/rfc/rfc1807.txt"}
PAPER = record(
    "Tides <&> pools",
    "On shores.",
    creators=(Name("Sample", "Ana", affiliations=("Sample Institute",)),),
    issued=Date(1994, 6, 24),
    subjects=(Subject("coasts"),),
    rights=(Text("For study."),),
)


@pytest.fixture
def get(client):
    return lambda path: client.get(f"/Dienst/Repository/{path}")


@pytest.fixture
def post(client, librarian):
    def post(path, who=librarian, **content):
        return client.post(f"/Dienst/Repository/1.0/{path}", headers=basic(who.username), **content)

    return post


@pytest.fixture
def book():
    """Five scanned pages, of which the last three are a chapter."""
    scans = tuple(upload(f"{n}.gif", b"GIF89a page %d" % n) for n in range(1, 6))
    pages = DraftManifestation("gif", "image/gif", files=scans, multiple=True)
    whole = DraftManifestation("ps", "application/postscript", files=(upload("a.ps", b"%!PS"),))
    about = DraftView("about", ViewKind.METADATA, access=OPEN, record=record("The third"))
    chapter = DraftView("chapter3", access=OPEN, first_page=3, last_page=5, parts=(about,))
    section = DraftView("section1", access=OPEN, parts=(chapter,))
    view = DraftView("book", access=OPEN, manifestations=(whole, pages), parts=(section,))
    return publish(PAPER, name="book", views=(view,), sets=["physics:hep"])


def test_the_repository_lists_what_it_has(get, book):
    def texts(verb, path):
        return valid(get(verb)).xpath(path)

    assert texts("1.0/List-Authorities", "authority/*/text()") == ["sample", "sample"]
    assert texts("1.0/List-Binders", "binder/text()") == ["tar"]
    assert texts("1.0/List-Encodings", "Encoding/text()") == ["gzip"]
    assert "application/pdf" in texts("1.0/Submit-Formats", "format/text()")
    assert texts("2.0/List-Partitions", "partition[@name='physics']/partition/@name") == ["hep"]
    assert texts("1.0/List-Meta-Formats", "*[@name='oams' or @name='rfc1807']/@namespace") == [
        *RFC.values(),
        *OAMS.values(),
    ]
    assert texts("1.0/List-Versions/SAMPLE%2fbook", "version/@id") == ["1"]
    assert texts("4.0/Terms/sample/book", "text/text()") == ["For study."]


def test_contents_are_chosen_by_partition_and_date_over_any_number_of_pages(get, book, settings):
    def handles(query):
        return valid(get(f"4.0/List-Contents?{query}")).xpath("record/text()")

    settings.OAI_PAGE_SIZE = 1
    publish(name="plain")
    publish(name="closed", access=CLOSED)
    assert handles("") == handles("file-after=2001-01-01") == ["sample/book", "sample/plain"]
    assert (handles("partitionspec=physics;hep"), handles("file-before=2001-01-01")) == (
        ["sample/book"],
        [],
    )
    reply = valid(get("4.0/List-Contents?partitionspec=physics&meta-format=rfc1807"))
    assert reply.xpath("record/r:rfc1807/r:id/text()", namespaces=RFC) == ["sample//book"]
    assert reply.xpath("//r:title/text()", namespaces=RFC) == ["Tides <&> pools"]


def test_a_record_is_sent_as_oams(get, book):
    (oams,) = valid(get("1.0/Disseminate/sample/book/%23oams/xml"))
    added = book.current.created_at.date().isoformat()
    assert [(etree.QName(e).localname, e.text or e.get("date")) for e in oams.iter()][1:] == [
        ("title", "Tides <&> pools"),
        ("accession", added),
        ("displayId", "http://testserver/documents/sample/book/"),
        ("fullId", "sample/book"),
        ("author", None),
        ("name", "Ana Sample"),
        ("organization", "Sample Institute"),
        ("abstract", "On shores."),
        ("subject", "coasts"),
        ("discovery", "1994-06-24"),
    ]
    part = valid(get("1.0/Disseminate/sample/book/book%23oams/xml?chapter=3"))
    assert part.xpath("//o:title/text()", namespaces=OAMS) == ["The third"]


@pytest.mark.parametrize("name", ["oams", "rfc1807"])
def test_a_record_that_was_sent_can_be_submitted(get, post, book, name):
    (sent,) = valid(get(f"1.0/Disseminate/sample/book/%23{name}/xml"))
    valid(post("Submit?id=again", **mixed(("m.xml", "text/xml", etree.tostring(sent)))))
    again = Document.objects.get(key="sample/again").current.record
    for field in ("titles", "abstracts", "subjects", "issued"):
        assert getattr(again, field) == getattr(PAPER, field)
    assert str(again.creators[0]) == "Ana Sample"


def test_structure_and_formats_say_what_can_be_asked_for(get, book):
    reply = valid(get("2.0/Structure/sample/book?version=1"))
    assert {"oams", "rfc1807", "dc"} <= {each.tag for each in reply.find("meta-formats")}
    assert dict(reply[1].attrib) == {"id": "book", "divs": "pageimage", "min": "1", "max": "5"}
    pages = reply.xpath("view/div[@id='section1']/div[@id='chapter3']/pageimage/@id")
    assert pages == ["3", "4", "5"]
    assert [e.tag for e in valid(get("2.0/Structure/sample/book?view=%23"))] == ["meta-formats"]
    assert [e.tag for e in valid(get("2.0/Structure/sample/book?view=book"))] == ["view"]
    whole, scans = valid(get("4.0/Formats/sample/book?part=book")).find("formats")
    assert (scans.tag, dict(scans.attrib)) == ("gif", {"name": "image/gif"})
    assert (whole.get("name"), whole.get("size")) == ("application/postscript", "4")
    assert whole.get("URL") == "http://testserver/documents/sample/book/a.ps"


@pytest.mark.parametrize(
    ("path", "content"),
    [
        ("postscript", b"%!PS"),
        ("ps", b"%!PS"),
        ("application%2Fpostscript", b"%!PS"),
        ("gif?pageimage=3", b"GIF89a page 3"),
        ("gif?div=chapter3&pageimage=4", b"GIF89a page 4"),
    ],
)
def test_a_file_is_sent_by_its_type(get, book, path, content):
    assert body(get(f"1.0/Disseminate/sample/book/book/{path}")) == content


def test_a_chapter_is_sent_bound_and_compressed(get, book):
    reply = get("1.0/Disseminate/sample/book/book/gif?chapter=3&section=1&binder=tar&encoding=gzip")
    assert (reply["Content-Type"], reply["Content-Encoding"]) == ("application/tar", "gzip")
    with tarfile.open(fileobj=io.BytesIO(gzip.decompress(body(reply)))) as bound:
        assert bound.getnames() == ["3.gif", "4.gif", "5.gif"]


def test_the_pages_of_a_pdf_are_sent_as_images(get):
    publish(name="a", files={"a.pdf": pdf_with("One", "Two")})
    assert get("1.0/Disseminate/sample/a/body/jpeg?pageimage=2").status_code == 503
    actions.convert_due()
    assert valid(get("2.0/Structure/sample/a?view=body"))[0].get("max") == "2"
    assert body(get("1.0/Disseminate/sample/a/body/jpeg?pageimage=2")).startswith(b"\xff\xd8")


@pytest.mark.parametrize(
    ("path", "status", "cause"),
    [
        ("1.0/Disseminate/sample/book/book/gif", 400, "several pages"),
        ("1.0/Disseminate/sample/book/book/gif?chapter=3&pageimage=1", 404, "pages 3 to 5"),
        ("1.0/Disseminate/sample/book/book/gif?chapter=9", 404, "no div chapter=9"),
        ("1.0/Disseminate/sample/book/book/ps?verison=1", 400, "no argument 'verison'"),
        ("1.0/Disseminate/sample/book/book/tiff", 415, "no format 'tiff'"),
        ("1.0/Disseminate/sample/book/book/ps?pageimage=1", 415, "no pages as 'ps'"),
        ("1.0/Disseminate/sample/book/book/ps?binder=zip", 415, "no binder 'zip'"),
        ("1.0/Disseminate/sample/book/%23none/xml", 415, "no meta-format 'none'"),
        ("1.0/Disseminate/sample/book/%23oams/pdf", 415, "as xml"),
        ("1.0/Disseminate/sample/book/book", 400, "'content-type' is missing"),
        ("2.0/Structure/sample/book?content-type=tiff", 415, "No view"),
        ("2.0/Structure/sample/none", 404, "sample/none"),
        ("4.0/List-Contents?meta-format=none", 400, "no meta-format"),
        ("5.0/List-Contents", 501, "It has 4.0"),
        ("1.0/Shred", 501, "/Dienst/Repository/2.0/List-Verbs"),
        ("1.0/Withdraw/sample/book", 401, "needs credentials"),
    ],
)
def test_a_refusal_has_the_protocols_status_and_names_its_cause(get, book, path, status, cause):
    reply = get(path)
    assert (reply.status_code, cause in reply.reason_phrase) == (status, True), reply.text


def test_a_document_is_submitted_revised_and_withdrawn(get, post, book):
    files = {"a.txt": b"First"}
    reply = valid(post("Submit?id=sample/970101&partitionspec=physics;hep", **package(files=files)))
    assert reply.xpath("handle/text() | //partition/@name") == ["sample/970101", "physics", "hep"]
    reply = valid(
        post("New-Version/sample/970101?description=fixed", **package(files={"a.txt": b"Second"}))
    )
    assert reply.xpath("version/@id | version/comment/text()") == ["2", "fixed"]
    url = "1.0/Disseminate/sample/970101/body/text%2Fplain"
    assert (body(get(url)), body(get(f"{url}?version=1"))) == (b"Second", b"First")
    assert post("Withdraw/sample/970101", user("sample-patron")).status_code == 401
    assert post("Submit?id=sample/x&authority=other", **package()).status_code == 400
    assert valid(post("Withdraw/sample/970101?&reason=Wrong")).findtext("handle") == "sample/970101"
    assert (get(url).status_code, get(f"{url}?version=1").status_code) == (404, 404)
