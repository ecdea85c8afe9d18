"""A record as a form. What the form does not show, or the librarian does not touch, is kept."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from msgspec import structs

from apps.metadata.dates import Date
from apps.metadata.identifiers import bare_doi
from apps.metadata.languages import language_name, language_tag
from apps.metadata.record import Identifier, Licence, Record, Subject, Text
from apps.metadata.text import is_legible
from apps.metadata.types import TYPES
from apps.registry.models.library import REQUIRABLE
from apps.registry.queries import the_library
from apps.repository.forms import shaping
from apps.repository.forms.lines import LineField, ParagraphsField
from apps.repository.forms.names import NamesField, Row
from apps.repository.models import OfferedLicence
from apps.repository.models.shapes import Use

COMMON_TYPES = ("article-journal", "paper-conference", "thesis", "report", "book", "chapter")

WORDED_LICENCES = {"Public domain": _("Public domain"), "In copyright": _("In copyright")}


def type_choices() -> list[Any]:
    rest = [(key, _(label)) for key, label in TYPES.items() if key not in COMMON_TYPES]
    return [
        ("", "—"),
        *((key, _(TYPES[key])) for key in COMMON_TYPES),
        (_("Other types"), sorted(rest, key=lambda choice: str(choice[1]))),
    ]


class DescriptionForm(forms.Form):
    title = LineField(label=_("Title"), max_length=2000)
    creators = NamesField(label=_("Authors"))
    issued = LineField(
        label=_("Date"), help_text=_("As far as you know it: 2014, 2014-06 or 2014-06-23.")
    )
    type = forms.ChoiceField(label=_("Type"), choices=type_choices)
    abstract = ParagraphsField(label=_("Abstract"), required=False)
    subjects = ParagraphsField(
        label=_("Subjects"), required=False, help_text=_("One on each line.")
    )
    languages = LineField(
        label=_("Language"), required=False, help_text=_("Such as French, or fr.")
    )
    container = LineField(
        label=_("Published in"), required=False, help_text=_("The journal, book or proceedings.")
    )
    publisher = LineField(label=_("Publisher"), required=False)
    volume = LineField(label=_("Volume"), required=False)
    issue = LineField(label=_("Issue"), required=False)
    pages = LineField(label=_("Pages"), required=False)
    doi = LineField(label=_("DOI"), required=False)

    licence = forms.ChoiceField(label=_("Licence"), required=False)
    terms = ParagraphsField(
        label=_("Terms of use"), required=False, help_text=_("Any that the licence does not cover.")
    )

    def __init__(self, data: Any, record: Record, published: Record | None = None) -> None:
        """`published` is what the library holds now, if this is to replace it."""
        self.base, self._shapes = record, shaping.Shapes()
        super().__init__(data, initial=_shown(record) | self._shapes.shown(record))
        self.fields["creators"].before = record.creators  # type: ignore[attr-defined]
        offered = OfferedLicence.objects.filter(is_offered=True)
        self._licences = {each.name: Licence(each.name, each.url) for each in offered}
        if record.licence:
            self._licences[record.licence.name] = record.licence
        names = [(name, WORDED_LICENCES.get(name, name)) for name in self._licences]
        self.fields["licence"].choices = [("", _("None stated")), *names]  # type: ignore[attr-defined]
        for name in ("container", "publisher"):
            self.fields[name].widget.attrs["data-suggest"] = name
        self.fields["subjects"].widget.attrs["data-complete"] = reverse("subject-suggestions")
        for name in ("subjects", "terms"):
            self.fields[name].widget.attrs["rows"] = 2
        # An imported record may lack these, and nobody should have to invent them to mend a title.
        wanted, held = the_library().required_fields, _shown(published) if published else None
        for name in REQUIRABLE:
            self.fields[name].required = name in wanted and (held is None or bool(held[name]))
        self._hidden: dict[str, forms.Widget] = {}
        if self._shapes.used:
            self._take_shape(held | self._shapes.shown(published) if held and published else None)

    def _take_shape(self, held: dict[str, Any] | None) -> None:
        """A hidden field is still sent, so that a change of type loses nothing."""
        further = {n: f for n, f in self._shapes.further_fields().items() if n in self._shapes.used}
        self.fields |= further
        if self.is_bound:
            self.data = shaping.evened(self.data, self.initial, self.fields, set(further))
            self.data["offered"] = " ".join(further)
        self.fields["offered"] = forms.CharField(required=False, widget=forms.HiddenInput)
        self.initial["offered"] = " ".join(further)
        placings = [
            each for each in self._shapes.of(self["type"].value() or "") if each.name in self.fields
        ]
        for each in placings:
            shaping.place(self, each, may_be_required=held is None or bool(held[each.name]))
        uses = dict.fromkeys(further, Use.HIDDEN) | {each.name: each.use for each in placings}
        for name in (name for name, use in uses.items() if use == Use.HIDDEN):
            self._hidden[name], self.fields[name].widget = (
                self.fields[name].widget,
                forms.HiddenInput(),
            )
        self.order_fields([each.name for each in placings])
        self.fields["type"].widget.attrs["data-reshapes"] = self._shapes.depends_on_type

    def clean(self) -> None:
        for name in self._hidden.keys() & self.errors.keys():  # or nobody could mend it
            self.fields[name].widget = self._hidden[name]

    def clean_title(self) -> str:
        title: str = self.cleaned_data["title"]
        if not is_legible(title):
            raise forms.ValidationError(_("The title has nothing in it that can be seen."))
        return title

    def clean_licence(self) -> Licence | None:
        return self._licences.get(self.cleaned_data["licence"])

    def clean_issued(self) -> Date | None:
        text = self.cleaned_data["issued"]
        if "issued" not in self.changed_data:
            return self.base.issued
        return shaping.typed_date(text) if text else None

    def clean_languages(self) -> tuple[str, ...]:
        names = filter(None, map(str.strip, self.cleaned_data["languages"].split(",")))
        tags = {name: language_tag(name) for name in names}
        if unknown := [name for name, tag in tags.items() if not tag]:
            raise forms.ValidationError(_("“%s” is not a known language.") % unknown[0])
        return tuple(dict.fromkeys(tags.values()))

    def clean_doi(self) -> str:
        text = self.cleaned_data["doi"]
        if text and not bare_doi(text):
            raise forms.ValidationError(_("A DOI looks like 10.1000/xyz123."))
        return bare_doi(text)

    def record(self) -> Record:
        given, base = self.cleaned_data, self.base
        others = tuple(each for each in base.identifiers if each.scheme != "doi")
        edited: dict[str, tuple[str, Any]] = {
            "title": ("titles", _first_replaced(base.titles, given["title"])),
            "abstract": ("abstracts", _first_replaced(base.abstracts, given["abstract"])),
            "subjects": ("subjects", _subjects(given["subjects"], base.subjects)),
            "terms": ("rights", _first_replaced(base.rights, given["terms"])),
            "doi": (
                "identifiers",
                (Identifier("doi", given["doi"]),) * bool(given["doi"]) + others,
            ),
        }
        changes = dict(edited.get(name, (name, given[name])) for name in self.changed_data)
        own = {name: value for name, value in changes.items() if name in Record.__struct_fields__}
        return structs.replace(base, **own, added=self._shapes.added_values(base, changes))


def as_typed(record: Record) -> dict[str, list[str]]:
    """What the form would send, of the fields that the record fills."""
    shown = {name: value for name, value in _shown(record).items() if value}
    rows = [row._asdict() for row in shown.pop("creators", ())]
    names = {f"creators-{part}": [row[part] for row in rows] for part in Row._fields if rows}
    return {name: [value] for name, value in shown.items()} | names


def _shown(record: Record) -> dict[str, Any]:
    return {
        "title": record.title,
        "creators": [Row.of(name) for name in record.creators],
        "issued": str(record.issued or ""),
        "type": record.type,
        "abstract": record.abstracts[0].value if record.abstracts else "",
        "subjects": "\n".join(subject.value for subject in record.subjects),
        "languages": ", ".join(
            tag if "-" in tag else language_name(tag) for tag in record.languages
        ),
        "container": record.container,
        "publisher": record.publisher,
        "volume": record.volume,
        "issue": record.issue,
        "pages": record.pages,
        "doi": record.doi,
        "licence": record.licence.name if record.licence else "",
        "terms": record.rights[0].value if record.rights else "",
    }


def _first_replaced(texts: tuple[Text, ...], value: str) -> tuple[Text, ...]:
    language = texts[0].language if texts else ""
    return (Text(value, language), *texts[1:]) if value else texts[1:]


def _subjects(typed: str, before: Iterable[Subject]) -> tuple[Subject, ...]:
    """A line that is unchanged keeps all that stood behind it, such as its scheme."""
    known = {subject.value: subject for subject in before}
    return tuple(known.get(line, Subject(line)) for line in typed.splitlines())
