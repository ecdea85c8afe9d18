"""Limits on how often one client may ask. Without Redis there are none."""

import ipaddress

from django.conf import settings
from django.http import HttpRequest
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from apps.core.addresses import client_address
from apps.core.errors import Throttled
from apps.core.redis_client import attempt

WINDOW_SECONDS = 60


def admit(request: HttpRequest, allowance: str, times: int = 1) -> None:
    """Counts the request against one of its client's allowances, of `times` the usual limit."""
    if not settings.RATE_LIMIT or (client := _client(request)) is None:
        return
    key = f"opendlib.limit.{allowance}.{salted_hmac('limits', client).hexdigest()[:20]}"
    replies = attempt(lambda steps: steps.set(key, 0, WINDOW_SECONDS, nx=True).incr(key).ttl(key))
    if replies and replies[1] > settings.RATE_LIMIT * times:
        wait = max(replies[2], 1)
        raise Throttled(_("That is too many requests. Try again in %d seconds.") % wait, wait)


def _client(request: HttpRequest) -> str | None:
    """None for one that is not limited."""
    try:
        address = ipaddress.ip_address(given := client_address(request))
    except ValueError:
        return given
    address = getattr(address, "ipv4_mapped", None) or address
    if address.is_loopback and not settings.LIMITS_THIS_MACHINE:
        return None  # or all who come through an undeclared proxy would share one allowance
    if request.user.is_authenticated:
        return None if getattr(request.user, "is_staff", False) else f"user {request.user.pk}"
    # One IPv6 subscriber has a whole /64.
    return str(
        ipaddress.ip_network((address, 64), strict=False) if address.version == 6 else address
    )
