import re
from pathlib import Path

from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest, HttpResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from apps.core.credentials import must_not_be_cross_site, user_from_header
from apps.core.errors import NotAllowed, NotFound, Refusal
from apps.oai.arguments import SYNTAX, Provider
from apps.oai.views import arguments_of, respond
from apps.odl.components import COMPONENTS
from apps.olp.errors import error_response
from apps.registry.actors import actor_for

SCHEMA = Path(__file__).with_name("odl.xsd")
# Here a set may hold a query.
LENIENT = SYNTAX | dict.fromkeys(("set", "sets", "identifier"), re.compile(r"[^\0]{1,4000}"))


@csrf_exempt  # cookies count for nothing here
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def odl(request: HttpRequest, component: str) -> HttpResponse:
    given = arguments_of(request).copy()
    given.setlist("verb", [*given.getlist("verb"), *given.pop("Verb", [])])  # as the thesis has it
    is_put = "PutRecord" in given.getlist("verb")
    try:
        found = COMPONENTS.get(component)
        if found is None or not found.is_offered():
            offered = ", ".join(name for name, each in COMPONENTS.items() if each.is_offered())
            raise NotFound(f"There is no such component. There are: {offered}.")
        actor, verbs = actor_for(user_from_header(request) or AnonymousUser()), found.all_verbs
        if is_put and "PutRecord" in verbs:
            must_not_be_cross_site(request, "PutRecord")
            if actor.user_id is None or request.method == "HEAD":
                raise NotAllowed("PutRecord needs credentials, and GET or POST.")
        provider = Provider(f"/ODL/{component}", verbs, LENIENT)
        return respond(request, provider, given, actor, error_status=400 if is_put else 200)
    except Refusal as refusal:
        return error_response(refusal)


def schema(request: HttpRequest) -> HttpResponse:
    return HttpResponse(SCHEMA.read_bytes(), content_type="application/xml")
