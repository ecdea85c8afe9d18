"""Walking a released thesaurus, and the documents of a term."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from apps.metadata.languages import language_name
from apps.metadata.text import clean_line
from apps.registry.actors import actor_for
from apps.thesaurus import queries
from apps.thesaurus.queries import Shelved, Term
from apps.thesaurus.schemes import Closeness, Concept, Facet, Scheme
from apps.web.results import ResultPage

TERMS_ON_A_PAGE, MOST_OFFERED = 200, 8
LANGUAGE = "in"  # the parameter; `language` is a facet's
CLOSENESSES = {
    Closeness.EXACT: _("Same as"),
    Closeness.INEXACT: _("Close to"),
    Closeness.BROADER: _("Part of"),
    Closeness.NARROWER: _("Includes"),
}


class Link(NamedTuple):
    label: str
    language: str
    url: str


class _Walk:
    """The reader's language goes from page to page."""

    def __init__(self, request: HttpRequest, scheme: Scheme) -> None:
        self.request, self._reads = request, get_language() or "en"
        chosen = request.GET.get(LANGUAGE, "")
        self._query = f"?{LANGUAGE}={chosen}" if chosen in scheme.languages else ""
        usual = self._reads if self._reads in scheme.languages else scheme.languages[0]
        self.language = chosen if self._query else usual
        self.languages = sorted((self.name_of(each), each) for each in scheme.languages)

    def name_of(self, language: str) -> str:
        name = language_name(language, self._reads)
        return f"{name} ({language})" if "-" in language else name

    def link(self, term: Term) -> Link:
        language = term.concept.language_for(self.language)
        return Link(term.concept.labels[language], language, term.path + self._query)

    def listing(self, terms: Sequence[Term]) -> dict[str, Any]:
        page = Paginator(terms, TERMS_ON_A_PAGE).get_page(self.request.GET.get("terms"))
        sizes = queries.sizes(actor_for(self.request.user), list(page)) if terms else []
        rows = [(*self.link(term), size) for term, size in zip(page, sizes, strict=True)]
        return {"walk": self, "query": self._query, "parts": rows, "terms_page": page}

    def below(self, shelved: Shelved, whole: Concept | Facet | None) -> list[Term]:
        parts = queries.in_order(shelved.scheme.parts_of(whole), self.language)
        return [Term(shelved.thesaurus, shelved.scheme, each) for each in parts]


@require_safe
def overview(request: HttpRequest) -> HttpResponse:
    if len(shelf := queries.releases()) == 1:
        return redirect(shelf[0].thesaurus)
    return render(request, "web/thesauri.html", {"shelf": shelf})


@require_safe
def thesaurus(request: HttpRequest, name: str) -> HttpResponse:
    shelved, typed = queries.find_release(name), clean_line(request.GET.get("find", ""))
    walk = _Walk(request, shelved.scheme)
    found = {
        e.term.reference: e.term for e in queries.completions(typed, [shelved], TERMS_ON_A_PAGE)
    }
    context = walk.listing(list(found.values()) if typed else walk.below(shelved, None))
    context |= {"thesaurus": shelved.thesaurus, "scheme": shelved.scheme, "typed": typed}
    return render(request, "web/thesaurus.html", context)


@require_safe
def term(request: HttpRequest, name: str, number: int) -> HttpResponseBase:
    found, shelf = queries.find_term(f"{name}/{number}"), queries.releases()
    (held, scheme), walk = (found.concept, found.scheme), _Walk(request, found.scheme)
    page = ResultPage(
        request, [found.condition], own=[("term", found.reference)], also_kept=[LANGUAGE]
    )

    def links(parts: Sequence[Concept | Facet]) -> list[Link]:
        return [walk.link(found._replace(concept=each)) for each in parts]

    context = walk.listing(walk.below(Shelved(found.thesaurus, scheme, ""), held)) | {
        "thesaurus": found.thesaurus,
        "term": walk.link(found),
        "notation": held.notation,
        "above": links(scheme.trail(held.uri)),
        "translations": [
            (language_name, Link(held.labels[each], each, f"{found.path}?{LANGUAGE}={each}"))
            for language_name, each in walk.languages
            if each in held.labels and each != held.language_for(walk.language)
        ],
    }
    if isinstance(held, Concept):
        language = held.language_for(walk.language)
        kin = {_("Broader"): held.broader, _("Related"): held.related}
        context |= {
            "notes": [
                each[language] for each in (held.definitions, held.notes) if language in each
            ],
            "used_for": held.used_for.get(language, ()),
            "kin": [
                (label, links(queries.in_order(map(scheme.at, uris), walk.language)))
                for label, uris in kin.items()
                if uris
            ],
            "equivalents": list(_equivalents(walk, held, shelf)),
        }
    return page.rendered("web/term.html", **context)


def _equivalents(
    walk: _Walk, concept: Concept, shelf: Sequence[Shelved]
) -> Iterator[tuple[str, list[list[Link]]]]:
    def link(uri: str) -> Link:
        if held := queries.term_at(uri, shelf):
            return walk.link(held)
        return Link(uri, "", uri if uri.startswith(("http://", "https://")) else "")

    for each in queries.equivalences_of(concept, shelf):
        yield str(CLOSENESSES[each.closeness]), [list(map(link, part)) for part in each.union]


@require_safe
def suggestions(request: HttpRequest) -> JsonResponse:
    """Each is the preferred name, in the language of the one that was typed."""
    typed, reads = clean_line(request.GET.get("q", "")), get_language() or "en"
    offered = [
        {
            "value": each.preferred,
            "note": f"{each.term.thesaurus}, {language_name(each.language, reads)}",
            "uri": each.term.concept.uri,
        }
        for each in queries.completions(typed, queries.releases(), MOST_OFFERED)
    ]
    return JsonResponse({"suggestions": offered})
