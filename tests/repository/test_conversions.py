import datetime
import io
import shutil
import sys
from unittest import mock

import pypdfium2
import pytest
from django.utils import timezone
from PIL import Image

from apps.registry.actors import SYSTEM
from apps.repository import actions
from apps.repository.access import CLOSED, OPEN, Access
from apps.repository.drafts import Terms, view_of_file
from apps.repository.files.pdfs import proposed_record
from apps.repository.models import Conversion, StoredFile
from tests.index.asking import found
from tests.support.olp import valid
from tests.support.pages import page_of, submit, text_of
from tests.support.samples import pdf_with
from tests.support.shared import shared_file
from tests.support.shelves import body, publish, upload, user, work

pytestmark = pytest.mark.django_db
URL = "/OLP/Repository/1.0"
POSTSCRIPT = (
    b"%!PS\n/Helvetica findfont 14 scalefont setfont 72 700 moveto (kingfisher) show showpage"
)
LIST = "/admin/repository/conversion/"


def needs(program, package):
    return pytest.mark.skipif(
        not shutil.which(program), reason=f"the system package '{package}' is not installed"
    )


@pytest.fixture
def configure(settings, tmp_path):
    def configure(code=None, program=sys.executable, extra=""):
        settings.CONVERTERS_FILE = tmp_path / "converters.toml"
        command = f'["{program}", "-c", """{code}""", "{{input}}"]'
        settings.CONVERTERS_FILE.write_text(
            f'[loud]\nfrom = ["text/plain"]\nto = "text/plain"\ncommand = {command}\n{extra}'
        )

    return configure


def offered(client):
    return valid(client.get(f"{URL}/Manifestations/sample/a?view=body")).xpath(
        "//manifestation/@name"
    )


def convert():
    actions.convert_due()
    work()


def test_a_pdf_gets_text_page_images_and_a_thumbnail(client):
    stamp = publish(name="a", files={"a.pdf": pdf_with("one", "two")}).datestamp
    early = client.get(f"{URL}/Disseminate/sample/a/body/text")
    assert (early.status_code, early["Retry-After"]) == (503, "10")
    convert()
    assert offered(client) == ["pdf", "thumbnail", "text", "pageimage"]
    assert body(client.get(f"{URL}/Disseminate/sample/a/body/text")).split() == [b"one", b"two"]
    page = Image.open(io.BytesIO(body(client.get(f"{URL}/Disseminate/sample/a/body/pageimage(2)"))))
    assert (page.format, page.height) == ("JPEG", 1400)
    (thumbnail,) = page_of(client.get("/documents/sample/a/")).xpath(
        "//img[@class='thumbnail']/@src"
    )
    assert Image.open(io.BytesIO(body(client.get(thumbnail)))).height == 480
    assert (
        client.get("/oai?verb=ListIdentifiers&metadataPrefix=oai_dc").text.count(
            f"{stamp:%FT%TZ}</datestamp>"
        )
        == 1
    )


@needs("gs", "ghostscript")
def test_postscript_becomes_a_pdf_and_through_it_is_searched(client):
    publish(name="a", files={"a.ps": POSTSCRIPT})
    convert()
    assert offered(client) == ["postscript", "pdf", "thumbnail", "text", "pageimage"]
    assert body(client.get("/documents/sample/a/a.ps.pdf")).startswith(b"%PDF-")
    assert found("kingfisher") == ["a"]


@needs("tesseract", "tesseract-ocr")
@pytest.mark.parametrize("kind", ["pdf", "tiff"])
def test_a_scan_is_read_by_ocr(kind):
    scan = io.BytesIO()
    picture = pypdfium2.PdfDocument(pdf_with("The kingfisher dives for minnows"))[0].render(scale=3)
    picture.to_pil().convert("L").save(scan, kind, resolution=216)
    publish(name="a", files={f"a.{kind}": scan.getvalue()})
    work()
    assert found("minnows") == []
    convert()
    assert found("minnows") == ["a"]


@pytest.mark.parametrize(
    "terms", [Terms(CLOSED), Terms(OPEN, downloading=False), Terms(OPEN, transcoding=False)]
)
def test_derived_files_follow_their_file(client, terms):
    document = publish(name="a", files={"a.pdf": pdf_with("one")})
    convert()
    links = page_of(client.get("/documents/sample/a/")).xpath("//main//@*[contains(., 'a.pdf.')]")
    assert [client.head(link).status_code for link in links] == [200] * 4
    actions.change_terms(SYSTEM, document, document.current.views.get(), terms)
    assert b"a.pdf." not in client.get("/documents/sample/a/").content
    assert {client.head(link).status_code for link in links} <= {403, 404}
    assert client.get(f"{URL}/Disseminate/sample/a/body/thumbnail").status_code in (401, 404, 415)


def test_an_embargoed_pdf_has_no_thumbnail_or_citation_address_until_it_opens(client):
    embargo = Access(opens_on=datetime.date(2999, 1, 1))
    publish(name="a", files={"a.pdf": pdf_with("one")}, file_access=embargo)
    convert()

    def addresses():
        path = "//meta[@name='citation_pdf_url']/@content | //img[@class='thumbnail']/@src"
        return page_of(client.get("/documents/sample/a/")).xpath(path)

    assert addresses() == []
    with mock.patch("django.utils.timezone.localdate", return_value=embargo.opens_on):
        actions.lift_embargoes()
    assert [client.head(each)["Content-Type"] for each in addresses()] == [
        "application/pdf",
        "image/jpeg",
    ]


def test_no_copy_is_made_where_transcoding_is_forbidden():
    view = view_of_file(1, upload("a.pdf", pdf_with("heron")), OPEN)
    publish(name="a", views=(view.under(Terms(OPEN, transcoding=False)),))
    convert()
    assert (StoredFile.objects.count(), found("heron")) == (1, ["a"])


def test_a_converter_is_added_by_configuration(client, configure):
    configure("import sys; print(open(sys.argv[1]).read().upper())")
    publish(name="a", files={"a.txt": b"quiet"})
    convert()
    assert body(client.get(f"{URL}/Disseminate/sample/a/body/loud")) == b"QUIET\n"


@pytest.mark.parametrize(
    ("code", "limit", "problem"),
    [
        ("import time; time.sleep(600)", "seconds = 0.3", "took over 0.3 seconds"),
        ("bytearray(900_000_000)", "megabytes = 300", "MemoryError"),
        ("import os; os.abort()", "", "ended with status"),
        ("import os; exit(str(os.environ.get('OPENDLIB_DATA')))", "", "None"),
    ],
)
def test_a_converter_runs_under_limits_and_without_the_librarys_secrets(
    configure, code, limit, problem
):
    configure(code, extra=limit)
    publish(files={"a.txt": b"x"})
    convert()
    assert problem in Conversion.objects.get().problem


def test_a_failure_is_tried_three_times_shown_to_its_librarian_and_can_be_tried_again(
    desk, configure
):
    configure("exit('Cannot read it')")
    assert publish(files={"notes.txt": b"x"}).is_public
    states = []
    for _ in range(4):
        convert()
        states.append(Conversion.objects.values_list("state", "attempts").get())
        Conversion.objects.update(due_at=timezone.now() - datetime.timedelta(seconds=1))
    assert states == [("waiting", 1), ("waiting", 2), ("failed", 3), ("failed", 3)]
    assert "1 conversions not done" in text_of(desk.get("/admin/"))
    page = desk.get(LIST)
    assert "Cannot read it" in text_of(page)
    submit(desk, page, action="try_again", _selected_action=Conversion.objects.get().pk)
    assert Conversion.objects.values_list("state", "attempts").get() == ("waiting", 0)
    desk.force_login(user("sample-other", "librarian", of="other"))
    assert "notes.txt" not in text_of(desk.get(LIST))


def test_a_missing_program_is_named_and_the_work_is_done_once_it_is_there(
    desk, configure, tmp_path
):
    configure("print(1)", program=tmp_path / "later")
    publish(files={"a.txt": b"x"})
    convert()
    assert "later is not installed" in text_of(desk.get(LIST))
    (tmp_path / "later").symlink_to(shutil.which("echo"))
    convert()
    assert Conversion.objects.get().state == "done"


def test_files_that_nothing_uses_are_swept_after_a_day():
    publish(files={"a.pdf": pdf_with("used")})
    convert()
    used = set(StoredFile.objects.all())
    upload("old.txt", b"orphan")
    StoredFile.objects.update(stored_at=timezone.now() - datetime.timedelta(days=2))
    fresh = upload("new.txt", b"about to be used")
    actions.sweep_unused_files()
    assert {each.pk for each in StoredFile.objects.all()} == {fresh.sha256, *(f.pk for f in used)}


@pytest.mark.parametrize(
    ("name", "title", "families"),
    [
        (
            "acl-P14-1059",
            "How to make words with vectors: Phrase generation in distributional semantics",
            ["Dinu", "Baroni"],
        ),
        (
            "peerj-cs-118",
            "VESPA: Very large-scale Evolutionary and Selective Pressure Analyses",
            ["Webb", "Walsh", "O’Connell"],
        ),
        ("jose-00013", "The Riffomonas Reproducible Research Tutorial Series", ["Schloss"]),
        ("scan-no-text-book-page", "", []),
        ("japanese-vertical", "", []),
    ],
)
def test_a_title_and_authors_are_proposed_from_a_real_first_page(name, title, families):
    proposal = proposed_record(upload("a.pdf", shared_file(f"pdf/{name}.pdf").read_bytes()))
    assert (proposal.title, [each.family for each in proposal.creators]) == (title, families)
