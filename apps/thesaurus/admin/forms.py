"""A thesaurus's settings, and its terms and facets. Other terms are named, one on each line."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from typing import Any

import msgspec
from django import forms
from django.db.models import Q
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _
from msgspec import structs

from apps.core.errors import Conflict, Invalid
from apps.metadata.languages import language_name, language_tag
from apps.metadata.text import clean_line
from apps.registry.models import Right, User
from apps.repository.forms.lines import LineField, ParagraphsField
from apps.thesaurus.editing import Editor
from apps.thesaurus.queries import Shelved, in_order, term_at
from apps.thesaurus.schemes import Closeness, Concept, Equivalence, Facet
from apps.thesaurus.vocabularies import Vocabulary, find_vocabulary, vocabulary_of

CLOSENESSES = {
    Closeness.EXACT: _("Exact equivalents"),
    Closeness.INEXACT: _("Inexact equivalents"),
    Closeness.BROADER: _("Broader equivalents"),
    Closeness.NARROWER: _("Narrower equivalents"),
}
_URI = re.compile(r'(https?://|urn:)[^\s<>"{}|\\^`]+')


class LinesField(ParagraphsField):
    def __init__(self, label: Any, **options: Any) -> None:
        super().__init__(label=label, required=False, **options)
        self.widget.attrs["rows"] = 2

    def clean(self, value: Any) -> tuple[str, ...]:
        return tuple(
            dict.fromkeys(filter(None, map(clean_line, super().clean(value).splitlines())))
        )


class SettingsForm(forms.Form):
    title = LineField(label=_("Title"), max_length=300, required=False)
    languages = LineField(
        label=_("Languages"), required=False, help_text=_("Their codes or names: en, fr, Italian")
    )
    editors = forms.ModelMultipleChoiceField(
        User.objects.filter(
            Q(rights__role__in=Right.LIBRARIAN_ROLES) | Q(is_superuser=True)
        ).distinct(),
        label=_("Editors, besides the administrators"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    def clean_languages(self) -> list[str]:
        given = self.cleaned_data["languages"].replace(",", " ").split()
        for each in (each for each in given if not language_tag(each)):
            raise forms.ValidationError(_("'%s' is no language.") % each)
        return list(dict.fromkeys(language_tag(each).lower() for each in given))


class NewForm(SettingsForm):
    name = LineField(label=_("Short name"), help_text=_("For its address. It cannot be changed."))
    file = forms.FileField(
        label=_("A SKOS file"),
        required=False,
        help_text=_("Turtle, RDF/XML or N-Triples. It brings its own title and languages."),
    )
    editors = None  # type: ignore[assignment]
    field_order = ["name", "file"]


class NamedForm(forms.Form):
    """What terms and facets share: a name in each language, and the facets that they are in."""

    seen = forms.CharField(widget=forms.HiddenInput, required=False)
    notation = LineField(label=_("Notation"), required=False, max_length=100)
    facets = forms.TypedMultipleChoiceField(
        label=_("In the facets"), required=False, widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, data: Any, own: Vocabulary, held: Concept | Facet) -> None:
        """One that is new has no URI yet."""
        self._posted = data and data.copy()
        super().__init__(self._posted)
        self.own, self.held, scheme = own, held, own.scheme
        self.languages = list(dict.fromkeys([own.language, *scheme.languages]))
        others = in_order((e for e in scheme.facets.values() if e.uri != held.uri), own.language)
        self.fields["facets"].choices = [(e.uri, e.label(own.language)) for e in others]  # type: ignore[attr-defined]
        self.initial = {
            "seen": self._state(),
            "notation": held.notation,
            "facets": [each.uri for each in scheme.facets_of(held.uri)],
        }
        for language in self.languages:
            self._add(
                f"name-{language}",
                LineField(label=_("Name"), required=False),
                held.labels.get(language),
            )

    def _add(self, name: str, field: forms.Field, initial: Any) -> None:
        self.fields[name] = field
        if isinstance(initial, list | tuple):
            field.widget.attrs["rows"] = min(len(initial) + 1, 12)
        self.initial[name] = "\n".join(initial) if isinstance(initial, list | tuple) else initial

    def _state(self) -> str:
        scheme, uri = self.own.scheme, self.held.uri
        facts = [self.held, scheme.narrower(uri), [each.uri for each in scheme.facets_of(uri)]]
        return hashlib.sha256(msgspec.json.encode(facts)).hexdigest() if uri else ""

    def by_language(self) -> Iterator[tuple[str, list[forms.BoundField]]]:
        for language in self.languages:
            own = [each for each in self if each.name.partition("-")[2] == language]
            for each in own:
                each.field.widget.attrs |= {"lang": language, "dir": "auto"}
            yield language_name(language, get_language() or "en"), own

    def _given(self, prefix: str) -> dict[str, Any]:
        values = {each: self.cleaned_data[f"{prefix}-{each}"] for each in self.languages}
        return {language: value for language, value in values.items() if value}

    def save(self, editor: Editor) -> Concept | Facet:
        if self.cleaned_data["seen"] != self._state():
            self._posted["seen"] = self._state()
            raise Conflict(
                _("Someone has changed it meanwhile. Save again to replace what they did.")
            )
        saved = self._save(
            editor, labels=self._given("name"), notation=self.cleaned_data["notation"]
        )
        editor.place(saved.uri, self.cleaned_data["facets"])
        return saved

    def _save(self, editor: Editor, **facts: Any) -> Concept | Facet:
        assert isinstance(self.held, Facet)
        editor.save_facet(
            saved := structs.replace(self.held if self.held.uri else editor.new_facet({}), **facts)
        )
        return saved


class TermForm(NamedForm):
    held: Concept

    def __init__(self, data: Any, own: Vocabulary, held: Concept, shelf: Sequence[Shelved]) -> None:
        super().__init__(data, own, held)
        self._shelf = shelf
        for language in self.languages:
            self._add(
                f"used-{language}",
                LinesField(_("Non-preferred terms")),
                held.used_for.get(language),
            )
            note = ParagraphsField(label=_("Scope note"), required=False)
            note.widget.attrs["rows"] = 2
            self._add(f"note-{language}", note, held.notes.get(language))
            for prefix, label, names in (
                ("former", _("Former names, which still find its documents"), held.former),
                ("hidden", _("Hidden terms"), held.hidden),
            ):
                field = LinesField(label, widget=None if names.get(language) else forms.HiddenInput)
                self._add(f"{prefix}-{language}", field, names.get(language))
        for name, label, uris in (
            ("broader", _("Broader terms"), held.broader),
            ("narrower", _("Narrower terms"), own.scheme.narrower(held.uri)),
            ("related", _("Related terms"), held.related),
        ):
            self._add(name, field := LinesField(label), own.names_of(uris))
            field.widget.attrs["data-complete"] = f"../complete?language={own.language}"
        self._lines = {(each.closeness, self._written(each)): each for each in held.equivalences}
        for closeness, label in CLOSENESSES.items():
            self._add(
                f"match_{closeness}",
                LinesField(label),
                [line for c, line in self._lines if c is closeness],
            )

    def relations(self) -> list[forms.BoundField]:
        return [self[each] for each in ("broader", "narrower", "related")]

    def equivalents(self) -> list[forms.BoundField]:
        return [self[f"match_{each}"] for each in CLOSENESSES]

    def _written(self, equivalence: Equivalence) -> str:
        first = term_at(equivalence.union[0][0], self._shelf)
        other = first and vocabulary_of(first, self.own.language, self._shelf)
        names = (
            " + ".join(
                other.name_of(u) if other and u in other.scheme.concepts else u for u in part
            )
            for part in equivalence.union
        )
        return clean_line((f"{other.name}: " if other else "") + " | ".join(names))

    def _read(self, closeness: Closeness, line: str) -> Equivalence:
        name, colon, rest = line.partition(": ")
        other = find_vocabulary(name, self._shelf) if colon else None

        def uri(text: str) -> str:
            if _URI.fullmatch(text):
                return text
            if other is None:
                raise Invalid(
                    _("Write “%s” as a thesaurus, a colon and its term; or as a URI.") % line
                )
            return other.find(text).uri

        parts = (rest if colon else line).split(" | ")
        return Equivalence(closeness, tuple(tuple(map(uri, each.split(" + "))) for each in parts))

    def _uris(self, name: str) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.own.find(each).uri for each in self.cleaned_data[name]))

    def _save(self, editor: Editor, **facts: Any) -> Concept:
        held = self.held if self.held.uri else editor.new_concept({})
        for field, prefix in {
            "used_for": "used",
            "notes": "note",
            "former": "former",
            "hidden": "hidden",
        }.items():
            others = {
                key: e for key, e in getattr(held, field).items() if key not in self.languages
            }
            facts[field] = others | self._given(prefix)
        for name in ("broader", "related"):
            uris = self._uris(name)
            facts[name] = getattr(held, name) if {*uris} == {*getattr(held, name)} else uris
        stated = [
            self._lines.get((c, line)) or self._read(c, line)
            for c in Closeness
            for line in self.cleaned_data[f"match_{c}"]
        ]
        saved = structs.replace(held, equivalences=tuple(dict.fromkeys(stated)), **facts)
        editor.save(saved, self._uris("narrower"))
        return saved
