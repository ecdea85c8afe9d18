import io

import pytest
from django.contrib.auth import authenticate
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from apps.core.errors import Invalid, NotAllowed
from apps.registry import actions
from apps.registry.actors import SYSTEM, actor_for
from apps.registry.models import Authority, Group, User
from tests.support.pages import page_of, submit, text_of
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
        admin_client,
        admin_client.get("/admin/registry/group/add/"),
        name="g",
        description="A sample",
        members=member.pk,
    )
    assert actor_for(member).group_ids == {Group.objects.get().pk}


def test_the_librarys_name_and_colour_reach_the_site(admin_client):
    form = admin_client.get("/admin/registry/library/", follow=True)
    submit(admin_client, form, name="Maps & <Charts>", accent="#ffff00")
    assert b"Maps &amp; &lt;Charts&gt;" in admin_client.get("/").content
    assert b"light:#6b6b00;--accent-on-dark:#ffff00" in admin_client.get("/theme.css").content


def test_the_last_administrator_cannot_be_demoted_or_deleted(admin_client, admin_user):
    url = f"/admin/registry/user/{admin_user.pk}"
    refused = submit(admin_client, admin_client.get(f"{url}/change/"), is_superuser=[], phone="555")
    assert "only administrator" in text_of(refused)
    assert b'value="555"' in refused.content
    assert "only administrator" in text_of(submit(admin_client, admin_client.get(f"{url}/delete/")))
    assert User.objects.get().is_superuser


def test_a_logo_is_served_as_plain_pixels(admin_client):
    form = admin_client.get("/admin/registry/library/", follow=True)
    assert "must be a PNG" in text_of(
        submit(admin_client, form, logo=SimpleUploadedFile("a.svg", b"<svg/>"))
    )
    picture = io.BytesIO()
    Image.new("RGB", (2000, 400)).save(picture, "JPEG")
    submit(admin_client, form, logo=SimpleUploadedFile("a.jpg", picture.getvalue()))
    (address,) = page_of(admin_client.get("/")).xpath("//header//img/@src")
    assert Image.open(io.BytesIO(admin_client.get(address).content)).size == (640, 128)


def test_a_manager_sets_up_their_own_authority_and_no_other(client):
    author, other = user("sample-author"), authority("other")
    client.force_login(user("sample-manager", "manager"))
    form = client.get(f"/admin/registry/authority/{authority().pk}/change/")
    assert "no user 'nobody'" in text_of(submit(client, form, submitters="nobody"))
    submit(client, form, submitters="sample-author", file_types="application/pdf")
    assert actor_for(author).submitter_of == {authority().pk}
    assert not authority().accepts("text/plain")
    assert client.get(f"/admin/registry/authority/{other.pk}/change/").status_code == 302
