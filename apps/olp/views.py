from itertools import islice
from pathlib import Path
from urllib.parse import unquote

from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.views.decorators.csrf import csrf_exempt

from apps.core.errors import Invalid, Refusal
from apps.olp.calls import bound
from apps.olp.errors import error_response
from apps.olp.replies import xml_response
from apps.olp.services import OLP, Verb, find_service

DTD_FOLDER = Path(__file__).parent / "dtd"
ECHOED = ("sessionid", "documentid", "login", "thesaurusname", "annotation_handle")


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
            facts = _echoed(verb, fixed) | {"status": f"Error: {refusal}"}
            explained = xml_response(verb, [], facts)
            response.content, response["Content-Type"] = (
                explained.content,
                explained["Content-Type"],
            )
        return response
    return reply if isinstance(reply, HttpResponseBase) else xml_response(verb, reply)


def _echoed(verb: Verb, segments: list[str]) -> dict[str, str]:
    """The arguments that the report's failures repeat, as they were given."""
    rest = iter(segments)
    given = {each.name: "/".join(islice(rest, each.segments)).strip() for each in verb.fixed}
    return {name: text for name, text in given.items() if text and name in ECHOED}


def _as_written(request: HttpRequest, verb: str, path: str) -> list[str]:
    """A `+` is a space, but WSGI has decoded %2B and %2F. Gunicorn passes on the address too."""
    raw = request.META.get("RAW_URI", "").partition("?")[0].partition(verb)[2]
    if "%2f" in raw.lower() or "+" in raw:
        written = raw.replace("+", " ").removesuffix("/").split("/")
        return [unquote(each.encode("latin-1")) for each in written]
    return rest.split("/") if (rest := path.partition(verb)[2].removesuffix("/")) else []


def dtd(request: HttpRequest, name: str) -> HttpResponse:
    file = {each.stem: each for each in DTD_FOLDER.glob("*.dtd")}.get(name)
    if file is None:
        raise Http404
    return HttpResponse(file.read_bytes(), content_type="application/xml-dtd")


def profile_schema(request: HttpRequest) -> HttpResponse:
    """OAI-PMH demands an XML Schema of each format."""
    return HttpResponse((DTD_FOLDER / "olms.xsd").read_bytes(), content_type="application/xml")
