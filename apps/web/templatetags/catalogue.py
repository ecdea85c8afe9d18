"""What templates need to show records, on the site and in the admin."""

import re
from typing import Any

from django import template
from django.conf import settings
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import get_language, gettext

from apps.editor.models import Schema
from apps.libmgt import outline
from apps.libmgt.models import Request
from apps.meta.routing import current_route
from apps.meta.setups import THE_REST
from apps.metadata.languages import language_name
from apps.metadata.record import Record
from apps.metadata.times import clock
from apps.multimedia.queries import faults_in, recordings_in
from apps.repository.access import Access
from apps.repository.drafts import Draft, Terms
from apps.repository.forms.access import access_in_words, terms_in_words
from apps.repository.models import Document
from apps.review.models import Venue
from apps.web.details import details
from apps.web.links import author_path

register = template.Library()
register.filter(author_path)
register.filter(clock)
PROSE = re.compile(r"(text|quote|abstract|response|comments|confidential|letter|reason|message)$")


@register.inclusion_tag("web/details.html")
def record_details(record: Record) -> dict[str, Any]:
    return {"rows": list(details(record).items())}


@register.inclusion_tag("web/media/awaited.html")
def recordings_of(deposit: Request) -> dict[str, Any]:
    found = recordings_in(deposit)
    is_at_work = any(each.recording and each.recording.is_unfinished for each in found)
    return {
        "deposit": deposit,
        "recordings": found,
        "is_at_work": is_at_work,
        "faults": list(faults_in(deposit)),
    }


@register.filter
def language_names(codes: list[str]) -> str:
    named = (
        gettext("other languages") if c == THE_REST else language_name(c, get_language())
        for c in codes
    )
    return ", ".join(named)


@register.simple_tag
def region_choices() -> list[tuple[str, str, bool]]:
    """Each one's name and title, and whether it is the reader's. None if there is no choice."""
    route = current_route()
    if route is None or len(route.map.setup.regions) < 2:
        return []
    return [
        (n, each.title or n, n == route.asked_region) for n, each in route.map.setup.regions.items()
    ]


@register.simple_tag(takes_context=True)
def language_links(context: Any) -> list[tuple[str, str, str]]:
    """This page in each language."""
    others = context["request"].GET.copy()
    others.pop("lang", None)
    start = f"?{others.urlencode()}&" if others else "?"
    return [(code, name, f"{start}lang={code}") for code, name in settings.LANGUAGES]


@register.simple_tag
def typed_texts(request: HttpRequest) -> list[str]:
    """The prose of a form that came too late for its page."""
    posted = request.POST.lists() if request.user.is_authenticated else ()
    return [text for name, texts in posted if PROSE.search(name) for text in texts if text.strip()]


@register.simple_tag
def schemas() -> QuerySet[Schema]:
    return Schema.objects.only("name")


@register.filter
def may_get_doi(document: Document) -> bool:
    lacks_one = document.current and not document.current.record.doi
    return bool(settings.DATACITE_URL and lacks_one and not document.authority.is_harvested)


@register.simple_tag
def has_venues() -> bool:
    return Venue.objects.exists()


@register.filter
def in_words(rule: Access | Terms) -> str:
    return access_in_words(rule) if isinstance(rule, Access) else terms_in_words(rule)


@register.filter
def outline_rows(draft: Draft) -> list[dict[str, Any]]:
    """A draft's views in reading order, each file with its place among the draft's files."""
    places = {upload: place for place, upload in enumerate(draft.uploads)}
    return [
        {
            "view": view,
            "path": ";".join(path),
            "depth": min(len(path) - 1, 5),
            "title": view.display or view.name,
            "about": outline.description_of(view),
            "files": [(u, places[u]) for each in view.manifestations for u in each.files],
        }
        for path, view in outline.entries(draft.views)
    ]
