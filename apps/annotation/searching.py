"""SearchAnnotation's specification: the elements of a record, all of which must hold."""

import datetime

from django.db.models import F, Func, Q, TextField, Value

from apps.annotation.kinds import kind_named
from apps.annotation.links import link_for, links_open_to
from apps.annotation.models import AnnotationQuerySet
from apps.annotation.notes import Pointer
from apps.annotation.queries import annotations_for, having_words
from apps.core.errors import Invalid
from apps.metadata.xml_fields import Fields
from apps.registry.actors import Actor
from apps.registry.models import Group
from apps.repository.access import Access

FIELDS = "text type subject program author group project handle linktype tovalue date from until"
MOST_CONDITIONS = 20
_DAYS = {"date": "exact", "from": "gte", "until": "lte"}


def matching(actor: Actor, specification: Fields) -> AnnotationQuerySet:
    conditions = [(name, text) for name, text in specification.pairs if text]
    if len(conditions) > MOST_CONDITIONS:
        raise Invalid(f"A search has at most {MOST_CONDITIONS} conditions.")
    found = annotations_for(actor)
    for name, text in conditions:
        found = _narrowed(actor, found, name, text)
    return found


def _narrowed(actor: Actor, found: AnnotationQuerySet, name: str, text: str) -> AnnotationQuerySet:
    if name == "text":
        return having_words(found, text)
    if name in ("subject", "program"):
        lines = Func(
            F(f"{name}s"), Value("\n"), function="array_to_string", output_field=TextField()
        )
        return found.alias(keywords=lines).filter(keywords__icontains=text)
    return found.filter(_condition(actor, name, text))


def _condition(actor: Actor, name: str, text: str) -> Q:
    links = links_open_to(actor).values("annotation")
    match name:
        case "type":
            return Q(kind=kind_named(text))
        case "author":
            return Q(author__username__iexact=text) | Q(author__full_name__iexact=text)
        case "group" | "project":
            groups = Group.objects.visible_to(actor).filter(name__iexact=text)
            return Q(readers__overlap=list(Access.for_groups(each.pk for each in groups).readers))
        case "handle":
            return Q(document__key=text.lower()) | Q(name=text.lower().partition("/")[2])
        case "linktype":
            return Q(pk__in=links.filter(relation__iexact=text))
        case "tovalue":
            to = link_for(actor, Pointer(name, text))
            return Q(pk__in=links.filter(document=to.document, other=to.other, address=to.address))
        case "date" | "from" | "until":
            return Q(**{f"created_at__date__{_DAYS[name]}": _day(text)})
    raise Invalid(f"A search cannot have <{name}>. It can have: {FIELDS}.")


def _day(text: str) -> datetime.date:
    try:
        year, month, day = map(int, text.split("-"))  # the example has 2001-10-2
        return datetime.date(year, month, day)
    except (ValueError, OverflowError):
        raise Invalid(f"'{text}' is not a date written as CCYY-MM-DD.") from None
