"""The forms of authors, reviewers and editors."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password
from django.core.validators import validate_email
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext_lazy as _

from apps.registry.models import User
from apps.repository.forms.description import DescriptionForm
from apps.repository.forms.lines import LineField, ParagraphsField
from apps.review.actions.reviewing import Opinion
from apps.review.models import Event, Paper, Question, Review, Role, Round, Section

MAX_TEXT = 100_000


def _date_input() -> forms.DateInput:
    return forms.DateInput({"type": "date"}, "%Y-%m-%d")


def _long_text(
    label: Any, rows: int, help_text: Any = "", *, required: bool = False
) -> ParagraphsField:
    widget = forms.Textarea({"rows": rows})
    return ParagraphsField(
        label=label, widget=widget, max_length=MAX_TEXT, help_text=help_text, required=required
    )


class SubmissionForm(DescriptionForm):
    addresses = LineField(
        label=_("The other authors’ email addresses"),
        required=False,
        help_text=_("So that none of them is asked to review it. No mail is sent to them."),
    )
    response = _long_text(_("Your response to the reviews"), 8)
    field_order = ["response", "title", "creators", "addresses"]

    def __init__(self, posted: Any, draft: Round) -> None:
        super().__init__(
            posted if posted is not None else MultiValueDict(draft.typed) or None, draft.record
        )
        self.initial = {
            **self.initial,
            "addresses": ", ".join(draft.author_addresses),
            "response": draft.response,
        }
        self.use_required_attribute = False  # an unfinished one can be saved
        self.fields["creators"].required = True
        self.order_fields(self.field_order)
        if draft.number == 1:
            del self.fields["response"]
        for name in ("issued", "container", "publisher", "doi", "terms"):  # known on publication
            self.fields[name].required, self.fields[name].widget = False, forms.HiddenInput()

    def clean_addresses(self) -> list[str]:
        found = self.cleaned_data["addresses"].lower().replace(",", " ").replace(";", " ").split()
        for each in found:
            validate_email(each)
        return list(found)


class OpinionForm(forms.Form):
    comments = _long_text(_("Comments for the author"), 12, help_text=_("Do not sign them."))
    confidential = _long_text(_("Comments for the editors alone"), 4)
    recommendation = forms.ChoiceField(
        label=_("Recommendation"),
        choices=Review.Recommendation,
        required=False,
        widget=forms.RadioSelect,
    )

    def __init__(self, data: Any, draft: Review, questions: Sequence[Question]) -> None:
        initial = {name: getattr(draft, name) for name in self.base_fields}
        super().__init__(
            data, initial=initial | {f"q{e.question_id}": e.value for e in draft.answers}
        )
        self._questions = questions
        asked = {f"q{each.pk}": _field_for(each) for each in questions}
        self.fields = asked | self.fields

    def opinion(self) -> Opinion:
        given = self.cleaned_data
        answers = {each.pk: given[f"q{each.pk}"] for each in self._questions}
        return Opinion(given["recommendation"], given["comments"], given["confidential"], answers)


def _field_for(question: Question) -> forms.Field:
    remarks = [_("for the editors alone")] * question.is_confidential
    remarks += [_("5 is best")] * (question.kind == Question.Kind.SCALE)
    remarks += [_("optional")] * (not question.is_required)
    label = question.label + (f" ({', '.join(map(str, remarks))})" if remarks else "")
    if not question.options:
        return _long_text(label, 4)
    choices = [("", "—"), *((each, each) for each in question.options)]
    return forms.ChoiceField(label=label, choices=choices, required=False)


class InvitationForm(forms.Form):
    prefix = "invite"
    who = LineField(
        label=_("Email address or login"), max_length=254, widget=forms.TextInput({"list": "pool"})
    )
    name = LineField(
        label=_("Name, for someone without an account"), required=False, max_length=200
    )
    role = forms.TypedChoiceField(label=_("Role"))
    deadline = forms.DateField(label=_("Deadline"), required=False, widget=_date_input())
    message = _long_text(_("A message"), 3)

    def __init__(self, data: Any, roles: Sequence[Role], *, on_paper: bool) -> None:
        usual = [each for each in roles if each.reviews == on_paper] or roles
        super().__init__(data, initial={"role": usual[0].pk if usual else None})
        by_id = {str(each.pk): each for each in roles}
        choices = [(pk, each.name) for pk, each in by_id.items()]
        self.fields["role"] = forms.TypedChoiceField(
            label=_("Role"), choices=choices, coerce=by_id.get
        )
        if not on_paper:
            del self.fields["deadline"]


class DeadlineForm(forms.Form):
    deadline = forms.DateField(widget=_date_input())


class DecisionForm(forms.Form):
    prefix = "decide"
    number = forms.IntegerField(widget=forms.HiddenInput)
    decision = forms.ChoiceField(
        label=_("Decision"),
        widget=forms.RadioSelect,
        choices=[
            (Paper.Status.ACCEPTED, _("Accept, and send it to the librarians")),
            (Paper.Status.RESUBMIT, _("Ask for a revision")),
            (Paper.Status.REJECTED, _("Reject")),
        ],
    )
    letter = _long_text(
        _("Letter to the author"), 6, help_text=_("The reviews go with it, unsigned.")
    )


class NoteForm(forms.Form):
    prefix = "note"
    text = _long_text(_("Note"), 3, required=True)

    def __init__(self, data: Any, audiences: Sequence[Event.Audience]) -> None:
        super().__init__(data, initial={"audience": Event.Audience.EDITORS})
        widget = forms.Select if len(audiences) > 1 else forms.HiddenInput
        choices = [(each.value, each.label) for each in audiences]
        self.fields["audience"] = forms.ChoiceField(label=_("For"), choices=choices, widget=widget)


class SectionForm(forms.ModelForm[Section]):
    class Meta:
        model = Section
        fields = ["title", "status", "form"]


class JoiningForm(forms.ModelForm[User]):
    password = forms.CharField(
        label=_("Password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )

    class Meta:
        model = User
        fields = ["full_name", "username"]

    def clean_username(self) -> str:
        if User.objects.filter(username__iexact=self.cleaned_data["username"]).exists():
            raise forms.ValidationError(_("That login is taken."))
        return str(self.cleaned_data["username"])

    def clean_password(self) -> str:
        validate_password(self.cleaned_data["password"])
        return str(self.cleaned_data["password"])
