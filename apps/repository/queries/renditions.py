"""Long lists of documents with their records as XML, for harvesters."""

import datetime
from typing import NamedTuple

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import FilteredRelation, OuterRef, Q, TextField, Value

from apps.metadata.formats.catalogue import XmlFormat
from apps.registry.actors import Actor
from apps.repository import access
from apps.repository.models import Membership, Set, Version
from apps.repository.models.documents import DocumentQuerySet


class Listed(NamedTuple):
    id: int
    handle: str
    datestamp: datetime.datetime | None
    set_specs: list[str]
    is_available: bool  # published, and open to the actor
    elements: str  # for `XmlFormat.enclose`; empty unless it is available


def listed(
    actor: Actor, documents: DocumentQuerySet, xml_format: XmlFormat | None, limit: int
) -> list[Listed]:
    """The first of some ordered documents, as plain rows: model instances cost ten times more."""
    sets = Membership.objects.filter(document=OuterRef("pk")).values("set_id")
    documents = documents.annotate(
        set_ids=ArraySubquery(sets),
        is_available=Q(current__isnull=False) & access.readable_by(actor),
    )
    if xml_format:
        stored = FilteredRelation("renditions", condition=Q(renditions__format=xml_format.name))
        documents = documents.annotate(stored=stored)
    elements = "stored__elements" if xml_format else Value("", TextField())
    columns = ("pk", "handle", "datestamp", "set_ids", "is_available", "current_id", elements)
    rows = list(documents.values_list(*columns)[:limit])
    used = {pk for row in rows for pk in row[3]}
    specs = dict(Set.objects.filter(pk__in=used).values_list("pk", "spec"))
    unwritten = Version.objects.in_bulk([row[5] for row in rows if row[4] and row[6] is None])
    found = []
    for pk, handle, datestamp, set_ids, is_available, version_id, text in rows:
        if not is_available:
            text = ""
        elif text is None and xml_format:
            text = xml_format.elements(unwritten[version_id].record)
        in_sets = sorted(specs[set_id] for set_id in set_ids)
        found.append(Listed(pk, handle, datestamp, in_sets, is_available, text))
    return found
