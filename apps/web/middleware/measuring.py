"""Each request's time, for the metrics and the log. Neither learns who asked, or for what."""

import logging
import re
import time

from django.http import HttpRequest
from django.http.response import HttpResponseBase

from apps.core import latency
from apps.web.middleware.languages import View

logger = logging.getLogger("opendlib.requests")
_DOOR = re.compile(
    r"/(?:i/[^/]+/)?(search|browse|documents|admin|api|oai|OLP|Dienst|ODL|healthz)\b"
)


def measured(view: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        start = time.perf_counter()
        response = view(request)
        seconds, status = time.perf_counter() - start, response.status_code
        latency.note(door[1] if (door := _DOOR.match(request.path)) else "other", status, seconds)
        if logger.isEnabledFor(logging.INFO):
            route = request.resolver_match.route if request.resolver_match else ""
            facts = {"method": request.method, "route": route, "status": status}
            facts["milliseconds"] = round(seconds * 1000)
            logger.info("%s /%s %s in %s ms", *facts.values(), extra={"facts": facts})
        return response

    return middleware
