"""Backups of a library that is running, and what is refused."""

import shutil
import threading
from types import SimpleNamespace

import bagit
import pytest

from tests.support.libraries import Library
from tests.support.programs import Program

pytestmark = pytest.mark.drill


@pytest.fixture(scope="module")
def saved(templates, tmp_path_factory):
    """Backed up twice, the first time while deposits arrive and a file is erased."""
    folder = tmp_path_factory.mktemp("backups")
    with templates.empty(folder / "first").serving() as library:
        program, bag, is_done = Program(library), folder / "the bag", threading.Event()
        kept = program.deposit("Kept", {"a.txt": b"A kingfisher."})
        gone = program.deposit("Withdrawn", {"a.txt": b"A heron."})
        program("POST", f"documents/{gone}/withdraw", json={"reason": "Wrong."})

        def churn():
            while not is_done.is_set():
                here = f"deposits/{program('POST', 'deposits', json={}).json()['id']}"
                program("PUT", f"{here}/files/a.txt", content=here.encode())
                program("DELETE", here)

        (thread := threading.Thread(target=churn)).start()
        first = library.run("backup", bag)
        is_done.set(), thread.join()
        assert first.returncode == 0, first.stderr
        bagit.Bag(str(bag)).validate()
        program.deposit("Later", {"a.txt": b"A stork."})
        second = library.run("backup", bag)
        yield SimpleNamespace(
            library=library, program=program, bag=bag, kept=kept, said=second.stdout
        )


@pytest.fixture
def bag(saved, tmp_path):
    return shutil.copytree(saved.bag, tmp_path / "bag")


def test_a_second_backup_copies_only_what_is_new_and_is_a_valid_bag(saved):
    assert "3 files (1 new)" in saved.said
    bagit.Bag(str(saved.bag)).validate()


def test_the_restored_library_is_the_same_and_goes_on(saved, new_library, bag):
    (bag / "data" / "left by an interrupted backup.part").touch()
    assert "is restored" in new_library.run("restore", bag).stdout
    with new_library.serving():
        program = Program(new_library, saved.program.token)
        headers = program.harvest()[0]
        assert headers == saved.program.harvest()[0]
        assert sum('status="deleted"' in each for each in headers.values()) == 1
        assert new_library.search("kingfisher") == [saved.kept]
        assert new_library.get(f"/documents/{saved.kept}/a.txt").text == "A kingfisher."
        assert program.deposit("New", {"a.txt": b"New."}) not in headers
    keys = {(each.folder / "secret.key").read_text() for each in (new_library, saved.library)}
    assert len(keys) == 1


def a_file(bag):
    return next(bag.glob("data/files/*/*/*"))


def cut_manifest(bag):
    lines = (bag / "manifest-sha256.txt").read_text().splitlines(keepends=True)
    (bag / "manifest-sha256.txt").write_text("".join(lines[:1] + lines[2:]))


@pytest.mark.parametrize(
    "damage",
    [
        lambda bag: a_file(bag).write_bytes(a_file(bag).read_bytes().upper()),
        lambda bag: next(bag.glob("data/*/database.dump")).unlink(),
        cut_manifest,
    ],
)
def test_a_damaged_backup_is_refused_before_anything_is_made(new_library, bag, damage):
    damage(bag)
    refused = new_library.run("restore", bag)
    assert (refused.returncode, "damaged" in refused.stderr) == (1, True)
    assert not new_library.folder.exists()


def test_a_thorough_backup_mends_a_file_that_has_rotted_in_it(saved, bag):
    a_file(bag).write_bytes(a_file(bag).read_bytes().upper())
    assert "(1 new)" in saved.library.run("backup", bag, "--thorough").stdout
    bagit.Bag(str(bag)).validate()


def test_nothing_is_written_over(saved, library, bag, tmp_path):
    assert "is not empty" in saved.library.run("restore", bag).stderr
    assert "neither empty nor a backup" in saved.library.run("backup", tmp_path).stderr
    assert "backup of another library" in library.run("backup", bag).stderr
    bagit.Bag(str(bag)).validate()
    assert "inside the data folder" in library.run("backup", library.folder / "index/a").stderr
    assert "is a file" in library.run("backup", a_file(bag)).stderr


def test_damage_does_not_open_a_backup_to_another_library(saved, library, bag):
    cut_manifest(bag), (bag / "bag-info.txt").unlink()
    assert "backup of another library" in library.run("backup", bag).stderr
    assert saved.library.run("backup", bag).returncode == 0
    bagit.Bag(str(bag)).validate()
    next(bag.glob("data/*/library.json")).write_text("{")
    assert "no longer says whose" in library.run("backup", bag).stderr
    assert len(list(bag.glob("data/files/*/*/*"))) == 3


def test_a_copy_that_is_behind_cannot_replace_the_backup(saved, new_library, bag, tmp_path):
    assert new_library.run("restore", bag).returncode == 0
    assert new_library.run("backup", bag).returncode == 0
    (records := tmp_path / "a.json").write_text('[{"id": "a", "title": "Only in the copy"}]')
    assert new_library.run("import", records).returncode == 0
    assert new_library.run("backup", bag).returncode == 0
    assert "has changes that this library lacks" in saved.library.run("backup", bag).stderr


def test_a_library_that_is_not_there_is_not_made_anew(new_library, library, tmp_path):
    for command in (["verify"], ["backup", tmp_path / "bag"]):
        assert "There is no library in" in new_library.run(*command).stderr
    assert not new_library.folder.exists()
    shutil.rmtree(library.folder / "postgres")
    assert "postgres, is missing" in library.run("serve", "--port", 0).stderr
    (library.folder / "release").unlink()
    (library.folder / "files/ab/cd/abcd").mkdir(parents=True)
    assert "The database is empty" in library.run("serve", "--port", 0).stderr


def test_verify_names_the_document_and_mends_it_from_the_backup(saved):
    library = saved.library
    file = next(e for e in library.folder.glob("files/*/*/*") if b"kingfisher" in e.read_bytes())
    file.write_bytes(b"A kingfishar.")
    found = library.run("verify")
    assert found.returncode == 1
    assert f"{saved.kept} v1 “Kept”, a.txt: It no longer matches" in found.stdout
    assert "no backup in" in library.run("verify", "--mend-from", library.folder).stderr
    assert library.run("verify", "--mend-from", saved.bag).returncode == 0
    assert file.read_bytes() == b"A kingfisher."


def test_what_a_newer_release_or_another_postgresql_made_is_refused(tmp_path):
    def refusal(name, text):
        (folder := tmp_path / text).mkdir()
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
        return Library(folder).run("verify").stderr

    assert "last opened by OpenDLib 99.0" in refusal("release", "99.0")
    assert "`opendlib backup PATH` with the release that made it" in refusal(
        "postgres/PG_VERSION", "17"
    )
    assert "did not finish" in refusal("restore-unfinished", "x")
