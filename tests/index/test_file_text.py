"""Whatever is derived from a file follows the file."""

import datetime
from unittest import mock

import pytest
from msgspec import structs

from apps.index.queries import Facet, Search, search
from apps.registry.actors import STRANGER, SYSTEM
from apps.repository import actions
from apps.repository.access import CLOSED, MEMBERS, OPEN, Access
from apps.repository.drafts import DraftView, Terms, view_of_file
from tests.index.asking import found, shown
from tests.support.samples import pdf_with
from tests.support.shelves import actor, draft, publish, upload, work

pytestmark = pytest.mark.django_db
EMBARGO = Access(opens_on=datetime.date(2999, 1, 1))
PDF = pdf_with("The first page.", "A kingfisher on the last.")


def results(text, who=STRANGER):
    return search(who, Search(text, facets=(Facet.TYPE,), highlight=True))


def test_a_word_on_a_pdfs_last_page_is_found_and_quoted():
    publish(files={"a.pdf": PDF})
    work()
    (hit,) = results("kingfishers").hits
    assert hit.snippet_is_from_file
    assert shown(hit.snippet) == "The first page. A [kingfisher] on the last."


def test_an_embargoed_file_gives_no_hit_count_or_snippet_until_it_opens():
    publish("Kingfishers", name="a", files={"a.txt": b"kingfisher halcyon"}, file_access=EMBARGO)
    work()
    before = results("halcyon")
    assert (before.count, before.facets[Facet.TYPE]) == (0, [])
    assert results("kingfisher").hits[0].snippet == []
    assert results("halcyon", actor("sample-patron")).count == 0
    assert results("halcyon", actor("sample-librarian", "librarian")).hits[0].snippet
    with mock.patch("django.utils.timezone.localdate", return_value=EMBARGO.opens_on):
        actions.lift_embargoes()
    work()
    assert shown(results("halcyon").hits[0].snippet) == "kingfisher [halcyon]"


def test_an_open_file_beside_a_closed_one_is_still_searched():
    views = (
        view_of_file(1, upload("a.txt", b"heron"), OPEN),
        view_of_file(2, upload("b.txt", b"egret"), MEMBERS),
    )
    publish(name="a", views=views)
    work()
    assert (found("heron"), found("egret")) == (["a"], [])
    assert found("egret", actor("sample-patron")) == ["a"]


def test_a_part_is_as_closed_as_what_it_is_part_of():
    inner = view_of_file(1, upload("a.txt", b"egret"), OPEN)
    publish(views=(DraftView("outer", access=CLOSED, parts=(inner,)),))
    work()
    assert found("egret") == []


def test_a_file_that_may_not_be_downloaded_is_searched_but_not_quoted():
    view = view_of_file(1, upload("a.txt", b"heron"), OPEN)
    publish(views=(structs.replace(view, downloading=False),))
    work()
    (hit,) = results("heron").hits
    assert hit.snippet == []


def test_only_the_current_versions_files_are_searched():
    document = publish(name="a", files={"a.txt": b"heron"})
    actions.add_version(SYSTEM, document, draft(files={"a.txt": b"egret"}))
    work()
    assert (found("heron"), found("egret")) == ([], ["a"])


@pytest.mark.parametrize(
    "close",
    [
        lambda d: actions.change_access(SYSTEM, d, CLOSED),
        lambda d: actions.change_terms(SYSTEM, d, d.current.views.get(), Terms(CLOSED)),
        lambda d: actions.withdraw(SYSTEM, d, "Wrong"),
    ],
)
def test_what_is_closed_leaves_counts_and_facets_before_the_index_has_heard(close):
    document = publish(files={"a.txt": b"heron"})
    work()
    assert results("heron").count == 1
    close(document)
    for _ in ("stale", "current"):
        after = results("heron")
        assert (after.count, after.hits, after.facets[Facet.TYPE]) == (0, [], [])
        work()
