"""Long lists of documents with their records as XML, for harvesters."""

import datetime
from typing import NamedTuple

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import Exists, FilteredRelation, OuterRef, Q, TextField, Value

from apps.metadata.formats.serving import XmlFormat
from apps.metadata.holding import Holding
from apps.registry.actors import Actor
from apps.repository import access
from apps.repository.handles import page_path
from apps.repository.models import Change, Membership, Set, Version
from apps.repository.models.documents import DocumentQuerySet
from apps.repository.queries.holdings import holdings_of


class Listed(NamedTuple):
    id: int
    handle: str
    datestamp: datetime.datetime | None
    set_specs: list[str]
    is_available: bool  # published, open to the actor, and offered in the format
    xml: str  # empty unless it is available, and was asked for


def ever_offered(documents: DocumentQuerySet, xml_format: XmlFormat) -> DocumentQuerySet:
    """Also those that have lost what the format needs: to a harvester of it they are deleted."""
    if not (test := xml_format.condition):
        return documents
    versions = Version.objects.filter(document=OuterRef("pk"), record__meets=test)
    corrections = Change.objects.filter(document=OuterRef("pk"), replaced_record__meets=test)
    return documents.filter(
        Exists(versions) | Q(current=None) | Q(revision__gt=1) & Exists(corrections)
    )


def listed(
    actor: Actor,
    documents: DocumentQuerySet,
    xml_format: XmlFormat | None,
    limit: int,
    site: str = "",
) -> list[Listed]:
    """The first of some ordered documents, with their XML if the library's address is given.

    They are read as plain rows: model instances cost ten times more.
    """
    sets = Membership.objects.filter(document=OuterRef("pk")).values("set_id")
    is_available = Q(current__isnull=False) & access.readable_by(actor)
    if xml_format and xml_format.condition:
        is_available &= Q(current__record__meets=xml_format.condition)
    documents = documents.annotate(set_ids=ArraySubquery(sets), is_available=is_available)
    written = xml_format if site else None
    if written:
        kept = Q(renditions__format=written.made_from or written.name)
        documents = documents.annotate(stored=FilteredRelation("renditions", condition=kept))
    elements = "stored__elements" if written else Value("", TextField())
    columns = ("pk", "handle", "datestamp", "set_ids", "is_available", "current_id", elements)
    rows = list(documents.values_list(*columns)[:limit])
    used = {pk for row in rows for pk in row[3]}
    specs = dict(Set.objects.filter(pk__in=used).values_list("pk", "spec"))
    lacking = [row[5] for row in rows if row[4] and row[6] is None]
    records = (
        dict(Version.objects.filter(id__any=lacking).values_list("pk", "record")) if lacking else {}
    )
    needs_files = written and written.tells_of_files
    holdings = holdings_of({r[5]: r[1] for r in rows if r[4]}, site) if needs_files else {}
    found = []
    for pk, handle, datestamp, set_ids, available, version_id, text in rows:
        if text is None and available and written and not written.lack_in(records[version_id]):
            text = written.elements(records[version_id])
        if text is not None and available and written:
            holding = holdings.get(version_id) or Holding(handle, site + page_path(handle))
            text = written.enclose(text, holding)
        in_sets = sorted([specs[set_id] for set_id in set_ids])
        available = bool(available) and text is not None
        found.append(Listed(pk, handle, datestamp, in_sets, available, text if available else ""))
    return found
