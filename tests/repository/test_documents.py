import pytest

from apps.core.errors import Conflict, Invalid
from apps.metadata.reading import Source
from apps.registry.actors import SYSTEM
from apps.repository import actions
from apps.repository.access import OPEN
from apps.repository.drafts import DraftManifestation, DraftView, Reference, Upload, ViewKind
from apps.repository.models import Change, Document, Original
from tests.support.shelves import authority, draft, publish, publish_many, record

pytestmark = pytest.mark.django_db
OUTSIDE = DraftManifestation("html", "text/html", uri="https://example.org/")
BODY = DraftView("body", access=OPEN, manifestations=(OUTSIDE,))


@pytest.mark.parametrize(
    ("wish", "handle"),
    [
        ("TR_2020.v-1", "sample/TR_2020.v-1"),
        ("Müller:2020/a b", "sample/Muller-2020-a-b"),
        ("x" * 500, "sample/" + "x" * 118),
    ],
)
def test_a_handle_is_the_nearest_legal_one(wish, handle):
    assert publish(name=wish).handle == handle


@pytest.mark.parametrize("wish", ["", "..", "报告"])
def test_without_a_usable_name_a_document_is_numbered(wish):
    document = publish(name=wish)
    assert document.handle == f"sample/{document.pk}"


def test_a_taken_name_gets_a_suffix_that_no_other_document_asked_for():
    publish(name="Key")
    batch = [actions.NewDocument(draft(name=name)) for name in ("key", "KEY", "key-2")]
    handles = [each.handle for each in actions.publish_all(SYSTEM, authority(), batch)]
    assert handles == ["sample/key-3", "sample/KEY-4", "sample/key-2"]


def test_a_batch_costs_the_same_queries_whatever_its_length(django_assert_max_num_queries):
    authority()
    with django_assert_max_num_queries(16):
        assert len(publish_many(300)) == 300


def test_a_correction_keeps_what_it_replaces_and_the_bytes_it_came_as():
    new = actions.NewDocument(draft("Frist"), Source(b"\x00\\one", "text/plain"))
    document = actions.publish(SYSTEM, authority(), new)
    actions.correct(SYSTEM, document, record("First"), source=Source(b"two", "text/plain"))
    assert (document.title, document.versions.count()) == ("First", 1)
    assert Change.objects.get(kind="corrected").replaced_record.title == "Frist"
    assert [bytes(each.content) for each in Original.objects.order_by("pk")] == [
        b"\x00\\one",
        b"two",
    ]


def test_a_stale_correction_is_refused():
    document = publish()
    actions.correct(SYSTEM, document, record("Mine"), revision=1)
    with pytest.raises(Conflict):
        actions.correct(SYSTEM, document, record("Yours"), revision=1)
    assert Document.objects.get().title == "Mine"


def test_deleting_erases_every_copy_of_the_record_but_not_the_handle():
    new = actions.NewDocument(draft("Private name", name="a"), Source(b"Private", "text/plain"))
    document = actions.publish(SYSTEM, authority(), new)
    actions.correct(SYSTEM, document, record("Private names"))
    actions.withdraw(SYSTEM, document, "On request", delete=True)
    document.refresh_from_db()
    assert (document.title, document.versions.get().record.title) == ("", "")
    assert not Original.objects.exists()
    assert not document.renditions.exists()
    assert not Change.objects.filter(replaced_record__isnull=False).exists()
    assert publish(name="a").handle == "sample/a-2"


def test_version_numbers_are_never_used_again():
    document = publish()
    actions.withdraw(SYSTEM, document, "Wrong")
    assert actions.add_version(SYSTEM, document, draft()).number == 2
    assert document.is_public


LOST = DraftManifestation("pdf", "application/pdf", files=(Upload("0" * 64, "a.pdf", "", 1),))


@pytest.mark.parametrize(
    ("views", "cause"),
    [
        ((BODY, BODY), "used twice"),
        ((DraftView("bibdata", manifestations=(OUTSIDE,)),), "used twice"),
        ((DraftView("a;b", manifestations=(OUTSIDE,)),), "only letters"),
        ((DraftView("empty"),), "neither parts nor a manifestation"),
        ((DraftView("c", ViewKind.CHOICE, manifestations=(OUTSIDE,)),), "nothing to choose"),
        ((DraftView("r", ViewKind.REFERENCE),), "must refer"),
        ((DraftView("r", ViewKind.REFERENCE, reference=Reference("a/b", 1, "c")),), "no view 'c'"),
        ((DraftView("p", first_page=9, last_page=2, parts=(BODY,)),), "ends before"),
        ((DraftView("m", manifestations=(DraftManifestation("a", "text/html"),)),), "either files"),
        ((BODY, DraftView("m", manifestations=(LOST,))), "not in the store"),
    ],
)
def test_a_structure_that_breaks_the_model_is_refused_whole(views, cause):
    with pytest.raises(Invalid, match=cause):
        publish(views=views)
    assert not Document.objects.exists()


def test_a_document_needs_a_title():
    with pytest.raises(Invalid, match="title"):
        publish(" ")


def test_a_sets_spec_is_permanent():
    maps = actions.ensure_set(SYSTEM, "maps")
    maps.title = "Maps and charts"
    actions.save_set(SYSTEM, maps)
    assert actions.ensure_set(SYSTEM, "Maps and charts").spec == "maps"
    maps.name = "charts"
    with pytest.raises(Invalid, match="cannot be moved"):
        actions.save_set(SYSTEM, maps)
