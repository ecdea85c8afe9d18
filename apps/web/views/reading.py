"""A reader's ratings, history and recommendations."""

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from apps.community import actions, queries
from apps.community.models import Reader
from apps.core.errors import Invalid
from apps.core.paging import page_before
from apps.registry.actors import actor_for
from apps.registry.features import Feature
from apps.repository.queries.documents import catalogue, find_document
from apps.web.listing import entry
from apps.web.views.account import signed_in_user

SHOWN = 10


class ChoicesForm(forms.ModelForm[Reader]):
    class Meta:
        model = Reader
        fields = ["keeps_history", "is_discoverable"]


@Feature.RATINGS.only
@login_required
def rate(request: HttpRequest, authority: str, name: str) -> HttpResponse:
    actor = actor_for(request.user)
    document = find_document(actor, f"{authority}/{name}")
    if (given := request.POST.get("stars")) is not None:
        try:
            stars = int(given[:9]) if given.isdecimal() else 0
            actions.rate(actor, document, stars if given else None)
        except Invalid as refusal:
            messages.error(request, str(refusal))
    return redirect(f"{document.get_absolute_url()}#rating")


@Feature.RATINGS.only
@login_required
@never_cache
def overview(request: HttpRequest) -> HttpResponse:
    actor, user = actor_for(request.user), signed_in_user(request)
    actions.keep_noticed_visits()  # or the page that was just left would be missing
    form = ChoicesForm(request.POST or None, instance=queries.reader_of(actor, user))
    if handle := request.POST.get("forget"):
        actions.forget_visit(actor, user, handle)
    elif wish := request.POST.get("clear"):
        actions.clear_history(actor, user, with_ratings=wish == "all")
        messages.success(request, _("It is erased."))
    elif "save" in request.POST and form.is_valid():
        actions.choose(actor, user, **form.cleaned_data)
        messages.success(request, _("Saved."))
    if request.method == "POST":
        return redirect("reading")
    own = {"user": user, "document__in": catalogue(actor)}
    visits = queries.visits_open_to(actor).filter(**own).select_related("document")
    ratings = queries.ratings_open_to(actor).filter(**own).select_related("document")
    context = {
        "title": _("For you"),
        "entries": [entry(hit) for hit in queries.documents_for_person(actor, user)[:SHOWN]],
        "people": queries.people_for_person(actor, user)[:SHOWN],
        "visits": page_before(visits, request.GET.get("visited"), SHOWN),
        "ratings": page_before(ratings, request.GET.get("rated"), SHOWN),
        "form": form,
    }
    return render(request, "web/reading/overview.html", context)
