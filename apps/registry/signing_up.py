"""How django-allauth registers users here, and what it writes to them."""

from types import SimpleNamespace
from typing import Any

from allauth.account import adapter, forms, stages
from allauth.account.models import EmailAddress
from allauth.core import context as current
from django import forms as fields
from django.conf import settings
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from apps.core.filling import fill
from apps.metadata.text import clean_line
from apps.registry.models import User
from apps.registry.queries import the_library


class SignupForm(forms.SignupForm):
    full_name = fields.CharField(
        label=_("Full name"), max_length=200, widget=fields.TextInput({"autocomplete": "name"})
    )
    field_order = ["full_name", "email", "username", "password1"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["username"].label = _("Login")
        if current.request:
            fill(current.request, self)


class ConfirmationStage(stages.EmailVerificationStage):
    """Only for those who registered themselves: an administrator vouches for the others."""

    def handle(self) -> tuple[Any, bool]:
        user = self.login.user  # None when someone registers with a known address
        return (None, True) if user and user.is_confirmed else super().handle()


class AccountAdapter(adapter.DefaultAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return the_library().allows_registration

    def save_user(self, request: HttpRequest, user: User, form: Any, commit: bool = True) -> Any:
        user.full_name = clean_line(form.cleaned_data.get("full_name", user.full_name))
        user.is_confirmed = False
        return super().save_user(request, user, form, commit)

    def confirm_email(self, request: HttpRequest, email_address: EmailAddress) -> bool:
        is_confirmed = bool(super().confirm_email(request, email_address))
        if is_confirmed:
            email_address.user.is_confirmed = True
            email_address.user.save(update_fields=["is_confirmed"])
        return is_confirmed

    def get_login_stages(self) -> list[str]:
        theirs, ours = (
            "allauth.account.stages.EmailVerificationStage",
            f"{__name__}.ConfirmationStage",
        )
        return [ours if stage == theirs else stage for stage in super().get_login_stages()]

    def format_email_subject(self, subject: str) -> str:
        return subject

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        site = SimpleNamespace(name=the_library().name, domain=settings.SITE_URL)
        super().send_mail(template_prefix, email, {**context, "current_site": site})


def ask_to_confirm_address(request: HttpRequest, user: User, address: str) -> None:
    """The account keeps its address until the new one is confirmed."""
    EmailAddress.objects.add_new_email(request, user, address)
