"""The site's own forms, as a program sends them: with only the fields that it cares about."""

from collections.abc import Collection

from django.forms import BaseForm
from django.http import QueryDict

from apps.core.errors import Invalid
from apps.core.filling import names_for, value_for


def completed(sent: QueryDict, *blank: BaseForm | None, also: Collection[str] = ()) -> QueryDict:
    """What a browser would send, had these values been typed into the forms."""
    whole, unknown = sent.copy(), set(sent) - set(also)
    fields = [each for form in blank if form for each in form]
    for field in fields:
        unknown -= (names := names_for(field, sent))
        if names and field.widget_type == "checkbox":
            whole[field.html_name] = str(value_for(field, sent))
        if names:
            continue
        # A list of choices with none chosen shows, and so sends, its first.
        choices = getattr(field.field, "choices", None) if field.field.required else None
        value = field.value() or (choices and next(iter(choices))[0])
        if value:
            whole.setlist(
                field.html_name,
                list(map(str, value if isinstance(value, list | tuple) else [value])),
            )
    if unknown:
        accepted = ", ".join([*(each.html_name for each in fields), *also])
        raise Invalid(f"The form has no field '{min(unknown)}'. It has: {accepted}.")
    return whole


def must_be_valid(*forms: BaseForm | None) -> None:
    problems = [
        f"{form.add_prefix(name)}: {' '.join(map(str, said))}".removeprefix("__all__: ")
        for form in forms
        if form
        for name, said in form.errors.items()
    ]
    if problems:
        raise Invalid(" ".join(problems))
