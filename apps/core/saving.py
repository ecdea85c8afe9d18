"""Saving a row that has rules of its own."""

from django.core.exceptions import ValidationError
from django.db import models

from apps.core.errors import Invalid


def save_valid(row: models.Model) -> None:
    try:
        row.full_clean()
    except ValidationError as error:
        raise Invalid(" ".join(error.messages)) from error
    row.save()
