import io
import re

import pytest
from django.core.management import call_command
from django.test import Client

from apps.registry import throttle
from apps.registry.models import Library, Token, User
from apps.registry.queries import the_library
from apps.repository.access import MEMBERS
from tests.support.olp import basic
from tests.support.pages import page_of, submit, text_of
from tests.support.shelves import PASSWORD, letters, publish, user, work

pytestmark = pytest.mark.django_db
NEW = {
    "full_name": "Ana Sample",
    "email": "ana@example.org",
    "username": "ana",
    "password1": PASSWORD,
}


def link_in_mail():
    ((_, text),) = letters()
    return re.search(r"http://testserver(/accounts/\S+)", text)[1]


def sign_in(client, login, password=PASSWORD):
    return submit(client, client.get("/accounts/login/"), login=login, password=password)


def test_someone_who_registers_can_do_nothing_until_they_confirm(client):
    publish(name="a", access=MEMBERS)
    submit(client, client.get("/accounts/signup/"), **NEW)
    link = link_in_mail()
    assert "Verify" in text_of(sign_in(client, "ana"))
    assert client.get("/documents/sample/a/").status_code == 404
    assert (
        "Confirm" in client.get("/OLP/Registry/1.0/ListGroups", headers=basic("ana")).reason_phrase
    )
    submit(client, client.get(link))
    other = Client()
    sign_in(other, "ANA@example.org")
    assert other.get("/documents/sample/a/").status_code == 200
    assert User.objects.get().full_name == "Ana Sample"


def test_registration_can_be_closed(client):
    the_library()
    Library.objects.update(allows_registration=False)
    client.post("/accounts/signup/", NEW)
    assert not User.objects.exists()


def test_registering_does_not_tell_whether_an_address_is_known(client):
    user("sample-ana")
    page = submit(
        client, client.get("/accounts/signup/"), **NEW | {"email": "sample-ana@example.org"}
    )
    assert "Verify" in text_of(page)
    assert User.objects.count() == 1


def test_a_forgotten_password_is_reset_by_mail_once(client):
    user("sample-ana")
    submit(client, client.get("/accounts/password/reset/"), email="sample-ana@example.org")
    link = link_in_mail()
    submit(
        client,
        client.get(link, follow=True),
        "Change Password",
        password1="a new password",
        password2="a new password",
    )
    assert User.objects.get().check_password("a new password")
    assert "Bad Token" in text_of(Client().get(link, follow=True))


DOORS = {
    "site": lambda client, word: client.post(
        "/accounts/login/", {"login": "sample-ana", "password": word}
    ),
    "admin": lambda client, word: client.post(
        "/admin/login/", {"username": "sample-ana", "password": word}
    ),
    "olp": lambda client, word: client.get(
        "/OLP/Registry/1.0/ListGroups", headers=basic("SAMPLE-ANA", word)
    ),
    "posted": lambda client, word: client.post(
        "/OLP/Registry/1.0/AuthenticateUser", {"login": "sample-ana@example.org", "password": word}
    ),
    "api": lambda client, word: client.get("/api/v1/search", headers=basic("sample-ana", word)),
}


def test_failures_at_any_doors_add_up_and_close_them_all(client):
    user("sample-ana", "librarian")
    work()
    assert {door(client, "wrong").status_code for door in DOORS.values()} == {200, 401}
    for door in DOORS.values():
        response = door(client, PASSWORD)
        assert (response.status_code, response["Retry-After"]) == (429, "600")
    assert DOORS["olp"](Client(REMOTE_ADDR="127.0.0.2"), PASSWORD).status_code == 200


def test_guesses_from_many_addresses_or_at_many_accounts_are_limited_too(monkeypatch, settings):
    monkeypatch.setattr(throttle, "PER_ACCOUNT", 2)
    monkeypatch.setattr(throttle, "PER_ADDRESS", 2)
    settings.PROXY_COUNT = 1

    def status(login, address):
        headers = basic(login, "wrong") | {"X-Forwarded-For": f"{login}, 127.0.0.{address}"}
        return Client().get("/OLP/Registry/1.0/ListGroups", headers=headers).status_code

    assert [status("a", address) for address in (2, 3, 4)] == [401, 401, 429]
    assert [status(login, 5) for login in "bcd"] == [401, 401, 429]


def test_a_token_opens_olp_and_the_api_until_it_is_revoked(client):
    publish(access=MEMBERS)
    work()
    client.force_login(user("sample-ana"))
    page = submit(client, client.get("/account/tokens"), "Create", name="A script")
    secret = page_of(page).get_element_by_id("secret").text
    assert secret not in repr(list(Token.objects.values()))

    def statuses():
        headers = {"Authorization": f"Bearer {secret}"}
        return [
            Client().get(path, headers=headers).status_code
            for path in ("/api/v1/search", "/OLP/Registry/1.0/ListGroups")
        ]

    assert statuses() == [200, 200]
    submit(client, client.get("/account/tokens"), "Revoke A script")
    assert statuses() == [401, 401]


def test_the_command_line_prints_a_token(client):
    user("sample-ana")
    call_command("token", "sample-ana", stdout=(printed := io.StringIO()))
    headers = {"Authorization": f"Bearer {printed.getvalue().strip()}"}
    assert client.get("/OLP/Registry/1.0/ListGroups", headers=headers).status_code == 200
    User.objects.update(is_active=False)
    assert client.get("/OLP/Registry/1.0/ListGroups", headers=headers).status_code == 401
