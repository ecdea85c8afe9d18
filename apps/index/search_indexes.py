"""What the index holds about a document. It stores no text: results are read from the database."""

from collections.abc import Sequence
from typing import Any

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import Exists, OuterRef, QuerySet
from haystack import fields, indexes
from haystack.constants import DJANGO_CT, DJANGO_ID, ID

from apps.metadata.languages import primary_language
from apps.metadata.record import Record
from apps.repository import access
from apps.repository.models import Document, Membership, View
from apps.repository.models.sets import lineage
from apps.repository.queries.texts import texts_of

MODEL_LABEL = "repository.document"
# Tantivy drops terms above 64 kB, and no real facet value comes near this.
MAX_KEYWORD_LENGTH = 500


def _keywords() -> fields.FacetMultiValueField:
    return fields.FacetMultiValueField(stored=False)


class DocumentIndex(indexes.SearchIndex, indexes.Indexable):
    text = fields.CharField(document=True, stored=False)  # the whole record
    title = fields.CharField(stored=False)  # again, so that it counts twice
    open_text = fields.CharField(stored=False, boost=0.3)  # of files that anyone may search
    closed_text = fields.CharField(stored=False, boost=0.3)  # of the other files

    readers = _keywords()
    closed_text_readers = _keywords()
    identifier = _keywords()
    creator = _keywords()
    type = _keywords()
    language = _keywords()
    set = _keywords()
    year = fields.FacetIntegerField(stored=False)
    number = fields.FacetIntegerField(stored=False)  # rises as documents are added

    def get_model(self) -> Any:
        return Document

    def index_queryset(self, using: str | None = None) -> QuerySet[Document]:
        sets = Membership.objects.filter(document=OuterRef("pk")).values("set__spec")
        return (
            Document.objects.published()
            .select_related("current")
            .annotate(
                set_specs=ArraySubquery(sets),
                has_views=Exists(View.objects.filter(version=OuterRef("current"))),
            )
        )

    def full_prepare(self, obj: Any, with_string_facet: bool = True) -> dict[str, Any]:
        """All fields in one pass, from a document of `index_queryset`."""
        record: Record = obj.current.record
        titles = "\n".join(title.value for title in record.titles + record.alternative_titles)
        identifiers = [obj.handle, *(each.value for each in record.identifiers)]
        return {
            ID: f"{MODEL_LABEL}.{obj.pk}",
            DJANGO_CT: MODEL_LABEL,
            DJANGO_ID: str(obj.pk),
            "text": "\n".join([titles, *_description(record)]),
            "title": titles,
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


def _file_texts(document: Any) -> dict[str, Any]:
    """Closed files share one field, which only those who may read all of them can search."""
    open_texts, closed_texts = [], []
    readers: Sequence[str] = [access.PUBLIC]
    for each in texts_of([document.current_id])[document.current_id]:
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
