"""What search engines and feed readers ask for. It is the same whoever asks."""

from dataclasses import replace

from django.db.models import Max, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from apps.core.addresses import base_url
from apps.core.errors import Invalid, NotFound
from apps.index.queries import Order, search
from apps.mediator.questions import Question
from apps.metadata.formats.exports import DECLARATION
from apps.metadata.xml import escape
from apps.registry.actors import STRANGER
from apps.repository.handles import page_path
from apps.repository.models import Document
from apps.repository.queries.documents import catalogue
from apps.web.feeds import FEED_SIZE, feed_of
from apps.web.links import SearchLinks
from apps.web.results import filter_labels

SITEMAP_SIZE = 50_000
SITEMAPS = "http://www.sitemaps.org/schemas/sitemap/0.9"


@require_safe
def robots(request: HttpRequest) -> HttpResponse:
    return render(request, "robots.txt", {"site": base_url(request)}, "text/plain")


@require_safe
def opensearch(request: HttpRequest) -> HttpResponse:
    kind = "application/opensearchdescription+xml"
    return render(request, "web/opensearch.xml", {"site": base_url(request)}, kind)


@require_safe
def sitemaps(request: HttpRequest) -> HttpResponse:
    """A sitemap is a range of ids, so that a document stays in its own, and none is deep."""
    last, site = Document.objects.aggregate(last=Max("pk"))["last"] or 0, escape(base_url(request))
    numbers = (n for n in range(1, last // SITEMAP_SIZE + 2) if _listed_in(n).exists())
    lines = (f"<sitemap><loc>{site}/sitemap-{n}.xml</loc></sitemap>\n" for n in numbers)
    return _xml("sitemapindex", "".join(lines))


@require_safe
def sitemap(request: HttpRequest, number: int) -> HttpResponse:
    site = escape(base_url(request))
    lines = [
        f"<url><loc>{site}{page_path(handle)}</loc><lastmod>{at:%Y-%m-%d}</lastmod></url>\n"
        for handle, at in _listed_in(number).order_by("pk").values_list("handle", "datestamp")
    ]
    if not lines:
        raise Http404
    return _xml("urlset", "".join(lines))


def _listed_in(number: int) -> QuerySet[Document]:
    """Not harvested records, which search engines should find at their source."""
    own = catalogue(STRANGER).filter(authority__is_harvested=False)
    return own.filter(pk__gt=(number - 1) * SITEMAP_SIZE, pk__lte=number * SITEMAP_SIZE)


def _xml(root: str, content: str) -> HttpResponse:
    text = f'{DECLARATION}<{root} xmlns="{SITEMAPS}">\n{content}</{root}>\n'
    return HttpResponse(text, content_type="application/xml")


@require_safe
def feed(request: HttpRequest) -> HttpResponse:
    """The latest additions that match a search."""
    question = Question.asked_by(request.GET.getlist)
    try:
        meaning = question.meaning(STRANGER)
        wanted = replace(meaning.search, limit=FEED_SIZE, order=Order.ADDED, highlight=True)
        hits = search(STRANGER, wanted).hits
    except Invalid as error:
        raise NotFound(str(error)) from error
    found = Document.objects.filter(id__any=[each.number for each in hits])
    times = dict(found.values_list("pk", "modified_at"))
    title = ", ".join(filter(None, [question.text, *filter_labels(question, meaning).values()]))
    page = SearchLinks("/search", question.pairs).page(1)
    return feed_of(request, title, page, ((each, times[each.number]) for each in hits))
