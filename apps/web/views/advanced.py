"""The advanced form writes its search in the search box's own words, so readers can learn them."""

import re
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from apps.collection.queries import in_order
from apps.harvest.queries import shown_collections
from apps.index.conditions import FULL_TEXT, NOTHING, period
from apps.index.configuration import DATE, configuration
from apps.index.fields import ADDED, field_named, holding
from apps.index.queries import Facet, Search, search
from apps.registry.actors import Actor, actor_for
from apps.repository.forms.lines import LineField
from apps.repository.models import AddedField
from apps.web.facets import HEADINGS, labels_for
from apps.web.links import SearchLinks

CHOSEN = (Facet.TYPE, Facet.LANGUAGE, Facet.ACCESS)


class AdvancedForm(forms.Form):
    every = LineField(label=_("All of these words"))
    phrase = LineField(label=_("This exact phrase"))
    some = LineField(label=_("Any of these words"))
    none = LineField(label=_("None of these words"))

    def __init__(self, data: Any, actor: Actor) -> None:
        super().__init__(data)
        self.in_fields = {
            name: gettext(each.label) for name, each in configuration().fields.items()
        }
        self.in_fields |= {
            e.key: e.label for e in AddedField.objects.all() if field_named(e.key) == ADDED + e.key
        }
        self.in_fields[FULL_TEXT] = gettext("Text of the files")
        self.fields |= {
            f"in_{name}": LineField(label=label) for name, label in self.in_fields.items()
        }
        self.fields |= {
            "first": LineField(label=_("Issued from")),
            "last": LineField(label=_("Issued until")),
        }
        present = search(actor, Search(limit=0, facets=CHOSEN, facet_size=200)).facets
        choices = {f.value: labels_for(f, [value for value, __ in present[f]]) for f in CHOSEN}
        choices["collection"] = {each.name: each.title for each in in_order(shown_collections())}
        for name, labels in choices.items():
            label = HEADINGS[Facet.SET if name == "collection" else Facet(name)]
            self.fields[name] = forms.ChoiceField(label=label, choices={"": _("Any"), **labels})
        self.order_fields([*self.base_fields, *(f"in_{n}" for n in self.in_fields), "collection"])
        for field in self.fields.values():
            field.required = False

    def clean(self) -> None:
        for name in ("first", "last"):
            if self.cleaned_data.get(name) and not period(self.cleaned_data[name]):
                self.add_error(name, _("Write a date as 2014, 2014-06 or 2014-06-23."))
        dates = "..".join(self.cleaned_data.get(name, "") for name in ("first", "last"))
        if holding(DATE, dates) == NOTHING:
            self.add_error("last", _("This is before the first date."))

    def text(self) -> str:
        given = self.cleaned_data
        phrase = re.sub('["“”„«»]', " ", given["phrase"]).strip()
        every = f"({given['every']})" if " OR " in given["every"] else given["every"]
        parts = [every, f'"{phrase}"' if phrase else "", _group(given["some"], " OR ")]
        parts += [
            f"{name}:{value}"
            for name in self.in_fields
            if (value := _group(given[f"in_{name}"], " "))
        ]
        parts += (
            [f"date:{given['first']}..{given['last']}"] if given["first"] or given["last"] else []
        )
        parts += [f"NOT {_group(given['none'], ' OR ')}"] if _group(given["none"], "") else []
        return " ".join(filter(None, parts))

    def address(self) -> str:
        chosen = ((str(name), self.cleaned_data[name]) for name in (*CHOSEN, "collection"))
        pairs = [("q", self.text()), *chosen]
        return SearchLinks(reverse("search"), [pair for pair in pairs if pair[1]]).page(1)


def _group(typed: str, between: str) -> str:
    pieces = re.findall(r'"[^"]+"|[^\s"()]+', typed)
    return f"({between.join(pieces)})" if len(pieces) > 1 else "".join(pieces)


@require_safe
def form(request: HttpRequest) -> HttpResponse:
    advanced = AdvancedForm(request.GET or None, actor_for(request.user))
    if advanced.is_valid():
        return redirect(advanced.address())
    context = {"form": advanced, "title": _("Advanced search"), "has_errors": advanced.is_bound}
    return render(request, "web/advanced.html", context)
