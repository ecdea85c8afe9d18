"""Where a source is: a web address, or a path on this machine."""

import ipaddress
from pathlib import Path
from urllib.parse import unquote, urlsplit, urlunsplit

import httpx
from django.conf import settings
from django.utils.translation import gettext as _

from apps.core.errors import Invalid

MAX_LENGTH = 2000
ARGUMENTS = {"verb", "metadataPrefix", "set", "from", "until", "identifier", "resumptionToken"}


def is_remote(address: str) -> bool:
    return address.lower().startswith(("http://", "https://"))


def base_address(typed: str) -> str:
    """In one spelling. A pasted request loses OAI-PMH's arguments, and keeps any others."""
    typed = typed.strip()
    if len(typed) > MAX_LENGTH or not typed.isprintable():
        raise Invalid(_("That is too long for an address, or has characters that none has."))
    if is_remote(typed):
        return _base_url(typed)
    path = Path(unquote(typed.removeprefix("file://")) if typed.startswith("file://") else typed)
    if not path.is_absolute():
        raise Invalid(_("Give an address that begins with http:// or https://, or a full path."))
    path, own = path.resolve(), Path(settings.DATA_FOLDER.root).resolve()
    if path.is_relative_to(own) or own.is_relative_to(path):
        raise Invalid(_("A source cannot lie in the library's data folder, or hold it."))
    return str(path)


def _base_url(typed: str) -> str:
    try:
        parts = urlsplit(typed)
        if not (parts.hostname and httpx.URL(typed).host and parts.port != 0):
            raise ValueError(_("it names no host"))
    except (ValueError, httpx.InvalidURL) as error:
        raise Invalid(_("That is not a web address: %s.") % error) from error
    if parts.username or parts.password:
        raise Invalid(_("The address is shown with each record, so it cannot hold a password."))
    kept = [each for each in parts.query.split("&") if each.partition("=")[0] not in ARGUMENTS]
    return urlunsplit((parts.scheme, parts.netloc.lower(), parts.path, "&".join(kept), ""))


def host_of(url: str) -> str:
    try:
        return (urlsplit(url).hostname or "").removeprefix("www.")
    except ValueError:
        return ""


def is_this_machine(address: str) -> bool:
    host = host_of(address)
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return not is_remote(address) or host == "localhost"
