"""A record as a form. What the form does not show, or the librarian does not touch, is kept."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from django import forms
from django.utils.translation import gettext_lazy as _
from msgspec import structs

from apps.metadata.dates import Date, parse_date
from apps.metadata.identifiers import bare_doi
from apps.metadata.languages import language_name, language_tag
from apps.metadata.record import Identifier, Name, Record, Subject, Text
from apps.metadata.text import clean_line, clean_paragraphs
from apps.metadata.types import TYPES

T = TypeVar("T")
ESSENTIAL = ("title", "creators", "issued", "type")
COMMON_TYPES = ("article-journal", "paper-conference", "thesis", "report", "book", "chapter")


class LineField(forms.CharField):
    def to_python(self, value: Any) -> str:
        return clean_line(super().to_python(value) or "")


class ParagraphsField(forms.CharField):
    widget = forms.Textarea(attrs={"rows": 4})

    def to_python(self, value: Any) -> str:
        return clean_paragraphs(super().to_python(value) or "")


def _type_choices() -> list[Any]:
    rest = [(key, _(label)) for key, label in TYPES.items() if key not in COMMON_TYPES]
    return [
        ("", "—"),
        *((key, _(TYPES[key])) for key in COMMON_TYPES),
        (_("Other types"), sorted(rest, key=lambda choice: str(choice[1]))),
    ]


class DescriptionForm(forms.Form):
    title = LineField(label=_("Title"), max_length=2000)
    creators = ParagraphsField(
        label=_("Authors"),
        help_text=_(
            "One on each line, as “Curie, Marie”. A name without a comma is kept whole, "
            "as for an organisation."
        ),
    )
    issued = LineField(
        label=_("Date"), help_text=_("As far as you know it: 2014, 2014-06 or 2014-06-23.")
    )
    type = forms.ChoiceField(label=_("Type"), choices=_type_choices)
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
    doi = LineField(label=_("DOI"), required=False)

    def __init__(self, data: Any, record: Record | None = None) -> None:
        self.base = record or Record()
        super().__init__(data, initial=_shown(self.base))
        # An imported record may lack these, and nobody should have to invent them to mend a title.
        for name in ESSENTIAL if record else ():
            self.fields[name].required = name == "title" or bool(self.initial[name])

    def clean_issued(self) -> Date | None:
        text = self.cleaned_data["issued"]
        if "issued" not in self.changed_data:
            return self.base.issued
        try:
            return parse_date(text) if text else None
        except ValueError as error:
            raise forms.ValidationError(_("This is not a date: %s.") % error) from error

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
            "creators": ("creators", _lines(given["creators"], base.creators, _inverted, _name)),
            "abstract": ("abstracts", _first_replaced(base.abstracts, given["abstract"])),
            "subjects": ("subjects", _lines(given["subjects"], base.subjects, _value, Subject)),
            "doi": (
                "identifiers",
                (Identifier("doi", given["doi"]),) * bool(given["doi"]) + others,
            ),
        }
        changes = dict(edited.get(name, (name, given[name])) for name in self.changed_data)
        return structs.replace(base, **changes)


def _shown(record: Record) -> dict[str, str]:
    return {
        "title": record.title,
        "creators": "\n".join(map(_inverted, record.creators)),
        "issued": str(record.issued or ""),
        "type": record.type,
        "abstract": record.abstracts[0].value if record.abstracts else "",
        "subjects": "\n".join(map(_value, record.subjects)),
        "languages": ", ".join(
            tag if "-" in tag else language_name(tag) for tag in record.languages
        ),
        "container": record.container,
        "publisher": record.publisher,
        "doi": record.doi,
    }


def _first_replaced(texts: tuple[Text, ...], value: str) -> tuple[Text, ...]:
    language = texts[0].language if texts else ""
    return (Text(value, language), *texts[1:]) if value else texts[1:]


def _lines(
    typed: str, before: Iterable[T], shown: Callable[[T], str], parse: Callable[[str], T]
) -> tuple[T, ...]:
    """A line that is unchanged keeps all that stood behind it, such as an ORCID iD."""
    unused = list(before)
    found = []
    for line in typed.splitlines():
        same = next((place for place, each in enumerate(unused) if shown(each) == line), None)
        found.append(parse(line) if same is None else unused.pop(same))
    return tuple(found)


def _inverted(name: Name) -> str:
    return name.inverted


def _value(subject: Subject) -> str:
    return subject.value


def _name(line: str) -> Name:
    if "," not in line:
        return Name(organisation=line)
    family, given, suffix = [part.strip() for part in [*line.split(",", 2), ""][:3]]
    return Name(family=family, given=given, suffix=suffix)
