"""Fields for text, in the one normal form."""

from collections.abc import Mapping
from typing import Any

from django import forms

from apps.metadata.text import clean_line, clean_paragraphs


class LineField(forms.CharField):
    def to_python(self, value: Any) -> str:
        return clean_line(super().to_python(value) or "")


class ParagraphsField(forms.CharField):
    widget = forms.Textarea(attrs={"rows": 4})

    def to_python(self, value: Any) -> str:
        return clean_paragraphs(super().to_python(value) or "")


class TickedLines(forms.CheckboxSelectMultiple):
    """A text's lines as ticks."""

    def format_value(self, value: Any) -> list[str]:
        return str(value or "").splitlines()

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> str:
        return data.get(name, "")  # type: ignore[no-any-return]
