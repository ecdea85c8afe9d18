"""Signing in with OpenID Connect, against a loopback provider; and with a second factor."""

import base64
import hashlib
import io
import re
import time
from urllib.parse import parse_qsl, urlsplit

import jwt
import pytest
from allauth.mfa.totp.internal import auth as totp
from django.core.management import call_command

from apps.registry import actions
from apps.registry.actors import SYSTEM
from apps.registry.models import Library, User
from apps.registry.queries import the_library
from opendlib import outside
from tests.support.olp import basic
from tests.support.pages import follow, page_of, submit, text_of
from tests.support.shelves import PASSWORD, letters, user
from tests.support.stand_ins import standing_in

ANA = {"sub": "7", "name": "Ana Sample", "email": "ana@example.org", "email_verified": True}
AS_ORCID_TELLS = {"sub": "0000-0002-1825-0097", "given_name": "Ana", "family_name": "Sample"}


class Provider:
    url, claims, challenge, client = "", ANA, "", ""

    def __call__(self, asked):
        if asked.path == "/.well-known/openid-configuration":
            names = ("authorization", "token", "userinfo")
            points = {f"{name}_endpoint": f"{self.url}/{name}" for name in names}
            return 200, {"issuer": self.url, "jwks_uri": f"{self.url}/keys", **points}
        if asked.path == "/userinfo":
            return (200, self.claims) if "sample-token" in asked.headers["Authorization"] else None
        form = dict(parse_qsl(asked.body.decode()))
        proof = base64.urlsafe_b64encode(hashlib.sha256(form["code_verifier"].encode()).digest())
        if (form["code"], proof.decode().rstrip("=")) != ("good", self.challenge):
            return 400, {"error": "invalid_grant"}
        claims = {"iss": self.url, "aud": self.client, "exp": int(time.time()) + 60, **self.claims}
        return 200, {"access_token": "sample-token", "id_token": jwt.encode(claims, "k" * 32)}


@pytest.fixture
def provider(db, settings, monkeypatch):
    with standing_in(service := Provider()) as service.url:
        for name in ("OIDC", "ORCID"):
            url = service.url.replace("//", f"//{name}:sample-secret@")
            monkeypatch.setenv(f"OPENDLIB_{name}_URL", url)
        monkeypatch.setenv("OPENDLIB_OIDC_NAME", "Sample University")
        configure(settings)
        yield service


def configure(settings):
    own = settings.SOCIALACCOUNT_PROVIDERS["openid_connect"] | {"APPS": outside.providers()}
    settings.SOCIALACCOUNT_PROVIDERS = {"openid_connect": own}


def sign_in(client, provider, name="Sample University", code="good", start="/accounts/login/"):
    asking = follow(client, client.get(start), name)
    there = client.post(asking.request["PATH_INFO"] + "?" + asking.request["QUERY_STRING"]).url
    asked = dict(parse_qsl(urlsplit(there).query))
    provider.challenge, provider.client = asked["code_challenge"], asked["client_id"]
    return client.get(asked["redirect_uri"], {"code": code, "state": asked["state"]}, follow=True)


def as_just_now(client, account):
    client.force_login(account)
    client.post("/accounts/reauthenticate/", {"password": PASSWORD})


def who(client):
    return User.objects.filter(pk=client.session.get("_auth_user_id")).first()


def test_a_first_visit_makes_a_confirmed_account_and_a_second_finds_it(client, provider):
    for _visit in range(2):
        client.logout()
        sign_in(client, provider)
        assert (who(client).username, str(who(client))) == ("ana", "Ana Sample")
    assert User.objects.get().is_confirmed
    submit(client, client.get("/account/delete"))
    assert not User.objects.exists()


def test_orcid_gives_no_address_so_one_is_asked_for_and_confirmed(client, provider):
    provider.claims = AS_ORCID_TELLS
    submit(client, sign_in(client, provider, "ORCID"), email="ana@example.org")
    assert who(client) is None
    link = re.search(r"/accounts/confirm\S+", letters()[0][1])[0]
    submit(client, client.get(link))
    assert (str(who(client)), who(client).is_confirmed) == ("Ana Sample", True)


def test_a_providers_word_opens_no_account_of_the_same_address_until_its_owner_joins_them(
    client, provider
):
    owner = user("ana")
    sign_in(client, provider)
    assert who(client) is None
    as_just_now(client, owner)
    sign_in(client, provider, start="/accounts/3rdparty/")
    client.logout()
    sign_in(client, provider)
    assert who(client) == owner


def test_a_wrong_code_signs_nobody_in(client, provider):
    assert sign_in(client, provider, code="bad").status_code == 401
    assert not User.objects.exists()


def test_a_closed_library_admits_only_the_provider_that_it_trusts(
    client, provider, settings, monkeypatch
):
    Library.objects.filter(pk=the_library().pk).update(allows_registration=False)
    sign_in(client, provider)
    monkeypatch.setenv("OPENDLIB_OIDC_ADMITS_ALL", "1")
    configure(settings)
    sign_in(client, provider, "ORCID")
    assert not User.objects.exists()
    sign_in(client, provider)
    assert who(client)


def code_for(secret, later=0):
    counter = int(time.time()) // 30 + later
    return totp.format_hotp_value(totp.hotp_value(secret, counter))


@pytest.fixture
def secret(client, librarian):
    as_just_now(client, librarian)
    page = follow(client, follow(client, client.get("/account/"), "Two-factor sign-in"), "Activate")
    secret = page_of(page).get_element_by_id("authenticator_secret").value
    submit(client, page, code=code_for(secret))
    client.logout()
    return secret


@pytest.mark.parametrize("door", ["/admin/login/", "/accounts/login/"])
def test_the_password_alone_opens_no_page(client, secret, door):
    given = {"username": "sample-librarian", "login": "sample-librarian", "password": PASSWORD}
    page = client.post(f"{door}?next=/admin/", given, follow=True)
    page = submit(client, page, "Sign In", code="000000")
    assert who(client) is None
    assert "Deposit a document" in text_of(
        submit(client, page, "Sign In", code=code_for(secret, 1))
    )


def test_programs_need_a_token_until_the_second_factor_is_reset(client, secret, librarian):
    def status(headers):
        return client.get("/api/v1/deposits", headers=headers).status_code

    token = actions.issue_token(SYSTEM, librarian, "sample")
    assert (status(basic(librarian.username)), status({"Authorization": f"Bearer {token}"})) == (
        401,
        200,
    )
    call_command("reset-two-factor", librarian.username, stdout=io.StringIO())
    assert status(basic(librarian.username)) == 200
