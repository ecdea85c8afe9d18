"""What the index holds about a document. It stores no text: results are read from the database."""

import functools
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import Any, NamedTuple

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import OuterRef, Q
from haystack import fields, indexes
from haystack.constants import DJANGO_CT, ID
from msgspec import structs

from apps.index.analysis import anchored, terms
from apps.index.conditions import day_number
from apps.index.configuration import configuration
from apps.index.copies import Copy
from apps.index.engine.fields import OrderField, PlainWordsField
from apps.index.filing import headings_of, subject_key, terms_of
from apps.index.hits import HAS_VIEWS
from apps.index.languages import STEMMERS, language_of, native_stems
from apps.meta.setups import ALL
from apps.metadata.languages import primary_language
from apps.metadata.record import Record
from apps.repository import access
from apps.repository.models import Document, Duplicate, Membership, View
from apps.repository.models.sets import lineage
from apps.repository.queries.texts import texts_of

MODEL_LABEL = "repository.document"
# Tantivy drops terms above 64 kB, and no real facet value comes near this.
MAX_KEYWORD_LENGTH = 500
SPELLED_FROM = ("titles", "creators", "subjects")
FROM_DUPLICATES = ("alternative_titles", "creators", "abstracts", "subjects", "identifiers")
IN_A_LANGUAGE = {"titles", "alternative_titles", "abstracts", "subjects", "notes"}
OPEN, RESTRICTED, RECORD_ONLY = "open", "restricted", "record"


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
    duplicates: Sequence["Indexable"] = ()
    is_shared: bool = False  # it is for an instance, which may be asked for only some that it has
    has_texts: bool = True


def indexables(ids: Collection[int]) -> list[Indexable]:
    """A duplicate is not one of them: it is found through the document that is shown for it."""
    pairs = Duplicate.objects.filter(Q(document__id__any=ids) | Q(shown__id__any=ids))
    shown = dict(pairs.values_list("document", "shown"))
    duplicates: dict[int, list[Indexable]] = defaultdict(list)
    for each in _published(shown) if shown else ():
        duplicates[shown[each.pk]] += [each] if access.PUBLIC in each.readers else []
    return [
        each._replace(duplicates=duplicates[each.pk]) if each.pk in duplicates else each
        for each in _published([pk for pk in ids if pk not in shown])
    ]


def shared_out(ids: set[int], copy: Copy) -> tuple[list[Indexable], set[int]]:
    """Those that an index is to hold, and the ids of those that it must not."""
    if copy.instance and copy.instance.authorities != ALL:  # a document's authority never changes
        homes = Document.objects.filter(id__any=ids).values_list("pk", "key")
        ids = {pk for pk, key in homes if copy.instance.authorities.has(key.partition("/")[0])}
    held = indexables(ids) if ids else []
    if copy.instance:
        if (languages := copy.instance.languages) != ALL:
            held = [each for each in held if languages.has(language_of(each.record))]
        held = [each._replace(is_shared=True, has_texts=copy.has_file_texts) for each in held]
    return held, ids - {each.pk for each in held}


def _published(ids: Collection[int]) -> list[Indexable]:
    sets = Membership.objects.filter(document=OuterRef("pk")).values("set__spec")
    rows = (
        Document.objects.published()
        .filter(id__any=ids)
        .order_by("pk")
        .values_list(
            *("pk", "handle", "authority_id", "owner_id", "readers", "current", "current__record"),
            ArraySubquery(sets),
            HAS_VIEWS,
        )
    )
    return [Indexable(*row) for row in rows]


def text_field(name: str) -> str:
    """The index's name for a configured field; nothing if there is no longer such a field."""
    return "" if name not in configuration().fields else name if name == "title" else f"in_{name}"


class DocumentIndex(indexes.SearchIndex, indexes.Indexable):
    text = fields.CharField(document=True, stored=False)  # the whole record
    title = fields.CharField(stored=False, boost=0.2)  # again, to favour a short one that fits
    open_text = fields.CharField(stored=False, boost=0.3)  # of files that anyone may search
    closed_text = fields.CharField(stored=False, boost=0.3)  # of the other files
    words = PlainWordsField(stored=False)  # for completing and correcting

    readers = fields.MultiValueField(stored=False)
    closed_text_readers = fields.MultiValueField(stored=False)
    identifier = fields.MultiValueField(stored=False)
    authority = fields.MultiValueField(stored=False)
    stemmed = fields.MultiValueField(stored=False)  # the languages of its native stems
    home = fields.MultiValueField(stored=False)  # with `tongue`, what decides its instances
    tongue = fields.MultiValueField(stored=False)
    topic = fields.MultiValueField(stored=False)  # its subjects and their URIs, for thesauri
    added = fields.MultiValueField(stored=False)  # an added field's key, `=`, and one of its terms
    heading = fields.MultiValueField(stored=False)  # see `filing.py`
    number = fields.IntegerField(stored=False)  # rises as documents are added
    date = fields.IntegerField(stored=False)
    title_order = OrderField(stored=False)

    creator = fields.FacetMultiValueField(stored=False)
    subject = fields.FacetMultiValueField(stored=False)
    type = fields.FacetMultiValueField(stored=False)
    language = fields.FacetMultiValueField(stored=False)
    set = fields.FacetMultiValueField(stored=False)
    access = fields.FacetMultiValueField(stored=False)
    year = fields.FacetIntegerField(stored=False)

    def __init__(self) -> None:
        self._held = {text_field(n): field.holds for n, field in configuration().fields.items()}
        self._held["text"] = configuration().anywhere
        self._wanted = {*SPELLED_FROM, *(each for names in self._held.values() for each in names)}
        added = {name: fields.CharField(stored=False, index_fieldname=name) for name in self._held}
        self.fields: dict[str, Any] = added | self.fields
        super().__init__()

    def get_model(self) -> Any:
        return Document

    def full_prepare(self, obj: Indexable, with_string_facet: bool = True) -> dict[str, Any]:
        record, language = obj.record, language_of(obj.record)
        copies, described = (obj, *obj.duplicates), _with_duplicates(obj)
        identifiers = [c.handle for c in copies] + [each.value for each in described.identifiers]
        headings, issued = headings_of(record, obj.pk, language), record.issued
        return {
            ID: f"{MODEL_LABEL}.{obj.pk}",
            DJANGO_CT: MODEL_LABEL,
            **self._texts(described, language),
            "readers": access.keys_to(obj, obj.readers),
            "identifier": _distinct(each.lower() for each in identifiers),
            "authority": list({c.handle.partition("/")[0].lower() for c in copies}),
            "heading": [t for name in headings for h in headings[name] for t in terms_of(name, h)],
            "topic": _distinct(
                subject_key(v) for s in described.subjects for v in (s.value, s.uri)
            ),
            "title_order": headings["title"][0].key,
            "creator": list({each.label for each in headings["creator"]}),
            "subject": list({each.label for each in headings["subject"]}),
            "type": record.type[:MAX_KEYWORD_LENGTH],
            "language": list(set(map(primary_language, record.languages))),
            "set": _with_those_above(*[spec for c in copies for spec in c.set_specs]),
            "year": record.year,
            "date": day_number(issued.year, issued.month, issued.day)
            if issued and issued.year
            else None,
            "number": obj.pk,
            **(
                {"home": obj.handle.partition("/")[0].lower(), "tongue": language}
                if obj.is_shared
                else {}
            ),
            **({"added": _added_terms(record)} if record.added else {}),
            **(_files(obj, language) if obj.has_views else {"access": RECORD_ONLY}),
        }

    def _texts(self, record: Record, language: str) -> dict[str, Any]:
        plain = {name: written(held) for name in self._wanted if (held := getattr(record, name))}
        found, languages = dict(plain), {language}
        for name in plain.keys() & IN_A_LANGUAGE:
            for each in getattr(record, name):
                own = primary_language(each.language) if each.language else language
                if own in STEMMERS:
                    found[name] += "\n" + " ".join(native_stems(each.value, own))
                    languages.add(own)
        texts: dict[str, Any] = {
            field: "\n".join([found[name] for name in names if name in found])
            for field, names in self._held.items()
        }
        texts["title"] = "\n".join(map(anchored, texts["title"].splitlines()))
        texts["words"] = "\n".join([plain[name] for name in SPELLED_FROM if name in plain])
        return texts | {"stemmed": list(languages & STEMMERS.keys())}


def _added_terms(record: Record) -> list[str]:
    return _distinct(f"{each.key}={term}" for each in record.added for term in terms(each.value))


def _with_duplicates(document: Indexable) -> Record:
    """Its record, and what only its duplicates say."""
    record = document.record
    for other in (each.record for each in document.duplicates):
        titles = tuple(t for t in other.titles + other.alternative_titles if t not in record.titles)
        other = structs.replace(other, alternative_titles=titles)
        both = {name: getattr(record, name) + getattr(other, name) for name in FROM_DUPLICATES}
        record = structs.replace(record, **{n: tuple(dict.fromkeys(v)) for n, v in both.items()})
    return record


@functools.lru_cache(maxsize=1000)
def _with_those_above(*specs: str) -> list[str]:
    return _distinct(above for spec in specs for above in lineage(spec))


def written(held: Any) -> str:
    if not isinstance(held, tuple):
        return str(held)
    return "\n".join([each.value for each in held] if hasattr(held[0], "value") else map(str, held))


def _distinct(values: Iterable[str]) -> list[str]:
    return [value for value in dict.fromkeys(values) if 0 < len(value) <= MAX_KEYWORD_LENGTH]


def _files(document: Indexable, language: str) -> dict[str, Any]:
    """Closed files share one field, which only those who may read all of them can search."""
    open_texts, closed_texts = [], []
    readers: Sequence[str] = [access.PUBLIC]
    for each in texts_of([document.version_id])[document.version_id] if document.has_texts else ():
        text = " ".join([each.text, *native_stems(each.text, language)])
        if access.PUBLIC in each.readers:
            open_texts.append(text)
        else:
            closed_texts.append(text)
            readers = access.narrowest(readers, each.readers)
    views = View.objects.filter(version=document.version_id, parent=None)
    is_open = views.filter(readers__contains=[access.PUBLIC], downloading=True).exists()
    return {
        "access": OPEN if is_open and access.PUBLIC in document.readers else RESTRICTED,
        "open_text": "\n".join(open_texts),
        "closed_text": "\n".join(closed_texts),
        "closed_text_readers": access.keys_to(document, readers) if closed_texts else [],
    }
