"""Saving a row that has rules of its own."""

from collections.abc import Collection

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.text import capfirst

from apps.core.errors import Invalid


def save_valid(row: models.Model) -> None:
    check(row)
    row.save()


def check(row: models.Model, exclude: Collection[str] = ()) -> None:
    """The refusal names each field that is wrong."""
    try:
        row.full_clean(exclude)
    except ValidationError as error:
        labels = {field.name: f"{capfirst(field.verbose_name)}: " for field in row._meta.fields}
        problems = (
            labels.get(name, "") + " ".join(messages)
            for name, messages in error.message_dict.items()
        )
        raise Invalid(" ".join(problems)) from error
