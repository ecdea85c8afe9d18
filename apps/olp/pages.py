"""Verbs that lead to a page. The page itself asks the visitor to sign in."""

from collections.abc import Callable, Sequence
from typing import Any

from django.contrib.auth import login
from django.contrib.auth.base_user import AbstractBaseUser
from django.http import HttpResponseRedirect
from django.urls import reverse

from apps.olp.arguments import BY_LOGIN, PASSWORD, SESSION, Argument, one_of
from apps.olp.calls import Call
from apps.olp.services import Callers, Reply, Service

RETURNS = "a redirect to the page"
STEP = Argument("step", one_of("1", "2", "3"), "1, 2 or 3. All lead to the one page for the job.")


def page_verb(
    service: Service,
    name: str,
    description: str,
    fixed: Sequence[Argument[Any]] = (),
    optional: Sequence[Argument[Any]] = (),
) -> Callable[[Callable[[Call], str]], None]:
    """Declares a verb whose handler returns the page's address."""

    def declare(address: Callable[[Call], str]) -> None:
        service.verb(
            name,
            description,
            callers=Callers.ANYONE,
            fixed=fixed,
            optional=optional,
            returns=RETURNS,
        )(lambda call: HttpResponseRedirect(address(call)))

    return declare


def offer_admin_login_form(service: Service) -> None:
    @service.verb(
        "AdminLoginForm",
        "Leads to the librarians' desk, signed in if a login and password are POSTed.",
        callers=Callers.ANYONE,
        sign_in=BY_LOGIN,
        returns=RETURNS,
    )
    def admin_login_form(call: Call) -> Reply:
        sign_in_browser(call)
        return HttpResponseRedirect(reverse("admin:index"))


def sign_in_browser(call: Call) -> bool:
    """By a password alone: a token must not become a session that outlives it.

    And not from another site's page, which could sign a visitor in to an account of its choosing.
    """
    by_password = PASSWORD in call.values and SESSION not in call.values
    is_own = call.request.headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")
    has_header = "Authorization" in call.request.headers
    if isinstance(call.user, AbstractBaseUser) and by_password and is_own and not has_header:
        login(call.request, call.user)  # type: ignore[arg-type]
        return True
    return False
