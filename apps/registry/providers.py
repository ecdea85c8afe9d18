"""Accounts for those who sign in with ORCID or another OpenID Connect provider."""

import re
from typing import Any

from allauth.socialaccount import adapter, forms
from anyascii import anyascii
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from apps.metadata.text import clean_line
from apps.registry.models import User
from apps.registry.queries import the_library


class SignupForm(forms.SignupForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["username"].label = _("Login")


class ProviderAdapter(adapter.DefaultSocialAccountAdapter):
    """An address never joins a provider's account to one of ours: its owner signs in and does."""

    def is_open_for_signup(self, request: HttpRequest, sociallogin: Any) -> bool:
        admits_all = bool(sociallogin.provider.app.settings.get("admits_all"))
        return admits_all or the_library().allows_registration

    def populate_user(self, request: HttpRequest, sociallogin: Any, data: dict[str, Any]) -> User:
        user: User = sociallogin.user
        parts = filter(None, (data.get("first_name"), data.get("last_name")))
        user.full_name = clean_line(data.get("name") or " ".join(parts))[:200]
        user.email = data.get("email") or ""
        wish = (data.get("username") or user.email).partition("@")[0] or user.full_name
        user.username = re.sub(r"[^\w.-]+", ".", anyascii(wish).lower()).strip(".-")[:100]
        return user

    def save_user(self, request: HttpRequest, sociallogin: Any, form: Any = None) -> User:
        sociallogin.user.is_confirmed = False
        user: User = super().save_user(request, sociallogin, form)
        if user.emailaddress_set.filter(verified=True, primary=True).exists():  # type: ignore[attr-defined]
            user.is_confirmed = True
            user.save(update_fields=["is_confirmed"])
        return user
