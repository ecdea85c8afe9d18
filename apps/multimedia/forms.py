"""Segments as rows of a form."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from msgspec import structs

from apps.metadata.names import read_name
from apps.metadata.record import Record, Subject, Text
from apps.metadata.times import Interval, clock
from apps.multimedia.playback import Segment
from apps.repository.forms.lines import LineField, ParagraphsField


class SegmentForm(forms.Form):
    start = LineField(label=_("From"))
    end = LineField(label=_("To"), required=False)
    title = LineField(label=_("Title"), max_length=500)
    abstract = ParagraphsField(
        label=_("Description"), required=False, widget=forms.Textarea({"rows": 2})
    )
    creators = LineField(label=_("People"), required=False, help_text=_("Separated by ;"))
    subjects = LineField(label=_("Keywords"), required=False, help_text=_("Separated by ;"))

    def clean(self) -> None:
        try:
            self.interval = Interval.between(
                self.cleaned_data.get("start", ""), self.cleaned_data.get("end", "")
            )
        except ValueError as error:
            self.add_error("start", _("Give %s.") % _(str(error)))

    def segment(self) -> Segment:
        """What the form does not show of its record stays."""
        given = self.cleaned_data

        def listed(name: str) -> list[str]:
            return list(filter(None, map(str.strip, given[name].split(";"))))

        edited: dict[str, tuple[str, Any]] = {
            "abstract": ("abstracts", (Text(given["abstract"]),) * bool(given["abstract"])),
            "creators": ("creators", tuple(map(read_name, listed("creators")))),
            "subjects": ("subjects", tuple(map(Subject, listed("subjects")))),
        }
        changes = dict(edited[name] for name in self.changed_data if name in edited)
        record = structs.replace(
            self.initial.get("record") or Record(), titles=(Text(given["title"]),), **changes
        )
        return Segment(self.interval, given["title"], record)


def as_row(segment: Segment) -> dict[str, Any]:
    (start, end), record = segment.interval, segment.record or Record()
    return {
        "record": record,
        "start": clock(start, exactly=True),
        "end": clock(end, exactly=True) if end else "",
        "title": segment.title,
        "abstract": record.abstracts[0].value if record.abstracts else "",
        "creators": "; ".join(each.inverted for each in record.creators),
        "subjects": "; ".join(each.value for each in record.subjects),
    }


SegmentForms = forms.formset_factory(SegmentForm, extra=1, can_delete=True)
