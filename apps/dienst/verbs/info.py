import datetime

from django.utils import timezone

from apps.core.addresses import host_and_port
from apps.dienst.verbs.services import INFO
from apps.olp.calls import Call
from apps.olp.replies import element
from apps.olp.services import DIENST, PROTOCOLS, Callers, Reply
from apps.registry.queries import the_library


@INFO.verb("Identity", "Names the server and who looks after it.", callers=Callers.ANYONE)
def identity(call: Call) -> Reply:
    library, (host, port), now = the_library(), host_and_port(call.site), timezone.localtime()
    seasons = (now.replace(month=month, day=1) for month in (1, 7))
    standard, summer = sorted(seasons, key=lambda each: each.utcoffset() or datetime.timedelta())
    return [
        element("server", library.name),
        element("localhost", host),
        element("localport", str(port)),
        element("maintainer", library.admin_email),
        element("daylight_savings_time_zone", summer.tzname() or ""),
        element("standard_time_zone", standard.tzname() or ""),
    ]


@INFO.verb("List-Services", "Names the services.", callers=Callers.ANYONE)
def list_services(call: Call) -> Reply:
    return [element("service", name) for name in PROTOCOLS[DIENST]]
