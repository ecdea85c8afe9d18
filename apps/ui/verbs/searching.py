"""Verbs that open the search form, or run what was typed into one."""

import re
from collections.abc import Sequence

from django.http import HttpResponseRedirect, QueryDict
from django.urls import reverse

from apps.collection.models import Collection
from apps.core.errors import Invalid
from apps.index.fields import field_named
from apps.mediator.questions import NAMES, Pair
from apps.olp.calls import Call
from apps.olp.pages import RETURNS, page_verb
from apps.olp.services import Callers, Reply
from apps.ui.forms import must_be_valid
from apps.ui.verbs.service import (
    ALL,
    ANNOTATIONS,
    COLLECTION,
    MULTIMEDIA,
    RECORDED_TYPES,
    TEXT,
    TYPE,
    UI,
    collection_in,
    reader_of,
)
from apps.web.links import SearchLinks
from apps.web.views.advanced import AdvancedForm

_RECORDED = f"type:({' OR '.join(RECORDED_TYPES)})"
_OPERATOR = re.compile(r"\b(OR|NOT)\b")  # which must not reach the words that are added
# Text is found by exclusion, because a record need not state its type.
IN_WORDS = {MULTIMEDIA: _RECORDED, TEXT: f"NOT {_RECORDED}"}


def search_page(collection: Collection | None, kind: str, asked: Sequence[Pair] = ()) -> str:
    words = [value for name, value in asked if name == "q" and value]
    pairs = [pair for pair in asked if pair[0] != "q"]
    if kind == ANNOTATIONS:
        if collection or any(name != "sort" for name, _ in pairs):
            raise Invalid("Annotations are searched by their words alone, in the whole library.")
        return SearchLinks(reverse("annotations")).replaced("q", " ".join(words))
    if len(words) > 1 or kind in IN_WORDS:
        words = [f"({each})" if _OPERATOR.search(each) else each for each in words]
    if kind in IN_WORDS:
        words.append(IN_WORDS[kind])
    elif kind != ALL:
        pairs.append(("type", kind))
    if collection:
        pairs.append(("collection", collection.name))
    return SearchLinks(reverse("search"), pairs).replaced("q", " ".join(words))


@page_verb(UI, "generateSearchForm", "Leads to the search page, so narrowed.", [COLLECTION, TYPE])
def generate_search_form(call: Call) -> str:
    return search_page(collection_in(call), call[TYPE])


@UI.verb(
    "submitSearchForm",
    "Leads to the results. Takes the search page's fields (`q`, `sort`, `across`, `year` and the "
    "other facets), the advanced form's (`every`, `phrase`, `some`, `none`, `first`, `last`), and "
    "any indexed field by its name, such as `title` or `author`.",
    callers=Callers.ANYONE,
    fixed=[COLLECTION, TYPE],
    takes_any=True,
    returns=RETURNS,
)
def submit_search_form(call: Call) -> Reply:
    pairs, typed = list[Pair](), QueryDict(mutable=True)
    known = AdvancedForm(None, reader_of(call)).fields
    for name, values in call.others.lists():
        as_field = f"in_{field_named(name)}"
        if as_field in known or (name in known and name not in NAMES):
            typed.appendlist(as_field if as_field in known else name, " ".join(map(str, values)))
        elif name in (*NAMES, "sort"):
            pairs += [(name, str(each)) for each in values if each]
        else:
            raise Invalid(f"The search form has no field '{name}'.")
    if typed:
        must_be_valid(form := AdvancedForm(typed, reader_of(call)))
        pairs.append(("q", form.text()))
    return HttpResponseRedirect(search_page(collection_in(call), call[TYPE], pairs))
