"""An annotation as a form."""

import itertools
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.annotation import notes
from apps.annotation.kinds import RELATIONS, Kind
from apps.annotation.models import Annotation
from apps.annotation.notes import Note, Pointer
from apps.metadata.times import Interval, clock
from apps.registry.actors import Actor
from apps.registry.models import Group
from apps.repository.access import CLOSED, OPEN, Access
from apps.repository.files.naming import is_recording
from apps.repository.forms.lines import LineField, ParagraphsField
from apps.repository.models import Manifestation, Version
from apps.repository.queries.structure import flatten, structure_of

BLANK_LINKS = 2


class NoteForm(forms.Form):
    text = ParagraphsField(label=_("Your annotation"), required=False, max_length=notes.MAX_TEXT)
    audience = forms.ChoiceField(label=_("Who can read it"))
    kind = forms.ChoiceField(label=_("Type"), choices=Kind)
    part = forms.ChoiceField(label=_("Part"), required=False)
    page = forms.IntegerField(label=_("Page"), required=False, min_value=1)
    start = LineField(label=_("From"), required=False, help_text=_("Such as 1:15"))
    end = LineField(label=_("To"), required=False)
    quote = LineField(label=_("Quoted passage"), required=False, max_length=notes.MAX_QUOTE)
    subjects = LineField(label=_("Keywords"), required=False, help_text=_("Separated by ;"))
    revision = forms.IntegerField(required=False, widget=forms.HiddenInput)

    def __init__(
        self,
        data: Any,
        actor: Actor,
        *,
        version: Version | None = None,
        parent: Annotation | None = None,
        old: Annotation | None = None,
    ) -> None:
        """For a new one on a `version`, a reply to a `parent`, or an `old` one."""
        super().__init__(data, initial=_shown(old) if old else {"kind": Kind.COMMENT})
        self._old, parent = old, old.parent if old else parent
        self._audiences = _audiences(actor, parent, old)
        choices = [(key, label) for key, (label, _access) in self._audiences.items()]
        self.fields["audience"].choices = choices  # type: ignore[attr-defined]
        if parent:
            self.fields["text"].label = _("Your reply")
        if parts := _parts(actor, version):
            self.fields["part"].choices = [("", _("The whole document")), *parts]  # type: ignore[attr-defined]
        else:
            del self.fields["part"]
        about = old or parent
        files = Manifestation.objects.filter(
            view__version=version or (about and about.version_id) or 0
        )
        if not (
            any(map(is_recording, files.values_list("content_type", flat=True)))
            or (old and old.interval)
        ):
            del self.fields["start"], self.fields["end"]

    def clean(self) -> None:
        if not (
            self.errors or self.cleaned_data["text"] or self.cleaned_data["quote"] or self.pointers
        ):
            self.add_error("text", _("Write something, quote a passage, or add a link."))
        ends = self.cleaned_data.get("start", ""), self.cleaned_data.get("end", "")
        try:
            self.cleaned_data["interval"] = Interval.between(*ends) if any(ends) else None
        except ValueError as error:
            self.add_error("start", _("Give %s.") % _(str(error)))

    @property
    def pointers(self) -> list[Pointer]:
        if not self.is_bound:
            return [
                Pointer(e.relation, e.value) for e in (self._old.open_links if self._old else ())
            ]
        given = zip(*map(self.data.getlist, ("relation", "link")), strict=False)  # type: ignore[attr-defined]
        return [Pointer(relation, value) for relation, value in given if value.strip()]

    @property
    def link_rows(self) -> list[tuple[Pointer, dict[str, Any]]]:
        blank = itertools.repeat(Pointer(next(iter(RELATIONS)), ""), BLANK_LINKS)
        return [(e, {e.relation: e.relation} | RELATIONS) for e in (*self.pointers, *blank)]

    @property
    def has_particulars(self) -> bool:
        names = [
            name
            for name in ("part", "page", "start", "end", "quote", "subjects")
            if name in self.fields
        ]
        return bool(self.pointers) or any(self[name].value() for name in names)

    def note(self) -> Note:
        given, old = self.cleaned_data, self._old
        is_kept = old and "subjects" not in self.changed_data  # one of them may have a ;
        return Note(
            given["text"],
            Kind(given["kind"]),
            self._audiences[given["audience"]][1],
            tuple(old.project_ids) if old else (),
            tuple(old.subjects if old and is_kept else given["subjects"].split(";")),
            tuple(old.programs) if old else (),
            tuple(self.pointers),
            given["page"],
            given["quote"],
            given["interval"],
        )


def _key(readers: list[str]) -> str:
    return " ".join(readers) or "private"


def _shown(old: Annotation) -> dict[str, Any]:
    names = ("text", "kind", "page", "quote", "revision")
    said = {"audience": _key(old.readers), "subjects": "; ".join(old.subjects)}
    times = {"start": old.starts_at, "end": old.ends_at}
    said |= {name: clock(at, exactly=True) for name, at in times.items() if at is not None}
    return {name: getattr(old, name) for name in names} | said


def _audiences(
    actor: Actor, parent: Annotation | None, old: Annotation | None
) -> dict[str, tuple[Any, Access]]:
    """A key names the readers, so a page that is out of date cannot choose others unawares."""
    groups = dict(Group.objects.filter(pk__in=actor.group_ids).values_list("pk", "name"))
    if parent:
        choices = [Access(tuple(parent.readers)), CLOSED]
    else:
        choices = [OPEN, *(Access.for_groups([pk]) for pk in groups), CLOSED]
    choices += [Access(tuple(old.readers))] if old else []

    def label(access: Access) -> Any:
        if not access.group_ids:
            return _("Everyone") if access.readers else _("Only me")
        names = [groups[pk] for pk in access.group_ids if pk in groups]
        return _("The group %s") % ", ".join(names) if names else _("Its group")

    return {_key(list(each.readers)): (label(each), each) for each in choices}


def _parts(actor: Actor, version: Version | None) -> list[tuple[str, str]]:
    parts = flatten(structure_of(actor, version.document, version)) if version else ()
    found = [
        (e.view.path, str(e.view))
        for e in parts
        if e.readable and not e.view.record and e.view.starts_at is None
    ]
    return found if len(found) > 1 else []


class ReportForm(forms.Form):
    reason = ParagraphsField(label=_("What is wrong with it?"))
