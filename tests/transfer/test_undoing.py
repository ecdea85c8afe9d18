import io

import pytest
from django.core.management import CommandError, call_command

from apps.registry.actors import SYSTEM
from apps.repository import actions
from apps.repository.access import OPEN
from apps.repository.models import Document, Original, StoredFile
from apps.transfer.actions import runs, undoing
from apps.transfer.models import Run
from tests.index.asking import found
from tests.oai.harvester import Harvester
from tests.support.shelves import body, publish, record
from tests.transfer.results import counts, files_of, shelf

TABLE = "id,Title,Year,File,Embargo\na,Soil,2001,a.txt,\nb,Rain,2002,,\n"


def undo(run=None):
    out, err = io.StringIO(), io.StringIO()
    call_command("undo-import", (run or Run.objects.latest("pk")).pk, stdout=out, stderr=err)
    return err.getvalue()


def test_an_undone_import_is_gone_everywhere_and_harvesters_are_told(
    importing, client, monkeypatch
):
    monkeypatch.setattr(undoing, "BATCH", 1)
    publish("Earlier", name="e")
    importing({"a.csv": TABLE, "a.txt": "words"}, "--set", "maps")
    assert undo() == ""
    assert (shelf(), found("soil")) == ({"sample/e": "Earlier"}, [])
    assert (StoredFile.objects.count(), Original.objects.count()) == (0, 0)
    assert client.get("/documents/library/a/").status_code == 410
    assert Harvester(client).first_page(set="maps").all("//o:header/@status") == ["deleted"] * 2
    with pytest.raises(CommandError, match="It is: Undone"):
        undo()


def test_imported_again_the_documents_have_their_handles_and_one_version(importing, client):
    importing({"a.csv": TABLE, "a.txt": "words"}, "--set", "maps")
    undo()
    assert counts(importing({"a.csv": TABLE.replace("Soil", "Earth")})) == {"created": 2}
    assert shelf() == {"library/a": "Earth", "library/b": "Rain"}
    document = Document.objects.get(title="Earth")
    assert (document.versions.count(), document.sets.count()) == (1, 0)
    assert body(client.get("/documents/library/a/a.txt")) == b"words"
    assert (found("earth"), Harvester(client).first_page().all("//@status")) == (["a"], [])
    undo()
    assert shelf() == {}


def test_a_document_that_was_edited_since_stays_and_is_named(importing):
    importing({"a.csv": TABLE, "a.txt": "words"})
    actions.correct(SYSTEM, Document.objects.get(title="Rain"), record("Rain, corrected"))
    assert "library/b: It was changed afterwards" in undo()
    assert shelf() == {"library/b": "Rain, corrected"}


def test_an_update_is_undone_and_then_the_import_before_it(importing, client):
    importing({"a.csv": TABLE, "a.txt": "words"})
    first = Run.objects.get()
    changed = TABLE.replace("Rain", "Rains").replace("a.txt,", "a.txt,2999") + "c,New,2003,,\n"
    files = {"a.csv": changed, "a.txt": "other words"}
    assert counts(importing(files, "--update", "--set", "maps")) == {"created": 1, "updated": 2}
    with pytest.raises(CommandError, match="Undo that first"):
        undo(first)
    assert undo() == ""
    assert shelf() == {"library/a": "Soil", "library/b": "Rain"}
    assert body(client.get("/documents/library/a/a.txt")) == b"words"
    assert (files_of("Soil"), Document.objects.published().filter(sets__spec="maps").count()) == (
        {"a.txt": OPEN},
        0,
    )
    assert counts(importing({"a.csv": TABLE, "a.txt": "words"}, "--update")) == {"unchanged": 2}
    assert (undo(first), shelf()) == ("", {})


def test_a_run_whose_process_died_is_marked_and_can_be_undone(importing):
    importing({"a.csv": TABLE})
    Run.objects.update(state=Run.State.RUNNING)
    runs.work()
    assert Run.objects.get().state == Run.State.STOPPED
    undo()
    assert shelf() == {}
