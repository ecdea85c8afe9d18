"""Two-factor sign-in, by django-allauth. No door takes such an account's password alone."""

from typing import Any

from allauth.account.utils import perform_login
from allauth.mfa import adapter
from django.contrib import admin
from django.contrib.admin.forms import AdminAuthenticationForm
from django.contrib.auth.views import LoginView
from django.http import HttpResponse
from django.utils.translation import gettext as _

from apps.registry.models import User
from apps.registry.queries import the_library


class DeskLogin(LoginView):
    """The admin's own page, which Django would let pass without the code."""

    form_class, template_name = AdminAuthenticationForm, "admin/login.html"
    next_page = "admin:index"

    def get_context_data(self, **given: Any) -> dict[str, Any]:
        own = {"title": _("Sign in"), "app_path": self.request.get_full_path()}
        own["username"] = self.request.user.get_username()
        return super().get_context_data(**given) | admin.site.each_context(self.request) | own

    def form_valid(self, form: Any) -> HttpResponse:
        if not form.get_user().has_second_factor:
            return super().form_valid(form)
        next_step: HttpResponse = perform_login(
            self.request, form.get_user(), redirect_url=self.get_success_url()
        )
        return next_step


class SecondFactorAdapter(adapter.DefaultMFAAdapter):
    def get_totp_issuer(self) -> str:
        return the_library().name

    def get_totp_label(self, user: User) -> str:
        return user.username
