"""Reading the credentials that a program sends. The authentication backend judges them."""

import base64

from django.contrib.auth import authenticate
from django.contrib.auth.base_user import AbstractBaseUser
from django.http import HttpRequest
from django.utils.translation import gettext as _

from apps.core.errors import NotAllowed


def user_from_header(request: HttpRequest) -> AbstractBaseUser | None:
    """By HTTP Basic or a bearer token. None if there is no header; NotAllowed if it is wrong."""
    scheme, __, value = request.headers.get("Authorization", "").partition(" ")
    if not scheme:
        return None
    if scheme.lower() == "bearer":
        if (user := authenticate(request, token=value.strip())) is None:
            raise NotAllowed(_("The token is unknown, revoked or expired."))
        return user
    try:
        login, password = base64.b64decode(value).decode().split(":", 1)
    except ValueError:
        scheme = ""
    if scheme.lower() != "basic":
        raise NotAllowed(_("Send credentials by HTTP Basic, or as a bearer token."))
    return user_from_password(request, login, password)


def user_from_password(request: HttpRequest, login: str, password: str) -> AbstractBaseUser:
    user = authenticate(request, username=login, password=password)
    if user is None:
        raise NotAllowed(_("The login or the password is wrong."))
    if not getattr(user, "is_confirmed", True):
        raise NotAllowed(_("Confirm the account's email address first."))
    if getattr(user, "has_second_factor", False):
        raise NotAllowed(_("This account has two-factor sign-in. Use a token, not its password."))
    return user


def must_not_be_cross_site(request: HttpRequest, verb: str) -> None:
    """A browser repeats Basic credentials by itself, much as it does cookies."""
    if request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site"):
        raise NotAllowed(f"{verb} cannot be called from another site's page.")
