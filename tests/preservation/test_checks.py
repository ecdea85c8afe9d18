import os
import time
from pathlib import Path

import pytest
from django.core.files.storage import default_storage
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from apps.index.follower import OWN
from apps.preservation import files, indexes
from apps.preservation.models import Check
from apps.registry.models import User
from apps.repository import actions
from apps.repository.access import CLOSED
from apps.repository.files.store import storage_name
from apps.repository.models import Document
from opendlib.errors import StartupError
from opendlib.startup import migrate
from tests.support.pages import text_of
from tests.support.samples import pdf_with
from tests.support.shelves import letters, publish, upload, user, work

pytestmark = pytest.mark.django_db


def stored(content):
    return Path(default_storage.path(storage_name(upload("a", content).sha256)))


def test_each_librarian_is_told_once_of_their_own_damage_until_it_is_mended(desk):
    user("admin", is_superuser=True), user("theirs", "librarian", of="other")
    publish("Ours", name="a", files={"a.txt": b"Ours."})
    publish("Theirs", under="other", files={"b.txt": b"Theirs."})
    stored(b"Ours.").write_bytes(b"Oars.")
    stored(b"Theirs.").unlink()
    files.check_due(), files.check_due()
    told = dict(sent := letters())
    assert len(sent) == 3
    assert "sample/a v1 “Ours”, a.txt: It no longer matches" in told["sample-librarian"]
    assert ("Theirs" in told["sample-librarian"], "Theirs" in told["admin"]) == (False, True)
    assert "It is missing" in told["theirs"]
    assert "1 damaged file " in text_of(desk.get("/admin/"))
    assert "“Ours”" in text_of(desk.get("/admin/preservation/check/"))
    stored(b"Ours.")
    files.check_due()
    assert "damaged file" not in text_of(desk.get("/admin/"))


def test_damage_is_told_once_somebody_has_an_address(librarian):
    publish(files={"a.txt": b"Ours."})
    stored(b"Ours.").unlink()
    User.objects.update(email="")
    files.check_due()
    assert not files.tell_librarians()
    User.objects.update(email="sample@example.org")
    assert (files.tell_librarians(), len(letters())) == (True, 1)


@pytest.mark.parametrize("damage", [Path.unlink, lambda file: file.write_bytes(b"Ou")])
def test_no_door_sends_a_file_that_is_missing_or_cut_short(client, damage):
    publish(name="a", files={"a.pdf": (pdf := pdf_with("Ours."))})
    olp = "/OLP/Repository/1.0/Disseminate/sample/a/body/pdf"
    api = "/api/v1/documents/sample/a/versions/1/files/a.pdf"
    paths = ("/documents/sample/a/a.pdf", api, olp, f"{olp}?encoding=gzip", f"{olp}?binder=tar")
    assert [client.get(each).status_code for each in paths] == [200] * 5
    damage(stored(pdf))
    for each in map(client.get, paths):
        assert (each.status_code, "damaged or missing" in each.text) == (503, True)


def test_a_file_is_read_again_after_thirty_days_and_a_derived_one_names_its_document(librarian):
    publish("Soils", files={"a.pdf": pdf_with("Words.")})
    actions.convert_due()
    files.check_due()
    derived = Check.objects.filter(file__made_by__isnull=False).first()
    default_storage.delete(storage_name(derived.file_id))
    files.check_due()
    assert letters() == []
    Check.objects.update(at=timezone.now() - files.TRUSTED_FOR)
    files.check_due()
    assert "“Soils”, a.pdf (a derived copy): It is missing" in letters()[0][1]


def test_an_index_that_disagrees_is_found_out_and_rebuilt_but_lag_is_no_fault(engine, settings):
    lost, opened = publish(name="lost"), publish(name="opened")
    work()
    publish(name="new")
    assert list(indexes.faults_of(OWN)) == []
    OWN.engine.remove(f"repository.document.{lost.pk}")
    Document.objects.filter(pk=opened.pk).update(readers=list(CLOSED.readers))
    assert list(indexes.faults_of(OWN)) == [
        "The index lacks 1 document, such as: sample/lost",
        "The index has the wrong readers for 1 document, such as: sample/opened",
    ]
    indexes.check_due()
    os.utime(f"{settings.INDEX_FOLDER}.checked", (0, time.time() - 86_401))
    indexes.check_due()
    assert (list(indexes.faults_of(OWN)), OWN.engine.size()) == ([], 3)


def test_one_flipped_bit_in_the_index_is_noticed(settings):
    publish(), work()
    file = next(settings.INDEX_FOLDER.glob("*.pos"))
    file.write_bytes(bytes([file.read_bytes()[0] ^ 1]) + file.read_bytes()[1:])
    assert list(indexes.faults_of(OWN)) == [f"The index has damaged files: {file.name}."]


def test_a_database_that_a_newer_release_has_migrated_is_refused():
    MigrationRecorder(connection).record_applied("repository", "0999_future")
    with pytest.raises(StartupError, match=r"newer OpenDLib \(it has repository.0999_future\)"):
        migrate()
