"""Forms that an address opens already filled in.

The values wait in the cache, not in the address: they can be long, and addresses are logged.
"""

import secrets
from collections.abc import Iterable
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.contrib import messages
from django.http import HttpRequest, QueryDict
from django.utils.translation import gettext as _

from apps.core.errors import Invalid, NotReady
from apps.core.redis_client import attempt

FILLED = "filled"
KEPT_SECONDS, MAX_BYTES = 1800, 100_000


def filled_in(address: str, values: QueryDict) -> str:
    """The address of a form's page, such that it shows these values."""
    if not values:
        return address
    if len(packed := values.urlencode()) > MAX_BYTES:
        raise Invalid(f"A form can be filled with {MAX_BYTES:,} bytes at most.")
    token = secrets.token_urlsafe(16)
    if not attempt(lambda steps: steps.set(_key(token), packed, KEPT_SECONDS)):
        raise NotReady("The values cannot be kept just now. Send them again in a moment.")
    return f"{address}{'&' if '?' in address else '?'}{urlencode({FILLED: token})}"


def fill(request: HttpRequest, *shown: forms.BaseForm | None) -> None:
    """Nothing is saved until the visitor has seen the form and sent it."""
    if request.method != "GET" or not (token := request.GET.get(FILLED)):
        return
    found = attempt(lambda steps: steps.get(_key(token)))
    if not (found and found[0]):
        messages.warning(request, _("The link that was to fill in this form has expired."))
        return
    values = QueryDict(found[0])
    unused = set(values)
    for field in (each for form in shown if form for each in form if not each.is_hidden):
        if names := names_for(field, values):
            field.form.initial[field.name] = value_for(field, values)
            unused -= names
    said = [_("A link filled in this form. Check it before you send it.")]
    if unused:
        said.append(_("These fields were not used: %s.") % ", ".join(sorted(unused)))
    messages.info(request, " ".join(said))


def names_for(field: forms.BoundField, sent: Iterable[str]) -> set[str]:
    """A field of several parts has a name for each, such as `creators-family`."""
    return {each for each in sent if f"{each}-".startswith(f"{field.html_name}-")}


def value_for(field: forms.BoundField, sent: QueryDict) -> Any:
    """A tick box would take `0` and `no` for a tick, since a browser sends nothing for none."""
    if field.widget_type == "checkbox":
        return sent.get(field.html_name, "").lower() in ("1", "on", "true", "yes")
    return field.field.widget.value_from_datadict(sent, {}, field.html_name)


def _key(token: str) -> str:
    return f"opendlib.filled.{token[:40]}"
