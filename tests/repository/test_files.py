import errno
import hashlib
import io
import os
from pathlib import Path

import pytest
from django.core.files.storage import default_storage

from apps.core.errors import Invalid
from apps.registry.actors import SYSTEM
from apps.repository import actions
from apps.repository.files import store, text
from apps.repository.models import FileText, StoredFile
from tests.support.samples import pdf_with
from tests.support.shared import shared_file
from tests.support.shelves import upload

pytestmark = pytest.mark.django_db


def text_of(filename, content):
    stored = upload(filename, content)
    actions.extract_pending_texts()
    return FileText.objects.get(pk=stored.sha256)


def test_a_file_is_stored_once_under_its_digest():
    first, second = upload("a.bin", b"same"), upload("b.bin", b"same")
    assert first.sha256 == second.sha256 == hashlib.sha256(b"same").hexdigest()
    assert StoredFile.objects.get().size == 4
    assert Path(default_storage.path(store.storage_name(first.sha256))).read_bytes() == b"same"


def test_a_file_and_its_folders_are_on_disk_before_its_row_exists(monkeypatch):
    synced = []

    def fsync(descriptor):
        assert not StoredFile.objects.exists()
        synced.append(os.fstat(descriptor).st_ino)

    monkeypatch.setattr(os, "fsync", fsync)
    path = Path(default_storage.path(store.storage_name(upload("a.bin", b"durable").sha256)))
    assert synced == [each.stat().st_ino for each in (path, *path.parents[:3])]


def test_a_full_disk_is_reported_and_leaves_nothing_behind(monkeypatch):
    def fsync(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(Invalid, match="No space left"):
        upload("a.bin", b"too much")
    assert not StoredFile.objects.exists()
    assert not list(Path(default_storage.location).glob(".incoming-*"))


def test_a_file_is_never_read_whole():
    class Watched(io.BytesIO):
        def read(self, size=-1):
            assert 0 < size <= store.CHUNK_BYTES
            return super().read(size)

    assert actions.store_file(SYSTEM, Watched(bytes(3_000_000)), "a.bin").size == 3_000_000


@pytest.mark.parametrize(
    ("given", "kept"),
    [("../../etc/passwd", "passwd"), ("C:\\x\\a.pdf", "a.pdf"), ("..", "file"), ("a\r\nb", "a b")],
)
def test_a_filename_is_one_harmless_segment(given, kept):
    assert upload(given, b"x").filename == kept


def test_every_page_of_a_pdf_is_read_whatever_the_file_is_called():
    assert text_of("scan", pdf_with("first page", "last page")).text == "first page last page"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_plain_text_is_read_in_the_usual_encodings(encoding):
    assert text_of("a.txt", "Cafés\r\nof Zürich".encode(encoding)).text == "Cafés of Zürich"


def test_a_broken_pdf_is_kept_and_the_reason_recorded():
    found = text_of("broken.pdf", b"%PDF-1.4 and then nothing")
    assert (found.state, found.text) == ("failed", "")
    assert "format error" in found.problem


def test_a_pdf_that_takes_too_long_is_given_up(monkeypatch):
    monkeypatch.setattr(text, "TIMEOUT_SECONDS", 0.001)
    assert "took over" in text_of("a.pdf", pdf_with("slow")).problem


def test_a_file_that_cannot_be_opened_holds_up_no_other():
    missing, present = upload("a.txt", b"gone"), upload("b.txt", b"still here")
    default_storage.delete(store.storage_name(missing.sha256))
    actions.extract_pending_texts()
    states = dict(FileText.objects.values_list("pk", "state"))
    assert states == {missing.sha256: "pending", present.sha256: "read"}


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("acl-P14-1059", "Callison-Burch"),
        ("bmc-ligatures", "significant"),
        ("german-maths-geotopo", "Räume"),
        ("russian-synopsis-template", "диссертации"),
    ],
)
def test_real_papers_are_read(name, words):
    found = text_of("a.pdf", shared_file(f"pdf/{name}.pdf").read_bytes())
    assert words in found.text
    assert "ﬁ" not in found.text
