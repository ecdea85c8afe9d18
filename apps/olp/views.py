from pathlib import Path
from urllib.parse import unquote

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
    verb, fixed = None, list[str]()
    try:
        segments = path.removesuffix("/").replace("//", "/", 1).split("/")  # as in an example
        if len(segments) < 3:
            raise Invalid(f"A request is written /{protocol}/<Service>/<version>/<Verb>.")
        service, version, name, *fixed = segments
        verb = find_service(service, protocol).find(name, version)
        if verb.service.has_free_text:
            fixed = _as_written(request, f"/{version}/{name}/", path)
        with bound(request, verb, fixed, instance_path) as call:
            reply = verb.handler(call)
    except Refusal as refusal:
        response = error_response(refusal)
        if verb and verb.service.errs_in_xml:
            first = {
                each.name: given.strip() for each, given in zip(verb.fixed, fixed, strict=False)
            }
            facts = {"sessionid": first.get("sessionid"), "status": f"Error: {refusal}"}
            explained = xml_response(verb, [], facts)
            response.content, response["Content-Type"] = (
                explained.content,
                explained["Content-Type"],
            )
        return response
    return reply if isinstance(reply, HttpResponseBase) else xml_response(verb, reply)


def _as_written(request: HttpRequest, verb: str, path: str) -> list[str]:
    """WSGI decodes %2F like any other. Gunicorn also passes the address on as it came."""
    raw = request.META.get("RAW_URI", "").partition("?")[0].partition(verb)[2]
    if "%2f" in raw.lower():
        return [unquote(each.encode("latin-1")) for each in raw.removesuffix("/").split("/")]
    return rest.split("/") if (rest := path.partition(verb)[2].removesuffix("/")) else []


def dtd(request: HttpRequest, name: str) -> HttpResponse:
    file = {each.stem: each for each in DTD_FOLDER.glob("*.dtd")}.get(name)
    if file is None:
        raise Http404
    return HttpResponse(file.read_bytes(), content_type="application/xml-dtd")


def profile_schema(request: HttpRequest) -> HttpResponse:
    """OAI-PMH demands an XML Schema of each format."""
    return HttpResponse((DTD_FOLDER / "olms.xsd").read_bytes(), content_type="application/xml")
