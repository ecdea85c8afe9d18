from django.http import HttpRequest, HttpResponse, QueryDict
from django.urls import reverse
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from apps.core.addresses import base_url
from apps.core.compression import accepts_gzip, gzipped
from apps.oai import information, records, replies
from apps.oai.arguments import SYNTAX, TOKEN, Provider, Request, Verb, checked
from apps.oai.errors import Code, OaiError
from apps.registry.actors import STRANGER, Actor
from apps.repository.changelog import settled_time

SELECTIVE = ("from", "until", "set", TOKEN)
VERBS = {
    "Identify": Verb(information.identify),
    "ListMetadataFormats": Verb(information.list_metadata_formats, optional=("identifier",)),
    "ListSets": Verb(information.list_sets, optional=(TOKEN,)),
    "GetRecord": Verb(records.get_record, required=("identifier", "metadataPrefix")),
    "ListIdentifiers": Verb(records.list_identifiers, ("metadataPrefix",), SELECTIVE),
    "ListRecords": Verb(records.list_records, ("metadataPrefix",), SELECTIVE),
}


@csrf_exempt  # nothing here changes anything, or depends on who asks
@require_http_methods(["GET", "HEAD", "POST"])
def oai(request: HttpRequest) -> HttpResponse:
    return respond(request, Provider(reverse("oai"), VERBS, SYNTAX), arguments_of(request))


def arguments_of(request: HttpRequest) -> QueryDict:
    # Not request.POST, which refuses the charset that some harvesters declare.
    return QueryDict(request.body) if request.method == "POST" and request.body else request.GET


def respond(
    request: HttpRequest,
    provider: Provider,
    given: QueryDict,
    actor: Actor = STRANGER,
    error_status: int = 200,
) -> HttpResponse:
    # Taken before anything is read: a harvester will pass it as its next `from`.
    time = settled_time()
    site, status, arguments = base_url(request), 200, dict[str, str]()
    try:
        arguments = checked(given, provider)
        name, asked = arguments["verb"], Request(arguments, site, provider.path, actor)
        body = [f"<{name}>", *provider.verbs[name].answer(asked), f"</{name}>", *asked.after]
    except OaiError as problem:
        body, status = [replies.error(problem)], error_status
        if problem.code is Code.BAD_ARGUMENT:
            arguments = {}
    content = replies.envelope(time, site + provider.path, arguments, body)
    headers = {"Content-Type": "text/xml; charset=utf-8", "Vary": "Accept-Encoding"}
    if accepts_gzip(request):
        content, headers["Content-Encoding"] = b"".join(gzipped([content])), "gzip"
    return HttpResponse(content, status=status, headers=headers)
