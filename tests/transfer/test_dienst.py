import pytest

from apps.metadata.dates import Date
from apps.metadata.record import Name
from apps.repository.models import Document
from tests.support.olp import basic, valid
from tests.support.shelves import body, user

BIB = """BIB-VERSION:: CS-TR-v2.1
         ID:: cnr.iei//TR-1
      TITLE:: Cafés and
              their pumps
     AUTHOR:: Sample, Ana
CORP-AUTHOR:: Rivers Board
       DATE:: March 1997
       TYPE:: Technical Report
   ABSTRACT:: One
 paragraph.

 Another.
        END:: cnr.iei//TR-1
"""


@pytest.fixture
def update(client, db, settings, tmp_path):
    settings.DIENST_FOLDER = tmp_path / "dienst"
    headers = basic(user("sample-admin", is_superuser=True).username)

    def update(files=None):
        for name, content in (files or {}).items():
            (settings.DIENST_FOLDER / name).parent.mkdir(parents=True, exist_ok=True)
            (settings.DIENST_FOLDER / name).write_bytes(content)
        return client.get("/OLP/Repository/1.0/UpdateRepository", headers=headers)

    return update


@pytest.mark.parametrize("encoding", ["utf-8", "latin-1", "utf-16"])
def test_a_dienst_tree_is_loaded_once(update, client, encoding):
    folder = "cnr.iei/cs/reports/TR-1"
    files = {
        f"{folder}/TR-1.bib": BIB.replace("\n", "\r\n").encode(encoding),
        f"{folder}/TR-1.ps": b"%!PS",
    }
    files |= {f"{folder}/scan/{n}.gif": b"page %d" % n for n in (1, 2, 10)}
    assert valid(update(files)).get("created") == "1"
    document = Document.objects.get()
    held = document.current.record
    assert (document.handle, document.sets.get().spec) == ("cnr.iei/TR-1", "cs:reports")
    assert (held.title, held.issued, held.type) == (
        "Cafés and their pumps",
        Date(1997, 3),
        "report",
    )
    assert held.creators == (Name("Sample", "Ana"), Name(organisation="Rivers Board"))
    assert held.abstracts[0].value == "One paragraph.\nAnother."
    assert (
        body(client.get("/OLP/Repository/1.0/Disseminate/cnr.iei/TR-1/body/scan(3)")) == b"page 10"
    )
    assert dict(valid(update()).attrib).items() >= {"created": "0", "unchanged": "1"}.items()


def test_a_broken_folder_is_reported_and_no_link_is_followed(update, settings, tmp_path):
    assert update().status_code == 400
    (tmp_path / "outside.txt").write_text("Not part of it")
    (settings.DIENST_FOLDER / "a/good").mkdir(parents=True)
    (settings.DIENST_FOLDER / "a/good/link.txt").symlink_to(tmp_path / "outside.txt")
    reply = valid(
        update({"a/good/good.bib": BIB.encode(), "a/bad/bad.bib": b"ID:: x", "a/bare/x.ps": b"x"})
    )
    assert [problem.text.split(":")[0] for problem in reply] == ["a/bad", "a/bare"]
    assert not Document.objects.get().current.views.exists()
