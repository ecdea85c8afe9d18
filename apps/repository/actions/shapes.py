"""Shaping the deposit form. It is the whole library's, and any librarian may."""

from collections.abc import Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from apps.core.errors import Invalid, NotAllowed
from apps.core.saving import save_valid
from apps.metadata.types import TYPES
from apps.registry.actors import Actor
from apps.repository.forms.shaping import NEVER_HIDDEN, WITHOUT_LIST
from apps.repository.handles import ascii_words
from apps.repository.models.shapes import AddedField, Placing, Shape, Use


def _must_be_librarian(actor: Actor) -> None:
    if not actor.is_librarian:
        raise NotAllowed(_("Only a librarian may do that."))


@transaction.atomic
def save_field(actor: Actor, field: AddedField) -> None:
    """Its key is made from its first name, in letters alone, so that a search can begin with it."""
    _must_be_librarian(actor)
    others = AddedField.objects.exclude(pk=field.pk)
    if others.filter(label__iexact=field.label).exists():
        raise Invalid(_("There is already a field “%s”.") % field)
    if not field.key:
        field.key = "".join(filter(str.isalpha, ascii_words(field.label))).lower()[:30] or "field"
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
    Shape.objects.update_or_create(type=kind, defaults={"placings": tuple(placings)})


def drop_shape(actor: Actor, kind: str) -> None:
    _must_be_librarian(actor)
    Shape.objects.filter(type=kind).delete()
