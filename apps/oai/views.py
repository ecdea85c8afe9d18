from django.http import HttpRequest, HttpResponse, QueryDict
from django.urls import reverse
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from apps.core.addresses import base_url
from apps.core.compression import accepts_gzip, gzipped
from apps.oai import information, records, replies
from apps.oai.arguments import TOKEN, Request, Verb, checked
from apps.oai.errors import Code, OaiError
from apps.repository.changelog import settled_time

_SELECTIVE = ("from", "until", "set", TOKEN)
VERBS = {
    "Identify": Verb(information.identify),
    "ListMetadataFormats": Verb(information.list_metadata_formats, optional=("identifier",)),
    "ListSets": Verb(information.list_sets, optional=(TOKEN,)),
    "GetRecord": Verb(records.get_record, required=("identifier", "metadataPrefix")),
    "ListIdentifiers": Verb(records.list_identifiers, ("metadataPrefix",), _SELECTIVE),
    "ListRecords": Verb(records.list_records, ("metadataPrefix",), _SELECTIVE),
}


@csrf_exempt  # nothing here changes anything, or depends on who asks
@require_http_methods(["GET", "HEAD", "POST"])
def oai(request: HttpRequest) -> HttpResponse:
    # Taken before anything is read: a harvester will pass it as its next `from`.
    time = settled_time()
    site = base_url(request)
    # Not request.POST, which refuses the charset that some harvesters declare.
    given = QueryDict(request.body) if request.method == "POST" and request.body else request.GET
    arguments: dict[str, str] = {}
    try:
        arguments = checked(given, VERBS)
        name = arguments["verb"]
        body = [f"<{name}>", *VERBS[name].answer(Request(arguments, site)), f"</{name}>"]
    except OaiError as problem:
        body = [replies.error(problem)]
        if problem.code is Code.BAD_ARGUMENT:
            arguments = {}
    content = replies.envelope(time, site + reverse("oai"), arguments, body)
    headers = {"Content-Type": "text/xml; charset=utf-8", "Vary": "Accept-Encoding"}
    if accepts_gzip(request):
        content, headers["Content-Encoding"] = b"".join(gzipped([content])), "gzip"
    return HttpResponse(content, headers=headers)
