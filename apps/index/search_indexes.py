"""What the index holds about a document. It stores no text: results are read from the database."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import Exists, OuterRef
from haystack import fields, indexes
from haystack.constants import DJANGO_CT, DJANGO_ID, ID

from apps.index.analysis import anchored
from apps.metadata.languages import primary_language
from apps.metadata.record import Record
from apps.repository import access
from apps.repository.models import Document, Membership, View
from apps.repository.models.sets import lineage
from apps.repository.queries.texts import texts_of

MODEL_LABEL = "repository.document"
# Tantivy drops terms above 64 kB, and no real facet value comes near this.
MAX_KEYWORD_LENGTH = 500


class Indexable(NamedTuple):
    """A published document as a plain row, which loads in a third of a model instance's time."""

    pk: int
    handle: str
    authority_id: int
    owner_id: int | None
    readers: list[str]
    version_id: int
    record: Record
    set_specs: list[str]
    has_views: bool


def indexables(ids: Collection[int]) -> list[Indexable]:
    sets = Membership.objects.filter(document=OuterRef("pk")).values("set__spec")
    rows = (
        Document.objects.published()
        .filter(id__any=ids)
        .order_by("pk")
        .values_list(
            *("pk", "handle", "authority_id", "owner_id", "readers", "current", "current__record"),
            ArraySubquery(sets),
            Exists(View.objects.filter(version=OuterRef("current"))),
        )
    )
    return [Indexable._make(row) for row in rows]


class DocumentIndex(indexes.SearchIndex, indexes.Indexable):
    text = fields.CharField(document=True, stored=False)  # the whole record
    title = fields.CharField(stored=False)  # again, so that it counts twice
    open_text = fields.CharField(stored=False, boost=0.3)  # of files that anyone may search
    closed_text = fields.CharField(stored=False, boost=0.3)  # of the other files

    readers = fields.MultiValueField(stored=False)
    closed_text_readers = fields.MultiValueField(stored=False)
    identifier = fields.MultiValueField(stored=False)
    number = fields.IntegerField(stored=False)  # rises as documents are added

    creator = fields.FacetMultiValueField(stored=False)
    type = fields.FacetMultiValueField(stored=False)
    language = fields.FacetMultiValueField(stored=False)
    set = fields.FacetMultiValueField(stored=False)
    year = fields.FacetIntegerField(stored=False)

    def get_model(self) -> Any:
        return Document

    def full_prepare(self, obj: Indexable, with_string_facet: bool = True) -> dict[str, Any]:
        record = obj.record
        titles = [title.value for title in record.titles + record.alternative_titles]
        identifiers = [obj.handle, *(each.value for each in record.identifiers)]
        return {
            ID: f"{MODEL_LABEL}.{obj.pk}",
            DJANGO_CT: MODEL_LABEL,
            DJANGO_ID: str(obj.pk),
            "text": "\n".join([*titles, *_description(record)]),
            "title": "\n".join(map(anchored, titles)),
            "readers": access.keys_to(obj, obj.readers),
            "identifier": _distinct([each.lower() for each in identifiers]),
            "creator": _distinct([name.inverted for name in record.creators]),
            "type": _distinct([record.type]),
            "language": _distinct([primary_language(tag) for tag in record.languages]),
            "set": _distinct([above for spec in obj.set_specs for above in lineage(spec)]),
            "year": record.year,
            "number": obj.pk,
            **(_file_texts(obj) if obj.has_views else {}),
        }


def _distinct(values: list[str]) -> list[str]:
    return [value for value in dict.fromkeys(values) if 0 < len(value) <= MAX_KEYWORD_LENGTH]


def _description(record: Record) -> list[str]:
    return [
        *map(str, record.creators + record.contributors),
        *(each.value for each in record.abstracts + record.subjects + record.notes),
        *(each.value for each in record.identifiers),
        *(record.container, record.series, record.publisher, record.number, record.genre),
        str(record.year or ""),
    ]


def _file_texts(document: Indexable) -> dict[str, Any]:
    """Closed files share one field, which only those who may read all of them can search."""
    open_texts, closed_texts = [], []
    readers: Sequence[str] = [access.PUBLIC]
    for each in texts_of([document.version_id])[document.version_id]:
        if access.PUBLIC in each.readers:
            open_texts.append(each.text)
        else:
            closed_texts.append(each.text)
            readers = access.narrowest(readers, each.readers)
    return {
        "open_text": "\n".join(open_texts),
        "closed_text": "\n".join(closed_texts),
        "closed_text_readers": access.keys_to(document, readers) if closed_texts else [],
    }
