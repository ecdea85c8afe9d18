from pathlib import Path

from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.views.decorators.csrf import csrf_exempt

from apps.core.errors import Invalid, Refusal
from apps.olp.calls import bound
from apps.olp.errors import error_response
from apps.olp.replies import xml_response
from apps.olp.services import OLP, find_service

DTD_FOLDER = Path(__file__).parent / "dtd"


@csrf_exempt  # cookies count for nothing here
def dispatch(
    request: HttpRequest, path: str = "", protocol: str = OLP, instance_path: str = ""
) -> HttpResponseBase:
    try:
        segments = path.removesuffix("/").replace("//", "/", 1).split("/")  # as in an example
        if len(segments) < 3:
            raise Invalid(f"A request is written /{protocol}/<Service>/<version>/<Verb>.")
        service, version, name, *fixed = segments
        verb = find_service(service, protocol).find(name, version)
        with bound(request, verb, fixed, instance_path) as call:
            reply = verb.handler(call)
    except Refusal as refusal:
        return error_response(refusal)
    return reply if isinstance(reply, HttpResponseBase) else xml_response(verb, reply)


def dtd(request: HttpRequest, name: str) -> HttpResponse:
    file = {each.stem: each for each in DTD_FOLDER.glob("*.dtd")}.get(name)
    if file is None:
        raise Http404
    return HttpResponse(file.read_bytes(), content_type="application/xml-dtd")


def profile_schema(request: HttpRequest) -> HttpResponse:
    """OAI-PMH demands an XML Schema of each format."""
    return HttpResponse((DTD_FOLDER / "olms.xsd").read_bytes(), content_type="application/xml")
