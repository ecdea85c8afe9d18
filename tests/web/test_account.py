import pytest
from django.apps import apps
from django.test import Client

from apps.libmgt import actions as libmgt
from apps.registry.actors import SYSTEM, actor_for
from apps.registry.models import Group, User
from apps.repository.access import Access
from apps.repository.models import Document, StoredFile
from tests.support.pages import submit, text_of
from tests.support.shelves import PASSWORD, authority, draft, letters, publish, user

pytestmark = pytest.mark.django_db


def signed_in(login, *arguments, **options):
    client = Client()
    client.force_login(user(login, *arguments, **options))
    return client


def test_a_user_edits_their_profile_and_nothing_more():
    ana = signed_in("sample-ana")
    submit(ana, ana.get("/account/"), "Save", institution="Sample College", is_superuser="on")
    assert User.objects.values_list("institution", "is_superuser").get() == (
        "Sample College",
        False,
    )


def test_joining_a_group_needs_its_owners_consent_and_leaving_does_not():
    ana, ben = signed_in("sample-ana"), signed_in("sample-ben")
    submit(ana, ana.get("/groups/"), name="geo", description="Rocks")
    publish(name="a", access=Access.for_groups([Group.objects.get().pk]))
    asked = submit(ben, ben.get("/groups/geo/"), "Ask to join")
    assert "sample-ana" not in text_of(asked)
    assert ben.post("/groups/geo/", {"add": "sample-ben"}).status_code == 200
    assert ben.get("/documents/sample/a/").status_code == 404
    submit(ana, ana.get("/groups/geo/"), "Accept sample-ben")
    assert [login for login, _ in letters()] == ["sample-ana", "sample-ben"]
    assert ben.get("/documents/sample/a/").status_code == 200
    submit(ben, ben.get("/groups/geo/"), "Leave")
    assert ben.get("/documents/sample/a/").status_code == 404


def test_a_private_group_is_unseen_and_can_be_handed_over():
    ana, ben = signed_in("sample-ana"), signed_in("sample-ben")
    page = submit(ana, ana.get("/groups/"), name="geo", description="Rocks", is_public=[])
    assert ben.get("/groups/geo/").status_code == 404
    assert "geo" not in text_of(ben.get("/groups/"))
    page = submit(ana, submit(ana, page, "Add", add="sample-ben"), "Make owner sample-ben")
    assert "Settings" not in text_of(page)
    assert Group.objects.get().owner.username == "sample-ben"


def test_deleting_an_account_erases_the_person_and_keeps_the_documents(admin_client):
    client = signed_in("sample-leaver", "submitter", full_name="Leaver Sample", phone="leaver")
    leaver = User.objects.get(username="sample-leaver")
    submit(
        admin_client,
        admin_client.get(f"/admin/registry/user/{leaver.pk}/change/"),
        comment="leaver",
    )
    author = actor_for(leaver)
    libmgt.approve(
        SYSTEM, libmgt.submit(author, authority(), draft("Published", files={"a.bin": b"kept"}))
    )
    libmgt.submit(author, authority(), draft("By leaver", files={"b.bin": b"unpublished"}))
    assert "not your password" in text_of(
        submit(client, client.get("/account/delete"), password="x")
    )
    submit(client, client.get("/account/delete"), password=PASSWORD)
    assert Document.objects.published().get().title == "Published"
    assert StoredFile.objects.count() == 1
    traces = [
        model
        for model in apps.get_models()
        if "leaver" in repr(list(model._base_manager.values())).lower()
    ]
    assert traces == []
