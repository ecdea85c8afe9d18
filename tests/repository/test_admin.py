from django.db import connection
from django.test.utils import CaptureQueriesContext
from msgspec import structs

from apps.metadata.dates import Date
from apps.metadata.record import Extra, Identifier, Name, Record, Text
from apps.registry.actors import SYSTEM
from apps.repository import actions
from apps.repository.access import MEMBERS
from apps.repository.models import Document, Set
from tests.support.pages import names, page_of, submit, text_of
from tests.support.shelves import publish, publish_many, record

LIST = "/admin/repository/document/"
RICH = Record(
    titles=(Text("Le sol", "fr"), Text("Soil", "en")),
    creators=(Name("Sample", "Ana", orcid="0000-0002-1825-0097"), Name("Plato")),
    issued=Date(text="13th century"),
    languages=("fr", "pt-BR"),
    abstracts=(Text("One.\nTwo."),),
    identifiers=(Identifier("isbn", "1"), Identifier("doi", "10.1000/x")),
    extras=(Extra("csl:archive", "Box 3"),),
)


def editor(desk, document):
    return desk.get(f"{LIST}{document.pk}/change/")


def test_saving_an_untouched_form_changes_nothing(desk):
    document = publish(RICH, files={"a.txt": b"x"}, file_access=MEMBERS, sets=["maps"])
    assert "Saved" in text_of(submit(desk, editor(desk, document)))
    assert document.changes.count() == 1


def test_an_edit_keeps_all_that_the_form_does_not_show(desk):
    document = publish(RICH)
    submit(
        desk,
        editor(desk, document),
        title="Les sols",
        **names(("Plato",), ("New", "A."), ("Sample", "Ana", "0000-0002-1825-0097")),
    )
    assert Document.objects.get().current.record == structs.replace(
        RICH,
        titles=(Text("Les sols", "fr"), RICH.titles[1]),
        creators=(RICH.creators[1], Name("New", "A."), RICH.creators[0]),
    )


def test_sets_and_access_are_changed_through_the_log(desk):
    document = publish(files={"a.txt": b"x"})
    view, maps = document.current.views.get(), actions.ensure_set(SYSTEM, "maps")
    submit(desk, editor(desk, document), sets=maps.pk, **{f"view-{view.pk}-audience": "signed-in"})
    kinds = list(document.changes.order_by("pk").values_list("kind", flat=True))
    assert kinds == ["published", "sets-changed", "access-changed"]
    assert document.current.views.get().access == MEMBERS


def test_a_stale_edit_is_refused_once_and_keeps_what_was_typed(desk):
    document = publish()
    form = editor(desk, document)
    actions.correct(SYSTEM, document, record("Theirs"))
    refused = submit(desk, form, title="Mine")
    assert "Someone else changed" in text_of(refused)
    assert Document.objects.get().title == "Theirs"
    submit(desk, refused)
    assert Document.objects.get().title == "Mine"


def test_withdrawing_twice_from_one_page_takes_one_version(desk):
    document = publish()
    form = desk.get(f"{LIST}{document.pk}/withdraw/")
    assert "Withdrawn" in text_of(submit(desk, form, reason="Wrong"))
    submit(desk, form, reason="Again")
    assert document.versions.get().withdrawal_reason == "Wrong"


def test_the_list_pages_by_key_at_a_constant_cost(desk):
    handles = [each.handle for each in publish_many(101)]
    desk.get(LIST)
    seen, costs, query = [], set(), "?q=report"
    while query:
        with CaptureQueriesContext(connection) as queries:
            page = page_of(desk.get(LIST + query))
        assert not any("OFFSET" in str(each["sql"]) for each in queries)
        costs.add(len(queries))
        seen += page.xpath("//td[@class='field-handle']/text()")
        query = next(iter(page.xpath("//a[@rel='next']/@href")), None)
    assert seen == handles[::-1]
    assert len(costs) == 1


def test_a_set_is_added_by_its_title_and_a_clash_is_named(desk):
    form = desk.get("/admin/repository/set/add/")
    submit(desk, form, title="Cartes anciennes")
    assert Set.objects.get().spec == "Cartes-anciennes"
    assert "already a set" in text_of(submit(desk, form, title="X", name="Cartes-anciennes"))
