"""A reader's topics: their pages, their feeds, and the link that stops their mail."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods, require_safe

from apps.alerts import actions
from apps.alerts.letters import Unsubscription
from apps.alerts.models import Topic
from apps.alerts.queries import News, news_in, question_of, topics_of
from apps.core.addresses import base_url
from apps.core.errors import Invalid, NotFound
from apps.core.filling import fill
from apps.core.tokens import unseal
from apps.mediator.questions import Question
from apps.registry.actors import Actor, actor_for
from apps.repository.forms.lines import LineField
from apps.web.feeds import FEED_SIZE, feed_of
from apps.web.listing import entry
from apps.web.results import filter_labels
from apps.web.views.account import signed_in_user

PAGE_SIZE = 20


class TopicForm(forms.Form):
    label = LineField(label=_("Name"), max_length=200)
    mail = forms.ChoiceField(
        label=_("Mail me what is new"), choices=Topic.Mail, widget=forms.RadioSelect
    )


def _in_words(actor: Actor, question: Question) -> list[str]:
    meaning = question.meaning(actor, get_language() or "en")
    across = [str(_("also in other languages"))] * question.is_across
    labels = [question.text, *across, *filter_labels(question, meaning).values()]
    return list(filter(None, labels)) or [str(_("All documents"))]


@login_required
@never_cache
def topics(request: HttpRequest) -> HttpResponse:
    context = {"title": _("Your topics"), "topics": topics_of(actor_for(request.user).user_id)}
    return render(request, "web/topics/list.html", context)


@login_required
@never_cache
def new_topic(request: HttpRequest) -> HttpResponse:
    actor, user = actor_for(request.user), signed_in_user(request)
    question, context = Question.asked_by(request.GET.getlist), dict[str, Any]()
    try:
        context["asked"] = asked = _in_words(actor, question)
        if same := user.topics.filter(pairs=question.pairs).first():
            messages.success(request, _("You follow this already."))
            return redirect(same)
        initial = {"label": ", ".join(asked)[:200], "mail": Topic.Mail.DAILY}
        context["form"] = form = TopicForm(request.POST or None, initial=initial)
        fill(request, form)
        if form.is_valid():
            actions.save_topic(actor, made := Topic(user=user, **form.cleaned_data), question)
            return redirect(made)
    except Invalid as refusal:
        context["problems"] = [str(refusal)]
    return render(request, "web/topics/new.html", context | {"title": _("Follow a topic")})


@login_required
@never_cache
def topic(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_for(request.user)
    own = get_object_or_404(Topic.objects.select_related("user"), pk=pk, user=actor.user_id or 0)
    action = request.POST.get("action")
    form = TopicForm(
        request.POST if action == "save" else None, initial={"label": own.label, "mail": own.mail}
    )
    if action == "delete":
        actions.delete_topic(actor, own)
        messages.success(request, _("You no longer follow “%s”.") % own)
        return redirect("topics")
    if action == "renew":
        actions.renew_feed(actor, own)
        messages.success(request, _("Its feed has a new address."))
        return redirect(own)
    if form.is_valid():
        own.label, own.mail = form.cleaned_data["label"], form.cleaned_data["mail"]
        actions.save_topic(actor, own)
        messages.success(request, _("Saved."))
        return redirect(own)
    given = request.GET.get("start", "")
    start, context = int(given[:9]) if given.isdecimal() else 0, dict[str, Any]()
    try:
        context["asked"], news = (
            _in_words(actor, question_of(own)),
            news_in(own, own.finds.all(), PAGE_SIZE, start),
        )
    except (Invalid, NotFound) as refusal:
        context["problems"], news = [_("It finds nothing now. %s") % refusal], News(0, [])
    actions.mark_seen(actor, own)
    context |= {
        "title": own.label,
        "topic": own,
        "form": form,
        "total": news.total,
        "entries": [entry(hit) for hit, _at in news.hits],
        "older": start + PAGE_SIZE if start + PAGE_SIZE < news.total else 0,
        "feed": base_url(request) + own.feed_path,
    }
    return render(request, "web/topics/topic.html", context)


@require_safe
@never_cache
def feed(request: HttpRequest, secret: str) -> HttpResponse:
    """Its address is its password, since feed readers have no other."""
    own = get_object_or_404(Topic.objects.select_related("user"), secret=secret)
    try:
        news = news_in(own, own.finds.all(), FEED_SIZE)
    except (Invalid, NotFound):
        news = News(0, [])
    return feed_of(request, own.label, own.get_absolute_url(), news.hits)


@csrf_exempt  # the token is the proof, and mail programs post it themselves (RFC 8058)
@never_cache
@require_http_methods(["GET", "POST"])
def unsubscribe(request: HttpRequest, token: str) -> HttpResponse:
    if (wish := unseal(token, Unsubscription)) is None:
        raise NotFound(_("This link is not whole. Copy all of it from the mail."))
    own = list(Topic.objects.filter(user=wish.user, pk__in=wish.topics).order_by("label"))
    again = request.POST.get("again", "")
    for each in own:
        each.mail = again if again in Topic.Mail.values else Topic.Mail.NEVER
        actions.save_topic(Actor(user_id=wish.user), each)
    is_off = all(each.mail == Topic.Mail.NEVER for each in own)
    context = {"title": _("No more mail") if is_off else _("The mail goes on"), "topics": own}
    choices = [each for each in Topic.Mail.choices if is_off and each[0] != Topic.Mail.NEVER]
    return render(request, "web/topics/unsubscribed.html", context | {"choices": choices})
