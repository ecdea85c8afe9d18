import io

import pytest
from django.core.management import CommandError, call_command

from apps.core.errors import NotAllowed
from apps.registry.actors import SYSTEM
from apps.registry.models import Authority
from apps.repository import actions
from apps.repository.models import Change, Document, Original, Set
from apps.transfer import actions as transfer
from apps.transfer.models import Run
from tests.index.asking import found
from tests.support.samples import csl_lines, numbered_items
from tests.support.shelves import actor, record
from tests.transfer.results import counts, said, shelf

pytestmark = pytest.mark.django_db
SMITH = {"author": [{"family": "Smith"}], "issued": {"date-parts": [[2020]]}}
SOIL = {"id": "smith2020", "title": "Soil", "container-title": "Earth", "page": "1-9", **SMITH}
RAIN = {"id": "smith2020", "title": "Rain", "container-title": "Sky", "page": "5-7", **SMITH}


@pytest.fixture
def run(importing):
    def run(items, *options):
        content = items if isinstance(items, bytes) else csl_lines(items)
        return importing({"records.jsonl": content}, *options, only="records.jsonl")

    return run


def test_records_are_published_searchable_and_kept_as_they_came(run):
    report = run([SOIL], "--authority", "CNR.IEI", "--set", "Études rurales 50%")
    assert report == {
        "created": 1,
        "updated": 0,
        "unchanged": 0,
        "deleted": 0,
        "failed": 0,
        "problems": [],
    }
    assert shelf() == {"CNR.IEI/smith2020": "Soil"}
    assert Document.objects.get().sets.get().title == "Études rurales 50%"
    assert bytes(Original.objects.get().content) == csl_lines([SOIL]).strip()
    assert found("soil") == ["smith2020"]


def test_a_bad_record_is_reported_by_position_and_the_rest_go_in(run):
    report = run(b'{"title": "One"}\n\n{"title": \n{"title": "Three"}\n{"id": "x"}')
    assert counts(report) == {"created": 2, "failed": 2}
    assert [(p["position"], p["line"], p["id"]) for p in report["problems"]] == [
        (2, 3, ""),
        (4, 5, "x"),
    ]


@pytest.mark.parametrize("options", [(), ("--update",)])
def test_the_same_file_again_adds_and_changes_nothing(run, options):
    items = [SOIL, RAIN, {"title": "No id"}, {"id": "a b/c", "title": "Odd id"}, SOIL]
    assert counts(run(items, *options)) == {"created": 4, "unchanged": 1}
    changes = Change.objects.count()
    assert counts(run(items[::-1], *options)) == {"unchanged": 5}
    assert Change.objects.count() == changes


@pytest.mark.parametrize("options", [(), ("--update",)])
def test_two_works_with_one_key_are_two_documents_even_from_two_files(run, options):
    run([SOIL])
    report = run([RAIN], *options)
    assert shelf() == {"library/smith2020": "Soil", "library/smith2020-2": "Rain"}
    assert "library/smith2020-2" in report["problems"][0]["message"]


@pytest.mark.parametrize(
    "change", [{"abstract": "New"}, {"page": "1-10"}, {"author": [{"family": "Smyth"}]}]
)
def test_a_changed_record_is_left_alone_without_update(run, change):
    run([SOIL])
    report = run([SOIL | change])
    assert counts(report) == {"unchanged": 1}
    assert "--update" in report["problems"][0]["message"]


@pytest.mark.parametrize(
    "change", [{"title": "Wholly new"}, {"title": "Soil, revised", "page": "2", "abstract": "A"}]
)
def test_update_changes_what_differs_and_can_change_it_back(run, change):
    run([SOIL, {"id": "b", "title": "Other"}])
    report = run([SOIL | change, {"id": "b", "title": "Other"}], "--update")
    assert counts(report) == {"updated": 1, "unchanged": 1}
    assert shelf()["library/smith2020"] == change["title"]
    assert counts(run([SOIL], "--update")) == {"updated": 1}


def work(title, family=None, year=None):
    facts = {"author": [{"family": family}], "issued": year} if family else {}
    return {"id": "ITEM-1", "title": title, **facts}


@pytest.mark.parametrize("options", [(), ("--update",)])
@pytest.mark.parametrize(
    ("held", "other"),
    [
        (work("War", "Tolstoy", 1869), work("Software testing", "Myers", 1979)),
        (work("Soil erosion", "Otieno", 2019), work("Medieval French poetry")),
        (work("Introduction", "Smith", 2019), work("Introduction", "Jones", 2019)),
    ],
)
def test_an_unrelated_work_with_the_same_id_overwrites_nothing(run, held, other, options):
    run([held])
    assert counts(run([other], *options)) == {"created": 1}


def test_an_absurdly_long_identifier_stops_nothing(run):
    doi = "10.1000/" + "".join(str(hash((n, 1))) for n in range(400))
    assert counts(run([{"title": "Long", "DOI": doi}, SOIL])) == {"created": 2}


def test_update_adds_to_a_set(run):
    run([SOIL], "--set", "old")
    assert counts(run([SOIL], "--set", "new", "--update")) == {"updated": 1}
    assert [each.spec for each in Document.objects.get().sets.all()] == ["new", "old"]


def test_an_unchanged_file_does_not_undo_a_librarians_work(run):
    run([SOIL, {"id": "b", "title": "Other"}])
    actions.correct(SYSTEM, Document.objects.get(title="Soil"), record("Corrected"))
    actions.withdraw(SYSTEM, Document.objects.get(title="Other"), "Wrong")
    report = run([SOIL, {"id": "b", "title": "Other", "page": "1"}], "--update")
    assert counts(report) == {"unchanged": 2}
    assert [d.title for d in Document.objects.published()] == ["Corrected"]


def test_a_dry_run_reports_the_same_and_stores_nothing(run, monkeypatch):
    monkeypatch.setattr(transfer.importing, "BATCH_RECORDS", 2)
    items = [*numbered_items(3), *numbered_items(1), {"id": "x"}]
    rehearsal = run(items, "--dry-run", "--set", "maps")
    assert not any(model.objects.exists() for model in (Document, Authority, Set, Change))
    assert counts(rehearsal) == {"created": 3, "unchanged": 1, "failed": 1}
    assert rehearsal == run(items, "--set", "maps")


def test_a_missing_file_is_reported_and_the_next_is_read(tmp_path):
    (tmp_path / "b.json").write_bytes(csl_lines([SOIL]))
    out, err = io.StringIO(), io.StringIO()
    with pytest.raises(SystemExit):
        call_command("import", tmp_path / "a.json", tmp_path / "b.json", stdout=out, stderr=err)
    assert "a.json: error: The file cannot be read: No such file" in err.getvalue()
    assert out.getvalue() == "1 created, 0 updated, 0 unchanged, 1 failed.\n"


def test_an_illegal_authority_is_refused_before_anything_is_read(run):
    with pytest.raises(CommandError, match="only letters"):
        run([SOIL], "--authority", "a/b")


def test_only_an_authoritys_librarians_import_into_it():
    with pytest.raises(NotAllowed):
        transfer.Import(actor("sample-submitter", "submitter"), transfer.Options("sample"))


def test_two_works_with_one_citation_key_are_two_documents(importing):
    bib = "@book{a, title={Soil}, year=2001}\n@book{a, title={Rain}, year=2002}"
    assert counts(importing({"a.bib": bib})) == {"created": 2}
    assert counts(importing({"a.bib": bib}, "--update")) == {"unchanged": 2}
    assert shelf() == {"library/a": "Soil", "library/a-2": "Rain"}


def test_fields_that_were_not_used_and_repeated_rows_are_named(importing):
    report = importing({"a.csv": "Title,Shelf,Empty\nA,7,\nB,8,\nA,7,\n"})
    assert counts(report) == {"created": 2, "unchanged": 1}
    assert [(each["position"], each["message"][-21:]) for each in report["problems"]] == [
        (3, " was taken only once."),
        (None, "r records: Shelf (3)."),
    ]


def test_a_row_without_an_id_is_updated_by_its_citation_and_only_on_request(importing):
    table = "Title,Author,Year,Abstract\nSoil,Ana Sample,2001,{}\n"
    importing({"a.csv": table.format("Old")})
    assert counts(importing({"a.csv": table.format("New")}, "--update")) == {"updated": 1}
    assert Document.objects.get().current.record.abstracts[0].value == "New"
    assert counts(importing({"a.csv": table.format("Another photograph")})) == {"created": 1}


def test_a_column_can_be_mapped_on_the_command_line(importing):
    assert "'Nom', 'Par'" in said(importing({"a.csv": "Nom,Par\nA,B\n"}))
    assert counts(importing({}, "--column", "Nom=title")) == {"created": 1}


def test_a_record_that_its_source_deleted_is_withdrawn_only_by_an_update(importing):
    reply = (
        "<OAI-PMH><record><header{}><identifier>oai:a</identifier></header>{}</record></OAI-PMH>"
    )
    importing({"a.xml": reply.format("", "<metadata><dc><title>A</title></dc></metadata>")})
    gone = {"a.xml": reply.format(' status="deleted"', "")}
    assert "deleted it" in said(importing(gone))
    assert len(shelf()) == 1
    assert (counts(importing(gone, "--update")), shelf()) == ({"deleted": 1}, {})


def test_an_update_takes_the_same_queries_however_many_it_changes(
    run, django_assert_max_num_queries
):
    items = numbered_items(200)
    run(items)
    changed = [item | {"publisher": "New"} for item in items]
    with django_assert_max_num_queries(120):
        assert counts(run(changed, "--update", "--set", "maps")) == {"updated": 200}


@pytest.mark.parametrize("options", [(), ("--update",)])
@pytest.mark.parametrize(
    ("first", "second"),
    [
        (
            "title={Soil carbon}, year=2020, author={Smith, J}",
            "title={A history of jazz}, year=2020, author={Smith, J}",
        ),
        (
            "title={Annual report}, year=2019, volume=1",
            "title={Annual report}, year=2020, volume=2",
        ),
        (
            "title={Soils}, author={Smith, J}, doi={10.5555/b}",
            "title={Jazz}, author={Lee, K}, doi={10.5555/b}",
        ),
    ],
)
def test_a_citation_key_or_a_books_doi_does_not_make_two_works_one(
    importing, first, second, options
):
    for fields in (first, second):
        report = importing({"a.bib": f"@book{{smith2020, {fields}}}"}, *options)
        assert counts(report) == {"created": 1}


def test_an_update_says_so_when_it_replaces_a_title_by_an_unlike_one(importing):
    importing({"a.csv": "id,Title,Year\n1,Rivers,2000\n"})
    report = importing({"a.csv": "id,Title,Year\n1,Cookery,2000\n"}, "--update")
    assert "It replaced the title of library/1: Rivers" in said(report)


def test_an_import_that_finishes_an_interrupted_one_names_both_for_undoing(db, tmp_path, capsys):
    for rows in ("A", "A\nB"):
        Run.objects.update(state=Run.State.STOPPED)
        (tmp_path / "a.csv").write_text(f"Title\n{rows}\n")
        call_command("import", tmp_path / "a.csv")
    first, second = Run.objects.order_by("pk").values_list("pk", flat=True)
    assert f"undo-import {second}, and then {first}, which" in capsys.readouterr().err
