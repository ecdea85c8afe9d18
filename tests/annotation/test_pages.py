import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.annotation import actions
from apps.annotation.actions import limits
from apps.annotation.models import Annotation
from apps.annotation.notes import Pointer
from apps.registry.actors import SYSTEM
from apps.repository import actions as repository
from apps.repository.access import CLOSED
from apps.web.views import annotations as views
from tests.support.community import acting, note
from tests.support.pages import follow, page_of, submit, text_of
from tests.support.shelves import draft, publish

PAGE = "/documents/sample/herons/"


@pytest.fixture
def site(client, ana, paper):
    client.force_login(ana)
    return client


def test_a_reader_posts_on_a_page_of_a_part_and_edits_and_deletes_it(site):
    other = publish("On Egrets")
    fields = {
        "part": "body2",
        "page": "3",
        "quote": "they wade",
        "relation": "explains",
        "link": other.handle,
    }
    landing = submit(
        site, site.get(PAGE), "Post", text="<script>x</script>\nWhy?", kind="Question", **fields
    )
    shown = " ".join(page_of(landing).get_element_by_id("annotations").text_content().split())
    for words in (
        "Ana Sample Question",
        "b.txt · page 3",
        "they wade",
        "<script>x</script>",
        "Explains On Egrets",
    ):
        assert words in shown
    assert "Linked from On Herons" in text_of(site.get(other.get_absolute_url()))
    thread = submit(site, follow(site, landing, "Edit"), "Save", text="How?")
    assert all(words in text_of(thread) for words in ("edited", "How?", "they wade", "On Egrets"))
    assert "How?" not in text_of(submit(site, follow(site, thread, "Edit"), "Delete it for good"))


def test_a_refusal_keeps_what_was_typed(site, paper, ana, monkeypatch):
    refused = submit(site, site.get(PAGE), "Post", text="Long thoughts", link="nowhere")
    assert "'nowhere' is neither" in text_of(refused)
    monkeypatch.setitem(limits.MOST_WITHIN_SECONDS, 60, 1)
    note(ana, paper)
    throttled = submit(site, refused, "Post", link="")
    assert throttled.status_code == 429
    assert "Long thoughts" in page_of(throttled).get_element_by_id("id_text").text


def test_a_new_version_points_to_the_annotations_of_the_old(client, paper, ana):
    note(ana, paper, "On the first")
    repository.add_version(SYSTEM, paper, draft("On Herons"))
    assert "On the first" not in text_of(landing := client.get(PAGE))
    assert page_of(landing).xpath("//a[.='Annotations on version 1']/@href") == [
        "?version=1#annotations"
    ]
    assert "On the first" in text_of(client.get(f"{PAGE}?version=1"))


def test_its_author_is_not_shown_a_document_that_has_closed(site, paper, ana):
    made = note(ana, paper, "Mine")
    repository.change_access(SYSTEM, paper, CLOSED)
    for url in ("/annotations/?show=mine", made.get_absolute_url()):
        assert "Mine" in text_of(page := site.get(url))
        assert b"On Herons" not in page.content


def test_the_pages_cost_the_same_however_much_is_written(site, paper, ana, ben):
    def cost():
        linked = (Pointer("refers to", publish("Other").handle),)
        note(ana, note(ben, paper, part="body", links=linked), links=linked)
        with CaptureQueriesContext(connection) as queries:
            site.get(PAGE), site.get("/annotations/"), site.get("/annotations/?export=jsonld")
        return len(queries)

    cost()
    assert cost() == cost()


def test_a_report_reaches_the_desk_where_it_is_removed(site, paper, ben, librarian):
    note(ben, paper, "Buy pills")
    submit(site, follow(site, site.get(PAGE), "Report"), "Send the report", reason="Spam")
    site.force_login(librarian)
    queue = follow(site, site.get("/admin/"), "1 report of abuse")
    submit(site, follow(site, queue, "Buy pills"), "Remove it")
    assert "Buy pills" not in text_of(site.get(PAGE))


def test_they_export_as_web_annotations_page_by_page(client, paper, ana, ben, monkeypatch):
    monkeypatch.setattr(views, "EXPORT_SIZE", 1)
    first = note(ana, paper, "Why?", page=3, quote="they wade", subjects=("birds",))
    note(ben, first, "Because")
    note(ben, paper, "Private", audience=CLOSED)
    response = client.get("/annotations/", {"on": paper.handle, "export": "jsonld"})
    assert (
        response["Content-Type"]
        == 'application/ld+json; profile="http://www.w3.org/ns/anno.jsonld"'
    )
    whole = response.json()
    assert (whole["type"], whole["total"]) == ("AnnotationCollection", 2)
    (answer,), last = whole["first"]["items"], client.get(whole["first"]["next"]).json()
    (question,) = last["items"]
    assert "next" not in last
    assert (answer["motivation"], answer["target"]) == ("replying", question["id"])
    assert question["creator"] == {"type": "Person", "name": "Ana Sample"}
    assert [each["value"] for each in question["body"]] == ["Why?", "Comment", "birds"]
    assert question["target"] == {
        "type": "SpecificResource",
        "source": f"http://testserver{PAGE}?version=1",
        "selector": {
            "type": "FragmentSelector",
            "conformsTo": "http://tools.ietf.org/rfc/rfc3778",
            "value": "page=3",
            "refinedBy": {"type": "TextQuoteSelector", "exact": "they wade"},
        },
    }
    alone = client.get(question["id"], headers={"Accept": "application/ld+json"}).json()
    assert alone == {"@context": "http://www.w3.org/ns/anno.jsonld", **question}


@pytest.mark.parametrize(
    "query", ["q=%00", "q=%22(", "type=x", "before=x", "show=group:x", "before=9e99&export=1"]
)
def test_an_odd_address_is_no_fault(site, paper, ana, query):
    note(ana, paper)
    assert site.get(f"/annotations/?{query}").status_code == 200
    assert Annotation.objects.count() == 1


def test_a_stale_page_loses_no_text(site, paper, ana, ben):
    own, other = note(ana, paper), note(ben, paper)
    editing, replying = (
        site.get(f"{own.get_absolute_url()}edit"),
        site.get(other.get_absolute_url()),
    )
    submit(site, editing, "Save", text="From one tab")
    warned = submit(site, editing, "Save", text="From another")
    assert "From one tab" in text_of(warned)
    assert "edited From another" in text_of(submit(site, warned, "Save"))
    actions.delete(acting(ben), other)
    assert "A long answer" in text_of(submit(site, replying, "Reply", text="A long answer"))
    assert "Write something" in text_of(submit(site, site.get(PAGE), "Post", kind="Explanation"))
