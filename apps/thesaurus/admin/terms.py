"""The page of one term or facet of a draft."""

from typing import Any

from django.http import HttpRequest, JsonResponse
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from apps.core.errors import NotFound
from apps.registry.actors import Actor
from apps.thesaurus import actions
from apps.thesaurus.admin.forms import NamedForm, TermForm
from apps.thesaurus.models import Thesaurus
from apps.thesaurus.queries import completions, draft_of, in_order, seen_by
from apps.thesaurus.schemes import Concept, Facet
from apps.thesaurus.vocabularies import Vocabulary

NEW_TERM, NEW_FACET = "term", "facet"  # in place of a number
MOST_OFFERED, MOST_LISTED = 8, 300


def draft_in(request: HttpRequest, thesaurus: Thesaurus) -> Vocabulary:
    """In the language that was chosen, else the editor's, else its fullest."""
    draft = draft_of(thesaurus)
    languages = draft.scheme.languages or ["en"]
    wished = (request.GET.get("language"), get_language())
    return Vocabulary(draft, next((each for each in wished if each in languages), languages[0]))


def listing(own: Vocabulary, whole: Concept | Facet | None, typed: str = "") -> dict[str, Any]:
    """What lies below it, or what has these letters."""
    found = [each.term.concept for each in completions(typed, [own.shelved], MOST_LISTED)]
    parts = (
        list({e.uri: e for e in found}.values())
        if typed
        else in_order(own.scheme.parts_of(whole), own.language)
    )
    rows = [(e.number, e.label(own.language), isinstance(e, Facet)) for e in parts[:MOST_LISTED]]
    return {"own": own, "parts": rows, "more": len(parts) - len(rows), "typed": typed}


def form_for(request: HttpRequest, actor: Actor, own: Vocabulary, number: str) -> NamedForm:
    data, scheme = request.POST if "save" in request.POST else None, own.scheme
    under = scheme.by_number.get(_number(request.GET.get("under", "")))
    broader = (under.uri,) if isinstance(under, Concept) else ()
    new = {NEW_TERM: Concept(0, "", broader=broader), NEW_FACET: Facet(0, "")}
    held = new.get(number) or scheme.by_number.get(_number(number))
    if isinstance(held, Concept):
        form: NamedForm = TermForm(data, own, held, seen_by(actor))
    elif isinstance(held, Facet):
        form = NamedForm(data, own, held)
    else:
        raise NotFound(_("The draft has no such term."))
    if isinstance(under, Facet):
        form.initial["facets"] = [under.uri]
    return form


def _number(given: str) -> int:
    return int(given) if given.isdecimal() and len(given) < 10 else 0


def delete(actor: Actor, thesaurus: Thesaurus, uri: str, *, with_all_below: bool) -> None:
    with actions.editing(actor, thesaurus) as editor:
        if uri in editor.scheme.facets:
            editor.delete_facet(uri)
        elif with_all_below and uri in editor.scheme.tops:
            editor.delete_hierarchy(uri)
        elif uri in editor.scheme.concepts:
            editor.delete(uri)


def suggestions(own: Vocabulary, typed: str) -> JsonResponse:
    found = completions(typed, [own.shelved], MOST_OFFERED * 2)
    names = dict.fromkeys(own.name_of(each.term.concept.uri) for each in found)
    return JsonResponse({"suggestions": [{"value": each} for each in names][:MOST_OFFERED]})
