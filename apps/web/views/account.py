"""A user's own pages. Signing in, passwords and addresses are django-allauth's."""

from django import forms
from django.contrib import messages
from django.contrib.auth import authenticate, logout
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from apps.core.errors import Refusal
from apps.core.filling import fill
from apps.registry import actions
from apps.registry.actions.users import PROFILE_FIELDS
from apps.registry.actors import actor_for
from apps.registry.models import User
from apps.repository.forms.lines import LineField


class ProfileForm(forms.ModelForm[User]):
    class Meta:
        model = User
        fields = PROFILE_FIELDS
        widgets = {name: forms.Textarea({"rows": 2}) for name in ("address", "comment")}


class TokenForm(forms.Form):
    name = LineField(label=_("What is it for?"), max_length=100)


class DeletionForm(forms.Form):
    password = forms.CharField(label=_("Your password"), strip=False, widget=forms.PasswordInput)


def signed_in_user(request: HttpRequest) -> User:
    """A copy, so that a form which is refused leaves the page's own user as it was."""
    return User.objects.get(pk=actor_for(request.user).user_id or 0)


@login_required
@never_cache
def profile(request: HttpRequest) -> HttpResponse:
    form = ProfileForm(request.POST or None, instance=signed_in_user(request))
    fill(request, form)
    if form.is_valid():
        actions.save_profile(actor_for(request.user), form.instance)
        messages.success(request, _("Saved."))
        return redirect("profile")
    context = {"title": _("Your account"), "form": form, "has_errors": bool(form.errors)}
    return render(request, "web/account/profile.html", context)


@login_required
@never_cache
def tokens(request: HttpRequest) -> HttpResponse:
    actor, user = actor_for(request.user), signed_in_user(request)
    own = user.tokens.filter(expires_at=None).order_by("pk")
    if (pk := request.POST.get("revoke", "")).isdecimal():
        for token in own.filter(pk=int(pk[:17])):
            actions.revoke_token(actor, token)
            messages.success(request, _("“%s” no longer works.") % token)
        return redirect("tokens")
    form, secret = TokenForm(request.POST or None), ""
    if form.is_valid():
        form, secret = TokenForm(), actions.issue_token(actor, user, form.cleaned_data["name"])
    context = {"title": _("API tokens"), "form": form, "secret": secret, "tokens": own}
    return render(request, "web/account/tokens.html", context)


@login_required
@sensitive_post_parameters()
def deletion(request: HttpRequest) -> HttpResponse:
    form, user = DeletionForm(request.POST or None), signed_in_user(request)
    if not user.has_usable_password():  # they sign in elsewhere
        del form.fields["password"]
    if form.is_valid():
        if not form.fields or authenticate(request, username=user.username, **form.cleaned_data):
            try:
                actions.delete_user(actor_for(request.user), user)
            except Refusal as refusal:
                form.add_error(None, str(refusal))
            else:
                logout(request)
                messages.success(request, _("Your account has been deleted."))
                return redirect("home")
        else:
            form.add_error("password", _("That is not your password."))
    context = {"title": _("Delete your account"), "form": form}
    return render(request, "web/account/deletion.html", context)
