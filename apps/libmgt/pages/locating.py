"""Where OLP's GUI verbs arrive: from a handle to the page for a job."""

from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.core.errors import NotFound
from apps.core.filling import FILLED
from apps.libmgt.models import Request
from apps.libmgt.pages.frame import signed_in
from apps.metadata.text import clean_line
from apps.registry.actors import actor_for
from apps.repository.queries.documents import find_document

FOR_DOCUMENT = {
    "record": "deposits:correction",
    "structure": "deposits:version",
    "withdrawal": "deposits:withdrawal",
}
FOR_REQUEST = {
    "record": "deposits:edit",
    "structure": "deposits:structure",
    "decision": "admin:libmgt_request_change",
}


def located(handle: str, job: str, place: str | None, **more: str) -> str:
    """A verb knows no cookie, so a page that does finds the thing for whoever is signed in."""
    wanted = {"handle": handle, "place": place or "incoming", "job": job, **more}
    return f"{reverse('deposits:locate')}?{urlencode(wanted)}"


@signed_in
def locate(request: HttpRequest) -> HttpResponse:
    actor = actor_for(request.user)
    handle, job, user = (
        clean_line(request.GET.get(name, "")) for name in ("handle", "job", "user")
    )
    if request.GET.get("place") == "repository":
        document = find_document(actor, handle)
        if job not in FOR_DOCUMENT:
            return redirect(document)
        kept = {FILLED: request.GET[FILLED]} if FILLED in request.GET else None
        return redirect(reverse(FOR_DOCUMENT[job], args=[document.pk], query=kept))
    authority, __, name = handle.partition("/")
    requests = (
        Request.objects.visible_to(actor).filter(authority__name__iexact=authority).named(name)
    )
    if user:
        requests = requests.filter(owner__username__iexact=user)
    if (found := requests.waiting().last() or requests.last()) is None:
        raise NotFound(_("There is no such deposit, or it is not yours."))
    return redirect(FOR_REQUEST.get(job, "deposits:status"), found.pk)
