"""A list of names as rows of a form, any number of them."""

import itertools
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext as _

from apps.metadata.identifiers import bare_orcid
from apps.metadata.record import Name
from apps.metadata.text import clean_line

ORGANISATION = "organisation"


class Row(NamedTuple):
    family: str = ""  # or the whole name
    given: str = ""
    orcid: str = ""
    affiliation: str = ""
    kind: str = "person"

    @classmethod
    def of(cls, name: Name) -> "Row":
        given = f"{name.given}, {name.suffix}" if name.suffix else name.given
        kind = ORGANISATION if name.organisation else "person"
        return cls(
            name.organisation or name.family, given, name.orcid, "; ".join(name.affiliations), kind
        )


class NamesWidget(forms.Widget):
    template_name = "forms/names.html"
    use_fieldset = True

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> list[Row]:
        columns = [data.getlist(f"{name}-{column}") for column in Row._fields]  # type: ignore[attr-defined]
        rows = (
            Row(*map(clean_line, cells)) for cells in itertools.zip_longest(*columns, fillvalue="")
        )
        return [row._replace(kind=row.kind or "person") for row in rows if any(row[:4])]

    def format_value(self, value: Any) -> Any:
        return value or []

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        # Spare rows are how one is added without JavaScript.
        return {**super().get_context(name, value, attrs), "spare": [Row()] * (1 if value else 2)}


class NamesField(forms.Field):
    widget = NamesWidget
    before: Iterable[Name] = ()

    def has_changed(self, initial: Any, data: Any) -> bool:
        return list(initial or []) != list(data)

    def to_python(self, value: Any) -> tuple[Name, ...]:
        unchanged = {Row.of(name): name for name in self.before}
        return tuple(unchanged.get(row) or _name(row) for row in value or ())


def _name(row: Row) -> Name:
    if not any(map(str.isalnum, row.family + row.given)):
        raise forms.ValidationError(_("Each row that is used needs a name."))
    if row.orcid and not bare_orcid(row.orcid):
        raise forms.ValidationError(
            _("“%s” is not an ORCID iD. It has 16 digits, as in 0000-0002-1825-0097.") % row.orcid
        )
    affiliations = tuple(filter(None, map(str.strip, row.affiliation.split(";"))))
    if row.kind == ORGANISATION:
        return Name(organisation=f"{row.given} {row.family}".strip(), affiliations=affiliations)
    given, __, suffix = map(str.strip, row.given.partition(","))
    orcid = bare_orcid(row.orcid) if row.orcid else ""
    return Name(row.family, given, suffix, orcid=orcid, affiliations=affiliations)
