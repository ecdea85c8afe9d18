"""Shaping the deposit form. It is the whole library's, and any librarian may."""

from collections.abc import Sequence

from anyascii import anyascii
from django.core.exceptions import ValidationError
from django.db import transaction
from django.dispatch import Signal
from django.utils.translation import gettext as _

from apps.core.errors import Invalid, NotAllowed
from apps.core.saving import save_valid
from apps.metadata.types import TYPES
from apps.registry.actors import Actor
from apps.repository.forms.description import DescriptionForm
from apps.repository.forms.shaping import NEVER_HIDDEN, SPARE, WITHOUT_LIST, field_for
from apps.repository.models.shapes import AddedField, Placing, Shape, Use

# Sent with a new field's `key`. A receiver returns whether searches have that word already.
key_wanted = Signal()


def _must_be_librarian(actor: Actor) -> None:
    if not actor.is_librarian:
        raise NotAllowed(_("Only a librarian may do that."))


@transaction.atomic
def save_field(actor: Actor, field: AddedField) -> None:
    """Its key is made from its first name, in letters alone, so that a search can begin with it."""
    _must_be_librarian(actor)
    others = AddedField.objects.exclude(pk=field.pk)
    usual = (*(each.label for each in DescriptionForm.base_fields.values()), *SPARE.values())
    labels = (*usual, *others.values_list("label", flat=True))
    if field.label.casefold() in (str(each).casefold() for each in labels):
        raise Invalid(_("There is already a field “%s”.") % field)
    if not field.key:
        field.key = "".join(filter(str.isalpha, anyascii(field.label))).lower()[:30] or "field"
        if any(is_taken for _receiver, is_taken in key_wanted.send(AddedField, key=field.key)):
            field.key = f"own{field.key}"
        while others.filter(key=field.key).exists():
            field.key += "x"
    save_valid(field)


def save_shape(actor: Actor, kind: str, placings: Sequence[Placing]) -> None:
    _must_be_librarian(actor)
    if kind and kind not in TYPES:
        raise Invalid(_("There is no type '%s'.") % kind)
    for each in placings:
        if (each.name in NEVER_HIDDEN and each.use == Use.HIDDEN) or (
            each.name in WITHOUT_LIST and each.values
        ):
            raise Invalid(_("The field '%s' cannot be shaped so.") % each.name)
    fields = {each.name: each for each in AddedField.objects.all()}
    for field, value in (
        (fields[p.name], v) for p in placings if p.name in fields for v in p.values
    ):
        try:
            field_for(field).clean(value)
        except ValidationError as error:
            raise Invalid(f"{field}, “{value}”: {error.messages[0]}") from error
    Shape.objects.update_or_create(type=kind, defaults={"placings": tuple(placings)})


def drop_shape(actor: Actor, kind: str) -> None:
    _must_be_librarian(actor)
    Shape.objects.filter(type=kind).delete()
