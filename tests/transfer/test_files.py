import datetime
import zipfile

import pytest
from django.conf import settings

from apps.metadata import packing
from apps.registry.actors import SYSTEM
from apps.repository import actions
from apps.repository.access import CLOSED, MEMBERS, OPEN, Access
from apps.repository.drafts import Terms
from apps.repository.models import Document, Manifestation, StoredFile, View
from tests.index.asking import found
from tests.support.shared import shared_file
from tests.support.shelves import body, work
from tests.transfer.results import counts, files_of, said, shelf, zipped

EMBARGO = Access((), datetime.date(2999, 1, 2))
UPLOAD = {
    "list.csv": "id,Title,File\na,Soil,files/a.txt; B.TXT\nb,Rain,https://h.example/r%20s.pdf\n",
    "files/a.txt": "A kingfisher.",
    "b.txt": "A heron.",
}


def item(title, contents, values=""):
    record = f'<dublin_core><dcvalue element="title">{title}</dcvalue>{values}</dublin_core>'
    return {f"{title}/dublin_core.xml": record, f"{title}/contents": contents}


@pytest.mark.parametrize("is_zip", [False, True])
def test_files_in_the_folder_or_zip_are_attached_and_addresses_stay_outside(
    importing, client, is_zip
):
    litter = {"__MACOSX/._list.csv": "\0", ".DS_Store": "\0"}
    arguments = ({"a.zip": zipped(UPLOAD | litter)},) if is_zip else (UPLOAD | litter,)
    report = importing(*arguments, only="a.zip" if is_zip else "")
    assert (counts(report), report["problems"]) == ({"created": 2}, [])
    assert body(client.get("/documents/library/a/a.txt")) == b"A kingfisher."
    outside = Manifestation.objects.exclude(uri="").get()
    assert (outside.uri, outside.content_type) == ("https://h.example/r%20s.pdf", "application/pdf")
    work()
    assert found("heron") == ["a"]
    assert counts(importing(*arguments, "--update", only="a.zip" if is_zip else "")) == {
        "unchanged": 2
    }


@pytest.mark.parametrize("only", ["", "list.csv"])
@pytest.mark.parametrize(
    "name",
    [
        "../secret.txt",
        "{top}/secret.txt",
        "file://{top}/secret.txt",
        "link.txt",
        "up/secret.txt",
        ".hidden",
    ],
)
def test_no_file_outside_the_upload_is_attached(importing, tmp_path, name, only):
    (tmp_path / "secret.txt").write_text("secret")
    (tmp_path / "upload").mkdir()
    (tmp_path / "upload/link.txt").symlink_to(tmp_path / "secret.txt")
    (tmp_path / "upload/up").symlink_to(tmp_path)
    table = f"Title,File\nA,{name.format(top=tmp_path)}\n"
    report = importing({"list.csv": table, ".hidden": "secret"}, only=only)
    assert "is not among those that came with it" in said(report)
    assert (counts(report), StoredFile.objects.count()) == ({"created": 1}, 0)


def test_the_librarys_own_data_is_not_attached_even_from_beside_it(
    importing, tmp_path, monkeypatch
):
    monkeypatch.setattr(
        settings, "DATA_FOLDER", type(settings.DATA_FOLDER)(tmp_path / "upload/data")
    )
    importing({"list.csv": "Title,File\nA,data/key\n", "data/key": "secret"})
    assert files_of("A") == {}


def test_a_path_on_another_machine_finds_its_file_only_if_that_is_plain(importing):
    table = "Title,File\nA,C:\\Zotero\\storage\\K1\\a.txt\nB,/home/x/storage/K9/b.txt\n"
    report = importing({"list.csv": table, "storage/K1/a.txt": "a", "storage/K2/b.txt": "b"})
    assert (files_of("A"), files_of("B")) == ({"a.txt": OPEN}, {})
    assert "so they were not used: storage/K2/b.txt" in said(report)


def test_an_attached_table_is_not_read_as_records(importing):
    importing({"a.csv": "Title,Year\nA row of data,2001\n", "z.csv": "Title,File\nData,a.csv\n"})
    assert list(shelf().values()) == ["Data"]


@pytest.mark.parametrize(
    ("heading", "value", "access"),
    [
        ("Embargo", "2999-01-02", EMBARGO),
        ("Embargo", "2001-01-02", OPEN),
        ("dc.date.available", "2999-01-02", EMBARGO),
        ("local.embargo.terms", "two years", CLOSED),
        ("Access", "registered users", MEMBERS),
        ("Access", "Campus", CLOSED),
        ("dc.rights", "info:eu-repo/semantics/restrictedAccess", CLOSED),
        ("dc.rights", "Access restricted", CLOSED),
        ("dc.rights", "Restricted to campus users only", CLOSED),
        ("dc.rights", "Acceso Restringido", CLOSED),
        ("dc.rights", "No access restrictions apply", OPEN),
        ("dc.rights", "Unrestricted use is permitted. Reproduction is restricted", OPEN),
        ("datacite.rights", "restricted", CLOSED),
        ("dc.date.available", "10000-01-01", CLOSED),
        ("Date available", "01/02/2999", CLOSED),
        ("Date available", "01/02/2001", OPEN),
        ("Release date", "2999-01-02", EMBARGO),
        ("Status", "Embargoed", CLOSED),
        ("Status", "Published", OPEN),
        ("Availability", "Campus only", CLOSED),
        ("Access condition", "by appointment", CLOSED),
    ],
)
def test_restrictions_carry_over_and_close_what_is_not_understood(
    importing, client, heading, value, access
):
    importing({"a.csv": f"id,Title,File,{heading}\na,A,a.txt,{value}\n", "a.txt": "words"})
    assert files_of("A") == {"a.txt": access}
    assert (client.get("/documents/library/a/a.txt").status_code == 200) == (access == OPEN)


@pytest.mark.parametrize(
    ("heading", "value", "is_public"),
    [
        ("public", "0", False),
        ("o:is_public", "false", False),
        ("Private", "yes", False),
        ("public", "1", True),
        ("Private", "no", True),
    ],
)
def test_a_record_that_its_source_hides_is_closed(importing, client, heading, value, is_public):
    report = importing({"a.csv": f"id,Title,{heading}\na,A,{value}\n"})
    assert (client.get("/documents/library/a/").status_code == 200) == is_public
    assert ("only librarians" in said(report)) != is_public


def test_a_restriction_whose_embargo_is_over_opens_the_file_with_a_warning(importing):
    report = importing(
        {"a.csv": "Title,File,Access,Embargo\nA,a.txt,restricted,2020\n", "a.txt": "x"}
    )
    assert (files_of("A"), "embargo ended on 2021-01-01" in said(report)) == ({"a.txt": OPEN}, True)


@pytest.mark.parametrize(
    "again", ["id,Title,File,Access\na,A,gone.txt,closed", "id,Title,Access\na,A,closed"]
)
def test_an_update_closes_a_file_that_is_not_sent_again(importing, again):
    importing({"a.csv": "id,Title,File,Access\na,A,a.txt,open\n", "a.txt": "words"})
    assert counts(importing({"b.csv": again}, "--update", only="b.csv")) == {"updated": 1}
    assert files_of("A") == {"a.txt": CLOSED}
    assert counts(importing({}, "--update", only="b.csv")) == {"unchanged": 1}


def test_dspace_items_bring_their_own_files_under_their_permissions(importing):
    contents = (
        "a.txt\tbundle:ORIGINAL\nb.txt\tpermissions:-r 'Staff'\nlicense.txt\tbundle:LICENSE\n"
    )
    files = item("One", contents) | {f"One/{n}.txt": n for n in ("a", "b", "license")}
    files |= item("Two", "../One/b.txt\nb.txt\n") | {"Three/dublin_core.xml": "<dublin_core><a>"}
    report = importing({"saf.zip": zipped(files)}, only="saf.zip")
    assert counts(report) == {"created": 2, "failed": 1}
    assert (files_of("One"), files_of("Two")) == ({"a.txt": OPEN, "b.txt": CLOSED}, {})
    assert "the group Staff" in said(report)
    assert "bundle LICENSE (1)" in said(report)


@pytest.mark.parametrize(
    ("name", "files"),
    [("brage-11", 1), ("brage-nve", 1), ("brage-macos.zip", 0), ("dspace-saf-bitstreams.zip", 1)],
)
def test_real_dspace_archives_import(importing, name, files):
    report = importing({}, only=shared_file(f"formats/dspace-saf/{name}"))
    assert (counts(report), View.objects.count()) == ({"created": 1}, files)


def test_an_update_replaces_a_file_in_a_new_version_and_drops_none(importing, client):
    importing(UPLOAD)
    changed = {"list.csv": "id,Title,File\na,Soil,files/a.txt\n", "files/a.txt": "A wren."}
    assert "--update" in said(importing(changed))
    assert counts(importing(changed, "--update")) == {"updated": 1}
    assert body(client.get("/documents/library/a/a.txt")) == b"A wren."
    assert body(client.get("/documents/library/a/a.txt?version=1")) == b"A kingfisher."
    assert files_of("Soil").keys() == {"a.txt", "b.txt"}


def test_an_update_follows_the_sources_access_and_spares_a_librarians(importing):
    table = "id,Title,File,Embargo,Notes\na,Soil,a.txt,{},{}\n"
    importing({"a.csv": table.format("", "x"), "a.txt": "a"})
    importing({"a.csv": table.format("2999-01-02", "x")}, "--update")
    assert files_of("Soil") == {"a.txt": EMBARGO}
    actions.change_terms(SYSTEM, Document.objects.get(), View.objects.get(), Terms(CLOSED))
    importing({"a.csv": table.format("2999-01-02", "y"), "a.txt": "a new text"}, "--update")
    assert {view.access for view in View.objects.all()} == {CLOSED}


def test_a_dry_run_stores_no_file(importing):
    assert counts(importing(UPLOAD, "--dry-run")) == {"created": 2}
    assert not StoredFile.objects.exists()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped(UPLOAD)[:-30], "damaged or cut short"),
        (zipped({"a.pdf": "%PDF-"}), "no file of records, only: a.pdf"),
        (zipped({"inner.zip": zipped(UPLOAD)}), "no file of records, only: inner.zip"),
        (zipped({"a.csv": b"0" * 5_000_000}), "200 times its size"),
        (zipped({}), "It is empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_zip_that_cannot_be_used_is_refused_with_the_cause(
    importing, monkeypatch, content, cause
):
    monkeypatch.setattr(packing, "ALWAYS_ALLOWED", 1_000_000)
    report = importing({"a.zip": content}, only="a.zip")
    assert counts(report) == {"failed": 1}
    assert cause in said(report)


def test_a_damaged_attachment_is_named_and_its_record_goes_in(importing, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.csv", "Title,File\nA,a.pdf\n")
        archive.writestr("a.pdf", "%PDF- whole words")
    damaged = (tmp_path / "a.zip").read_bytes().replace(b"whole", b"wrong")
    report = importing({"a.zip": damaged}, only="a.zip")
    assert (counts(report), files_of("A")) == ({"created": 1}, {})
    assert "'a.pdf' is damaged" in said(report)
