"""Documents as an Atom feed."""

import datetime
from collections.abc import Iterable

from django.http import HttpRequest, HttpResponse
from django.utils.feedgenerator import Atom1Feed
from django.utils.html import escape

from apps.core.addresses import base_url
from apps.index.hits import Hit
from apps.metadata.xml import legal
from apps.registry.context import library_of

FEED_SIZE = 50


def feed_of(
    request: HttpRequest, title: str, path: str, hits: Iterable[tuple[Hit, datetime.datetime]]
) -> HttpResponse:
    """`path` is that of its page."""
    site, library = base_url(request), library_of(request).name
    written = Atom1Feed(
        legal(" · ".join(filter(None, (title, library)))),
        site + path,
        "",
        author_name=library,
        feed_url=site + request.get_full_path(),
    )
    for hit, at in hits:
        summary = escape("".join(piece.text for piece in hit.snippet))  # Django marks it as HTML
        written.add_item(
            legal(hit.record.title),
            site + hit.path,
            legal(summary),
            author_name=legal("; ".join(each.inverted for each in hit.record.creators)) or None,
            unique_id=site + hit.path,
            updateddate=at,
        )
    return HttpResponse(written.writeString("utf-8"), content_type=written.content_type)
