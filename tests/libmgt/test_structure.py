import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from hypothesis import given
from hypothesis import strategies as st

from apps.libmgt import actions, outline
from apps.libmgt.models import Request
from apps.registry.actors import SYSTEM
from apps.repository.access import CLOSED, MEMBERS, OPEN
from apps.repository.drafts import DraftView, walk
from tests.index.asking import found
from tests.libmgt.test_form import SEND, deposit
from tests.support.pages import follow, names, page_of, submit, text_of
from tests.support.samples import pdf_with
from tests.support.shelves import body, publish, work

ARRANGE = "Arrange files and parts"


@pytest.fixture
def editor(site):
    volume = SimpleUploadedFile("volume.pdf", pdf_with("heron", "egret", "stork"))
    return deposit(site, ARRANGE, files=volume, files__audience="librarians")


def add(site, page, link="Add a part", **fields):
    return submit(site, follow(site, page, link, -1), **{"part__audience": "public"} | fields)


def paths():
    return [";".join(path) for path, _ in outline.entries(Request.objects.get().draft.views)]


def test_open_chapters_are_cut_from_a_closed_volume_and_found_by_their_own_words(
    site, client, editor
):
    publish("Reprinted paper", name="paper", files={"p.txt": b"Reprint"})
    page = add(site, editor, title="Papers")
    assert "has neither parts" in text_of(page)
    page = add(
        site,
        page,
        "Add inside",
        title="On egrets",
        content="pages",
        pages="2",
        **names(("Ardea", "Ana")),
    )
    page = submit(
        site,
        site.get(f"/deposits/{Request.objects.get().pk}/structure/part?parent=part1"),
        content="reference",
        handle="http://testserver/documents/sample/paper/",
        part__audience="public",
    )
    page = add(site, page, title="Slides", content="outside", address="https://example.org/s.pdf")
    submit(site, follow(site, page, "Back to the deposit"), SEND)
    document = actions.approve(SYSTEM, Request.objects.get())
    work()
    name = document.handle.partition("/")[2]
    assert (found("egret"), found("ardea"), found("stork")) == ([name], [name], [])
    landing = client.get(document.get_absolute_url())
    assert "Papers On egrets pages 2–2 Ana Ardea PDF" in text_of(landing)
    chapter, reprint = page_of(landing).xpath("//*[@id='contents']//@href")
    assert body(client.get(chapter)).startswith(b"%PDF-")
    assert reprint == "/documents/sample/paper/?version=1"
    assert (
        body(client.get(f"/OLP/Repository/1.0/Disseminate/{document.handle}/part1;part2/txt"))
        == b"Reprint"
    )


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"content": "pages", "pages": "2-9"}, "It has pages 1 to 3"),
        ({"content": "pages", "pages": "two"}, "as 3 or 3-14"),
        ({"content": "reference", "handle": "sample/closed"}, "no document sample/closed"),
        ({"content": "outside", "address": "javascript:x"}, "valid URL"),
    ],
)
def test_a_part_that_cannot_be_made_says_why_and_keeps_the_form(site, editor, fields, message):
    publish(name="closed", files={"a.txt": b"x"}, access=CLOSED)
    page = add(site, editor, title="Typed", **fields)
    assert message in text_of(page)
    assert (page_of(page).get_element_by_id("id_title").value, paths()) == ("Typed", ["body"])


def test_parts_are_reordered_nested_and_removed(site, editor):
    pages = [SimpleUploadedFile(f"{n}.gif", b"%d" % n) for n in (10, 9)]
    page = add(site, editor, title="Plates", content="upload", files=pages)
    assert [each.filename for each in Request.objects.get().draft.uploads] == [
        "volume.pdf",
        "9.gif",
        "10.gif",
    ]
    for button, expected in (
        ("up part1", ["part1", "body"]),
        ("in body", ["part1", "part1;body"]),
        ("out part1;body", ["part1", "body"]),
        ("remove body", ["part1"]),
    ):
        stale, page = page, submit(site, page, button)
        assert paths() == expected
    assert "moved or removed" in text_of(submit(site, stale, "remove body"))


def test_a_structure_is_loaded_from_xml_and_a_wrong_one_changes_nothing(site, editor):
    xml = """<Structure version="1.0"><document handle="a/b" version="1">
      <view name="book" type="body">
        <manifestation name="pdf" content-type="application/pdf" filename="{}"/>
        <view name="one" type="body" min="1" max="2"/></view></document></Structure>"""

    def load(filename):
        return submit(
            site,
            editor,
            "Load",
            xml=SimpleUploadedFile("s.xml", xml.format(filename).encode("utf-16")),
        )

    assert "on line 3: no file 'other.pdf'" in text_of(load("other.pdf"))
    assert paths() == ["body"]
    assert "volume-1-2.pdf" in text_of(load("volume.pdf"))
    assert paths() == ["book", "book;one"]
    assert Request.objects.get().draft.views[0].access == CLOSED


def test_a_part_that_leaves_a_closed_whole_stays_closed():
    views = (
        DraftView(
            "whole", access=MEMBERS, downloading=False, parts=(DraftView("part", access=OPEN),)
        ),
    )
    _, part = outline.moved(views, ["whole", "part"], outline.Move.OUT)
    assert (part.access, part.downloading) == (MEMBERS, False)


@given(st.lists(st.tuples(st.integers(0, 4), st.sampled_from(outline.Move)), max_size=12))
def test_no_series_of_moves_loses_a_part_or_repeats_a_name(moves):
    leaves = tuple(DraftView("part1", display=title) for title in "bc")
    views = (
        DraftView("part1", display="a", parts=leaves[:1]),
        DraftView("part2", display="d", parts=leaves[1:]),
        DraftView("x", display="e"),
    )
    for place, move in moves:
        views = outline.moved(views, list(outline.entries(views))[place][0], move)
    assert sorted(view.display for view in walk(views)) == list("abcde")
    assert len({path for path, _ in outline.entries(views)}) == 5


def test_a_pdf_is_withheld_while_pages_cut_from_it_elsewhere_are_closed(site, client):
    volume = SimpleUploadedFile("volume.pdf", pdf_with("heron", "egret"))
    page = deposit(site, ARRANGE, files=volume)
    page = add(site, page, title="Egrets", content="pages", pages="2", part__audience="librarians")
    submit(site, follow(site, page, "Back to the deposit"), SEND)
    document = actions.approve(SYSTEM, Request.objects.get())
    work()
    assert client.get(f"{document.get_absolute_url()}volume.pdf").status_code == 403
    assert found("egret") == []


def test_parts_are_cut_again_when_their_pdf_is_replaced(site, editor):
    page = add(site, editor, "Add inside", title="Second", content="pages", pages="2")
    form = follow(site, page, "Back to the deposit")
    short = submit(site, form, "Save draft", files=SimpleUploadedFile("volume.pdf", pdf_with("a")))
    assert "It has pages 1 to 1" in text_of(short)
    submit(site, short, SEND, files=SimpleUploadedFile("volume.pdf", pdf_with("a", "curlew")))
    document = actions.approve(SYSTEM, Request.objects.get())
    work()
    part = document.current.views.get(display="Second").manifestations.get().items.get()
    assert part.file.text.text == "curlew"
