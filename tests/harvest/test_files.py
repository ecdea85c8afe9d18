"""Folders of record files, and static repositories."""

import os

import pytest

from apps.repository.models import Document
from tests.harvest.archive import Answer, dublin_core
from tests.harvest.steps import add, counts, found, harvest, problems, titles
from tests.oai.harvester import Harvester

pytestmark = pytest.mark.django_db
BOOK = "@book{%s, title={%s}}\n"


@pytest.fixture
def folder(tmp_path):
    (root := tmp_path / "records").mkdir()
    return root


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def handles():
    return dict(Document.objects.published().values_list("title", "handle"))


def test_a_file_that_breaks_in_its_first_record_keeps_them_all(folder):
    write(folder, {"one.bib": (whole := "".join(BOOK % (k, k) for k in "abc"))})
    harvest(source := add(folder))
    write(folder, {"one.bib": whole[:16]})
    assert (counts(harvest(source)), titles()) == ({"failed": 1}, ["a", "b", "c"])


def test_handles_last_as_a_file_grows_and_shrinks(folder):
    source = add(folder)
    for books in (
        {"k1": "One"},
        {"k2": "Two", "k1": "One"},
        {"k1": "Un", "k2": "Two"},
        {"k2": "B"},
    ):
        write(folder, {"one.bib": "".join(BOOK % each for each in books.items())})
        harvest(source)
        assert handles() == {title: f"far/{key}" for key, title in books.items()}


def test_a_record_without_an_id_keeps_its_handle_when_corrected_but_not_when_replaced(folder):
    source, seen = add(folder), []
    for first in ("Tidal polls", "Tidal pools", "Tidal pools", "Glaciers"):
        records = (f"TY  - JOUR\nTI  - {title}\nER  - \n" for title in (first, "Dunes"))
        write(folder, {"r.ris": "".join(records)})
        harvest(source)
        seen.append(handles()[first])
    assert seen == ["far/r-1", "far/r-1", "far/r-1", "far/r-1-2"]


def test_a_folder_that_is_suddenly_empty_keeps_its_records(folder):
    write(folder, {"one.bib": BOOK % ("a", "A") + BOOK % ("b", "B")})
    harvest(source := add(folder))
    (folder / "one.bib").unlink()
    assert ("no longer lists 2 of its 2" in harvest(source).message, titles()) == (True, ["A", "B"])


def test_a_set_that_a_folder_or_static_repository_lacks_is_named(folder):
    write(folder, {"physics/a.bib": BOOK % ("a", "A"), "all.xml": static("a")})
    assert "no subfolder for the set 'pyhsics'" in harvest(add(folder, sets=["pyhsics"])).message
    assert "has no sets" in harvest(add(folder / "all.xml", "other", sets=["physics"])).message


def static(*names):
    def listed(prefix, content):
        records = "".join(
            f"<oai:record><oai:header><oai:identifier>oai:s.example:{name}</oai:identifier>"
            "<oai:datestamp>2020-01-01</oai:datestamp></oai:header>"
            f"<oai:metadata>{content(name)}</oai:metadata></oai:record>"
            for name in names
        )
        return f'<ListRecords metadataPrefix="{prefix}">{records}</ListRecords>'

    formats = "".join(
        f"<oai:metadataFormat><oai:metadataPrefix>{each}</oai:metadataPrefix></oai:metadataFormat>"
        for each in ("oai_rfc1807", "oai_dc")
    )
    return (
        '<Repository xmlns="http://www.openarchives.org/OAI/2.0/static-repository"'
        ' xmlns:oai="http://www.openarchives.org/OAI/2.0/">'
        "<Identify><oai:repositoryName>Sample File</oai:repositoryName></Identify>"
        f"<ListMetadataFormats>{formats}</ListMetadataFormats>"
        + listed("oai_rfc1807", lambda name: f"<rfc1807><title>Report {name}</title></rfc1807>")
        + listed("oai_dc", dublin_core)
        + "</Repository>"
    )


def test_subfolders_are_sets_and_a_link_puts_a_file_in_another(folder, client):
    files = {"a.xml": dublin_core("A"), "maps/old/b.xml": dublin_core("B"), "Études/x.pdf": "%PDF"}
    write(folder, files | {"c.bib": BOOK % ("k1", "C") + BOOK % ("k2", "D"), ".git/x.xml": "<"})
    (folder / "Études/b.xml").symlink_to("../maps/old/b.xml")
    assert counts(harvest(add(folder))) == {"created": 4}
    assert found() == ["far/a", "far/b", "far/k1", "far/k2"]
    assert found("set:far:maps") == ["far/b"]
    assert sorted(Document.objects.get(title="B").sets.values_list("title", flat=True)) == [
        "old",
        "Études",
    ]
    reply = Harvester(client).first_page()
    assert len(reply.all("//o:about")) == 4
    assert str(folder) not in "".join(reply.all("//text()")) + client.get("/documents/far/a/").text


def test_changes_in_a_folder_arrive_and_an_untouched_one_is_not_read(folder):
    write(folder, {"a.xml": dublin_core("A"), "b.xml": dublin_core("B")})
    write(folder, {"c.bib": BOOK % ("k1", "C") + BOOK % ("k2", "D")})
    harvest(source := add(folder))
    assert counts(harvest(source)) == {}
    write(folder, {"a.xml": dublin_core("New"), "c.bib": BOOK % ("k0", "E") + BOOK % ("k2", "D")})
    (folder / "b.xml").unlink()
    assert counts(harvest(source)) == {"created": 1, "updated": 1, "unchanged": 1, "deleted": 2}
    assert titles() == ["D", "E", "New"]


def test_a_file_that_breaks_or_a_folder_that_vanishes_deletes_nothing(folder):
    write(folder, {"a.xml": dublin_core("A"), "c.bib": BOOK % ("k1", "C") + BOOK % ("k2", "D")})
    write(folder, {"e.xml": dublin_core("E")})
    harvest(source := add(folder))
    write(folder, {"a.xml": dublin_core("A")[:-20], "c.bib": ""})
    assert counts(harvest(source)) == {"failed": 2, "unchanged": 1}
    assert problems(source)["c.bib"] == "The file is empty."
    folder.rename(folder.with_name("away"))
    assert "cannot be read: No such file" in harvest(source).message
    assert titles() == ["A", "C", "D", "E"]


def test_only_chosen_files_are_read_and_no_link_leads_outside(folder):
    write(
        folder,
        {"x/a.dc": dublin_core("A"), "y/b.dc": dublin_core("B"), "x/c.xml": dublin_core("C")},
    )
    write(folder.parent, {"private/d.dc": dublin_core("Private")})
    (folder / "x/d.dc").symlink_to(folder.parent / "private/d.dc")
    (folder / "x/more").symlink_to(folder.parent / "private")
    os.mkfifo(folder / "x/pipe.dc")
    (folder / "x" / os.fsdecode(b"caf\xe9.dc")).write_text(dublin_core("Café"))
    run = harvest(add(folder, files=r"\.dc$", sets=["x"]))
    assert titles() == ["A", "Café"]
    assert len(run.remarks) == 3


@pytest.mark.parametrize(("prefix", "title"), [("oai_dc", "a"), ("oai_rfc1807", "Report a")])
def test_a_static_repository_gives_its_list_in_the_chosen_format(folder, prefix, title):
    write(folder, {"all.xml": static("a", "b")})
    source = add(folder / "all.xml", prefix=prefix)
    assert counts(harvest(source)) == {"created": 2}
    assert (str(source), counts(harvest(source))) == ("Sample File", {})
    write(folder, {"all.xml": static("a")})
    assert (harvest(source).deleted, titles()) == (1, [title])


def test_a_static_repository_on_the_web_is_fetched_only_if_it_has_changed(archive):
    def serve(answer):
        archive.fixed = dict.fromkeys(["Identify", None], answer)

    serve(Answer(static("a", "b"), 200, {"ETag": '"1"'}))
    source = add(archive)
    assert counts(harvest(source)) == {"created": 2}
    serve(Answer("", 304))
    run = harvest(source)
    assert (run.state, run.requests, archive.headers["If-None-Match"]) == ("done", 1, '"1"')
    serve(static("b", "c")[:-30])
    assert ("cut short" in harvest(source).message, titles()) == (True, ["a", "b"])
    serve(static("b", "c"))
    assert counts(harvest(source)) == {"created": 1, "unchanged": 1, "deleted": 1}


def test_a_static_repository_names_the_formats_that_it_has(folder):
    write(folder, {"all.xml": static("a"), "other.xml": "Private words"})
    message = harvest(add(folder / "all.xml", prefix="mods")).message
    assert message == "The source has no format 'mods'. It offers: oai_rfc1807, oai_dc."
    message = harvest(add(folder / "other.xml", "other")).message
    assert "not a whole static repository" in message
    assert "Private" not in message
