import pytest
from django.contrib.auth import authenticate

from apps.core.errors import Invalid, NotAllowed
from apps.registry import actions
from apps.registry.actors import SYSTEM, actor_for
from apps.registry.models import Authority, Group, User
from tests.support.pages import submit, text_of
from tests.support.shelves import authority, user

pytestmark = pytest.mark.django_db


def test_the_first_librarian_is_made_once_with_a_password_of_chance():
    first = actions.create_first_librarian()
    assert authenticate(username=first.login, password=first.password).is_superuser
    assert Authority.objects.count() == 1
    assert actions.create_first_librarian() is None
    User.objects.all().delete()
    assert actions.create_first_librarian().password != first.password


def test_an_authority_is_one_in_any_case_and_keeps_its_name():
    made = authority("CNR.IEI")
    assert authority("cnr.iei") == made
    made.name = "other"
    with pytest.raises(Invalid, match="cannot be changed"):
        actions.save_authority(SYSTEM, made)


def test_a_librarian_cannot_give_rights(desk, librarian):
    with pytest.raises(NotAllowed):
        actions.set_rights(actor_for(librarian), librarian, [(authority("other"), "librarian")])
    assert desk.get(f"/admin/registry/user/{librarian.pk}/change/").status_code == 403


def test_an_administrator_appoints_a_librarian_in_the_admin(admin_client, client):
    maps = authority("maps")
    form = admin_client.get("/admin/registry/user/add/")
    right = {"rights__0__authority": maps.pk, "rights__0__role": "librarian"}
    password = {"password1": "a sample password", "password2": "a sample password"}
    submit(admin_client, form, username="sample-new", **password, **right)
    assert client.login(username="sample-new", password="a sample password")
    assert "Deposit a document" in text_of(client.get("/admin/"))
    page = admin_client.get(f"/admin/registry/user/{User.objects.latest('pk').pk}/change/")
    submit(admin_client, page, rights__0__DELETE="on")
    assert client.get("/admin/").status_code == 302


def test_an_administrator_fills_a_group(admin_client):
    member = user("sample-member")
    submit(
        admin_client, admin_client.get("/admin/registry/group/add/"), name="g", members=member.pk
    )
    assert actor_for(member).group_ids == {Group.objects.get().pk}


def test_the_librarys_name_and_colour_reach_the_site(admin_client):
    form = admin_client.get("/admin/registry/library/", follow=True)
    submit(admin_client, form, name="Maps & <Charts>", accent="#ffff00")
    assert b"Maps &amp; &lt;Charts&gt;" in admin_client.get("/").content
    assert b"light:#6b6b00;--accent-on-dark:#ffff00" in admin_client.get("/theme.css").content
