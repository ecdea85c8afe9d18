from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.views.decorators.csrf import csrf_exempt

from apps.core.errors import Refusal
from apps.federation.middleware import answered, region_asked
from apps.meta.queries import the_map
from apps.meta.routing import Route
from apps.meta.services import Kind
from apps.olp.errors import Unsupported, error_response
from apps.olp.services import DIENST, OTHER_NAMES
from apps.olp.views import dispatch

# What Dienst's Collection service tells is what Meta knows.
OWN_SERVICES = {(DIENST, "Collection"): Kind.META}


@csrf_exempt  # as for the protocols' own addresses
def at_instance(request: HttpRequest, instance: str, protocol: str, path: str) -> HttpResponseBase:
    try:
        federation, service = the_map(), path.partition("/")[0]
        pinned = federation.instance(instance)
        if OWN_SERVICES.get((protocol, service), OTHER_NAMES.get(service, service)) not in (
            pinned.service,
            "Info",
        ):
            raise Unsupported(f"{instance} is an instance of {pinned.service}, not of '{service}'.")
        route = Route(federation, region_asked(request), pinned)
    except Refusal as refusal:
        return error_response(refusal)
    return answered(lambda: route, lambda: dispatch(request, path, protocol, pinned.path))
