"""Answering an invitation, with or without an account."""

from django.conf import settings
from django.contrib.auth import login
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from apps.registry.actors import actor_for
from apps.registry.features import Feature
from apps.registry.models import User
from apps.review import actions
from apps.review.actions.appointing import join
from apps.review.forms import JoiningForm
from apps.review.models import Assignment
from apps.review.queries import find_invitation
from apps.review.sight import blinded
from apps.review.standing import Tree, editors_of
from apps.web.views.review.jobs import page, posted, valid


@Feature.REVIEW.only
@sensitive_post_parameters("password")
@never_cache
def invitation(request: HttpRequest, token: str) -> HttpResponse:
    actor, asked, tree = actor_for(request.user), find_invitation(token), Tree()
    is_open, paper = asked.state == Assignment.State.INVITED, asked.paper
    has_account = (
        asked.user or User.objects.filter(email__iexact=asked.email, is_confirmed=True).exists()
    )
    form = JoiningForm(posted(request, "join"), initial={"full_name": asked.name})
    form.fields["full_name"].required = True

    def accept() -> str:
        actions.accept(actor, asked)
        return asked.place.get_absolute_url()

    def accept_as_new_user() -> str:
        join(asked, form.instance, valid(form)["password"])
        login(request, form.instance, settings.AUTHENTICATION_BACKENDS[0])
        return asked.place.get_absolute_url()

    context = {
        "title": _("Invitation"),
        "asked": asked if is_open else None,
        "state": asked.get_state_display(),
        "where": tree.name(paper.section_id if paper else asked.place.pk),
        "record": blinded(paper.record) if paper else None,
        "editors": [each for level in editors_of(asked.place, tree) for each in level],
        "form": None if has_account or actor.user_id else form,
    }
    jobs = {
        "accept": accept,
        "join": accept_as_new_user,
        "decline": lambda: actions.decline(
            actor, asked, request.POST.get("reason", ""), by_link=True
        ),
    }
    return page(request, "invitation", context, jobs)
