import csv
import io
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import OperationalError

from apps.metadata.dates import Date
from apps.metadata.record import Name, Text
from apps.registry.actors import SYSTEM
from apps.repository import actions
from apps.repository.models import Document, StoredFile
from apps.transfer.actions import importing, runs
from apps.transfer.actions.batch import Batch
from apps.transfer.models import Run
from tests.support.pages import follow, page_of, submit, text_of
from tests.support.shelves import body, publish, record, user, work
from tests.transfer.results import files_of, shelf

IMPORT, EDIT = "/admin/transfer/run/add/", "/admin/transfer/run/edit/"
TABLE = "Nom,Author,Shelf\nSoil <b>,Ana Sample,7\n,=Nobody,8\n"


def upload(client, files, url=IMPORT, **more):
    sent = [SimpleUploadedFile(name, text.encode()) for name, text in files.items()]
    return client.post(url, {"files": sent, **more}, follow=True)


def finished(client, page):
    runs.work()
    return client.get(page.request["PATH_INFO"])


def test_a_librarian_maps_columns_previews_imports_reads_the_problems_and_undoes(desk):
    page = upload(desk, {"list.csv": TABLE})
    assert "No column is known to hold the title" in text_of(page)
    page = submit(desk, page, "preview", column0="title")
    assert "Soil <b> Sample, Ana" in text_of(page)
    assert "Shelf (1)" in text_of(page)
    assert not Document.objects.exists()
    page = submit(desk, page, "Import", set="Old maps")
    assert page_of(page).xpath("//progress")
    page = finished(desk, page)
    assert "added1" in text_of(page)
    assert (Document.objects.get().sets.get().title, StoredFile.objects.count()) == ("Old maps", 0)
    table = body(follow(desk, page, "Download all 2 as a table")).decode("utf-8-sig")
    assert list(csv.reader(io.StringIO(table)))[1] == [
        "error",
        "list.csv",
        "2",
        "3",
        "",
        "It has no title.",
    ]
    assert "Undone" in text_of(finished(desk, submit(desk, page, "undo")))
    assert shelf() == {}


def test_a_folders_files_are_found_by_their_paths(desk):
    files = {"list.csv": "Title,File\nA,in/a.txt\n", "a.txt": "words"}
    page = upload(desk, files, paths=json.dumps(["top/list.csv", "top/in/a.txt"]))
    assert "Attached" in text_of(page)
    finished(desk, submit(desk, page, "Import"))
    assert list(files_of("A")) == ["a.txt"]


def test_a_wrong_upload_says_why_and_can_be_discarded(desk):
    assert "is empty" in text_of(upload(desk, {"a.csv": ""}))
    page = upload(desk, {"a.pdf": "%PDF-1.4"})
    assert "is a PDF" in text_of(page)
    submit(desk, page, "discard")
    assert (Run.objects.count(), StoredFile.objects.count()) == (0, 0)


def test_an_import_that_was_interrupted_goes_on_and_counts_all_that_it_added(desk, monkeypatch):
    monkeypatch.setattr(importing, "BATCH_RECORDS", 1)
    take = Batch.take

    def failing(batch, waiting):
        if Document.objects.exists():
            raise OperationalError
        take(batch, waiting)

    page = submit(desk, upload(desk, {"a.csv": "Title\nA\nB\nC\n"}), "Import")
    monkeypatch.setattr(Batch, "take", failing)
    with pytest.raises(OperationalError):
        runs.work()
    monkeypatch.setattr(Batch, "take", take)
    assert "added3 changed0 unchanged0" in text_of(finished(desk, page))


def test_another_authoritys_librarian_neither_sees_nor_undoes_it(desk):
    page = finished(desk, submit(desk, upload(desk, {"a.csv": "Title\nA\n"}), "Import"))
    desk.force_login(user("sample-other", "librarian", of="other"))
    path = page.request["PATH_INFO"]
    assert desk.post(path, {"action": "undo"}).status_code == 404
    assert desk.get(path.replace("change/", "problems.csv")).status_code == 404
    desk.force_login(user("sample-author", "submitter"))
    assert "login" in upload(desk, {"a.csv": "Title\nA\n"}).request["PATH_INFO"]


RICH = record(
    "Soil",
    creators=(Name("Sample", "Ana", affiliations=("Rivers Institute",)),),
    issued=Date(2020, 5),
    pages="1-5",
    volume="07",
    notes=(Text("Un\nDeux", "fr"),),
)


@pytest.fixture
def exported(desk):
    publish(RICH, name="soil", sets=["earth"])
    publish("=Rain", name="rain", sets=["sky"])
    work()
    content = body(desk.get("/search?export=csv&sort=title")).decode("utf-8-sig")
    return {row["id"]: row for row in csv.DictReader(io.StringIO(content))}


def review(client, rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), delimiter=";")
    writer.writeheader()
    writer.writerows(rows)
    return upload(client, {"edited.csv": text.getvalue()}, EDIT)


def test_a_batch_edit_changes_only_the_cells_that_differ_and_can_be_undone(desk, exported):
    changes = {"Authors": "Sample, Ana; Other, Ben", "Publisher": "Press", "Sets": "sky"}
    page = review(desk, [exported["soil"] | changes, exported["rain"]])
    assert "1 document would change, and 1 would not" in text_of(page)
    assert page_of(page).xpath("//ins/text()") == list(changes.values())
    assert b"Sets,earth,sky" in body(follow(desk, page, "Download all the differences"))
    page = finished(desk, submit(desk, page, "start"))
    soil = Document.objects.get(title="Soil")
    assert soil.current.record.creators == (*RICH.creators, Name("Other", "Ben"))
    assert (soil.current.record.notes, soil.sets.get().spec) == (RICH.notes, "sky")
    finished(desk, submit(desk, page, "undo"))
    soil.refresh_from_db()
    assert (soil.current.record, soil.sets.get().spec) == (RICH, "earth")


@pytest.mark.parametrize(
    "rewritten",
    [
        {"Date": "May-20"},
        {"Date": "01/05/2020"},
        {"Pages": "05-Jan"},
        {"Volume": "7"},
        {"Notes": "Un\r\nDeux"},
    ],
)
def test_what_a_spreadsheet_rewrites_by_itself_is_no_change(desk, exported, rewritten):
    text = text_of(review(desk, [exported["soil"] | rewritten]))
    assert "0 documents would change, and 1 would not" in text
    assert ("1 cell looks rewritten" in text) == ("Notes" not in rewritten)


@pytest.mark.parametrize(
    "changed", [{"Date": "2020-06"}, {"Date": "June 2020"}, {"Pages": "5-1"}, {"Date": ""}]
)
def test_a_real_change_of_such_a_cell_is_one(desk, exported, changed):
    assert "1 document would change" in text_of(review(desk, [exported["soil"] | changed]))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"Title": ""}, "It has no title"),
        ({"Date": "03/04/1923"}, "which is the day"),
        ({"Type": "Thing"}, "'Thing' is not a type"),
        ({"Sets": "sea"}, "no set 'sea'"),
        ({"Handle": "other/a"}, "You manage no document"),
    ],
)
def test_a_wrong_row_is_refused_with_the_cause(desk, exported, change, cause):
    publish("Theirs", name="a", under="other")
    assert cause in text_of(review(desk, [exported["soil"] | change]))


def test_an_edit_made_after_the_export_is_never_overwritten(desk, exported):
    page = review(desk, [exported["soil"] | {"Publisher": "Press"}])
    actions.correct(SYSTEM, Document.objects.get(title="Soil"), record("Soil, corrected"))
    assert "changed after this row was exported" in text_of(
        finished(desk, submit(desk, page, "start"))
    )
    assert shelf()["sample/soil"] == "Soil, corrected"


def test_a_file_that_is_no_export_is_refused(desk):
    assert "needs the columns Handle and Revision" in text_of(
        upload(desk, {"a.csv": "Title\nA\n"}, EDIT)
    )


def test_ticked_documents_are_exported_from_the_desks_list(desk):
    chosen, _ = publish("Soil"), publish("Rain")
    data = {"action": "export_as_csv", "_selected_action": [chosen.pk]}
    content = body(desk.post("/admin/repository/document/", data))
    assert (b"Soil" in content, b"Rain" in content) == (True, False)
