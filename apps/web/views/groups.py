from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache

from apps.core.errors import Invalid, Refusal
from apps.core.filling import fill
from apps.core.paging import page_before
from apps.metadata.text import clean_line
from apps.registry import actions
from apps.registry.actors import Actor, actor_for
from apps.registry.models import Group, User
from apps.registry.queries import find_group, find_user, members_of
from apps.web.views.account import signed_in_user


class GroupForm(forms.ModelForm[Group]):
    class Meta:
        model = Group
        fields = ["name", "description", "comment", "is_public"]
        widgets = {"comment": forms.Textarea({"rows": 2})}
        help_texts = {"name": _("Letters, digits and _.")}


class NewcomerForm(forms.Form):
    add = forms.CharField(label=_("Add a member by login"))


@login_required
@never_cache
def groups(request: HttpRequest) -> HttpResponse:
    actor = actor_for(request.user)
    form = GroupForm(request.POST or None, instance=Group(owner_id=actor.user_id))
    fill(request, form)
    if form.is_valid():
        actions.save_group(actor, form.instance)
        return redirect("group", form.instance.name)
    others = Group.objects.filter(is_public=True).exclude(pk__in=actor.group_ids)
    context = {
        "title": _("Groups"),
        "form": form,
        "has_errors": bool(form.errors),
        "own": Group.objects.filter(pk__in=actor.group_ids),
        "others": page_before(others, request.GET.get("before")),
    }
    return render(request, "web/account/groups.html", context)


@login_required
@never_cache
def group(request: HttpRequest, name: str) -> HttpResponse:
    actor, user, problems = actor_for(request.user), signed_in_user(request), []
    found = find_group(actor, clean_line(name))
    settings = request.POST if "settings" in request.POST else None
    form = GroupForm(settings, instance=find_group(actor, found.name))
    newcomer = NewcomerForm()
    fill(request, form, newcomer)
    try:
        if form.is_valid():
            actions.save_group(actor, form.instance)
            messages.success(request, _("Saved."))
            return redirect("group", form.instance.name)
        if request.method == "POST" and settings is None:
            return _press(request, actor, user, found)
    except Refusal as refusal:
        problems.append(str(refusal))
    is_owner, is_member = actor.is_administrator or found.owner == user, found.pk in actor.group_ids
    context = {
        "title": found.name,
        "group": found,
        "form": form,
        "newcomer": newcomer,
        "problems": problems,
        "is_owner": is_owner,
        "is_member": is_member,
        "has_asked": found.applicants.filter(pk=user.pk).exists(),
        "members": members_of(actor, found) if is_member or is_owner else [],
        "applicants": found.applicants.all() if is_owner else [],
    }
    return render(request, "web/account/group.html", context)


def _press(request: HttpRequest, actor: Actor, user: User, group: Group) -> HttpResponse:
    pressed = request.POST
    if "join" in pressed:
        actions.ask_to_join(actor, group)
    elif "leave" in pressed:
        actions.remove_member(actor, group, user)
        return redirect("groups")
    elif "delete" in pressed:
        actions.delete_group(actor, group)
        return redirect("groups")
    else:
        actor.must_be(group.owner_id)
        if "add" in pressed:
            actions.add_member(actor, group, find_user(clean_line(pressed.get("add", ""))))
        elif "remove" in pressed:
            actions.remove_member(actor, group, find_user(clean_line(pressed.get("remove", ""))))
        elif "hand-over" in pressed:
            handed = find_group(actor, group.name)
            handed.owner = find_user(clean_line(pressed.get("hand-over", "")))
            actions.save_group(actor, handed)
        else:
            raise Invalid(_("Nothing was asked for."))
    return redirect("group", group.name)
