"""What templates need to show records, on the site and in the admin."""

from typing import Any

from django import template
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from apps.libmgt.models import Request
from apps.metadata.record import Record
from apps.registry.actors import actor_for
from apps.registry.models import Group
from apps.repository.access import Access
from apps.repository.forms.access import AUDIENCES, audience_of
from apps.repository.models import Document
from apps.web.details import details

register = template.Library()


@register.inclusion_tag("web/details.html")
def record_details(record: Record) -> dict[str, Any]:
    return {"rows": list(details(record).items())}


@register.filter
def in_words(access: Access) -> str:
    """For librarians: it names the groups."""
    names = ", ".join(Group.objects.filter(pk__in=access.group_ids).values_list("name", flat=True))
    who = _("Members of %s") % names if names else str(AUDIENCES[audience_of(access)])
    if not access.opens_on:
        return who
    return _("%(who)s, until %(day)s") % {"who": who, "day": date_format(access.opens_on, "j F Y")}


@register.simple_tag
def desk_counts(user: Any) -> dict[str, int]:
    actor = actor_for(user)
    return {
        "waiting": Request.objects.visible_to(actor).waiting().count(),
        "documents": Document.objects.managed_by(actor).published().count(),
    }
