"""The one backend behind every door, so that each limit on guessing holds at all of them."""

from typing import Any

from django.contrib.auth.backends import ModelBackend
from django.http import HttpRequest
from django.utils import timezone
from django.views.decorators.debug import sensitive_variables

from apps.core.addresses import client_address
from apps.registry.actions.tokens import digest_of
from apps.registry.models import Token, User
from apps.registry.throttle import Attempt


class LibraryBackend(ModelBackend):
    @sensitive_variables()
    def authenticate(
        self,
        request: HttpRequest | None,
        username: str | None = None,
        password: str | None = None,
        **credentials: Any,
    ) -> User | None:
        """An unconfirmed user passes, to be asked for the confirmation, but can do nothing."""
        if "token" in credentials:
            return _holder_of(credentials["token"])
        login = (username or credentials.get("email") or "").replace("\0", " ")
        if password is None:
            return None
        user = _named(login)
        account = f"user {user.pk}" if user else login.lower()
        attempt = Attempt(account, client_address(request) if request else "")
        attempt.admit()
        if user is None:
            User().set_password(password)  # as slow as a real check, so that time tells nothing
        elif user.check_password(password) and user.is_active:
            attempt.succeeded()
            return user
        attempt.failed()
        return None


def _named(login: str) -> User | None:
    field = "email" if "@" in login else "username"
    return (
        User.objects.filter(**{f"{field}__iexact": login}).order_by("-is_confirmed", "pk").first()
    )


def _holder_of(secret: str) -> User | None:
    tokens = Token.objects.filter(user__is_active=True, user__is_confirmed=True)
    token = tokens.select_related("user").filter(digest=digest_of(secret)).first()
    if token is None:
        return None
    if token.expires_at:
        is_live = token.expires_at > timezone.now()
        is_same = token.password_mark == token.user.get_session_auth_hash()
        return token.user if is_live and is_same else None
    if token.last_used_on != timezone.localdate():
        Token.objects.filter(pk=token.pk).update(last_used_on=timezone.localdate())
    return token.user
