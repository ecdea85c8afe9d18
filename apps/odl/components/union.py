"""ODL-Union: the whole catalogue, with a set for each archive in it and for each of a source's."""

import dataclasses
import functools

from apps.harvest.models import Source
from apps.metadata.xml import tag
from apps.oai import records
from apps.oai.arguments import TOKEN, Request, Verb
from apps.oai.views import VERBS
from apps.odl.component import Component
from apps.odl.listing import ALL, catalogue, list_verbs, listing_of
from apps.registry.models import Authority
from apps.repository.models import Set
from apps.repository.models.documents import DocumentQuerySet
from apps.repository.models.sets import SEPARATOR
from apps.repository.queries.renditions import Listed


def _sources() -> dict[str, str]:
    """Each one's name, by its set's spec."""
    return dict(Source.objects.present().values_list("set__spec", "authority__name"))


def _within_source(spec: str, sources: dict[str, str]) -> str:
    top, _, rest = spec.partition(SEPARATOR)
    return f"{sources[top]}/{rest}" if rest and top in sources else ""


class Archives(records.Sets):
    """An archive is an authority: a harvested source, or one of the library's own."""

    def among(self, documents: DocumentQuerySet, spec: str) -> DocumentQuerySet:
        archive, _, own = spec.partition("/")
        documents = documents.filter(authority__name=archive)
        top = {name: top for top, name in _sources().items()}.get(archive, "")
        return documents.in_set(f"{top}{SEPARATOR}{own}") if own else documents

    def label(self, found: list[Listed]) -> None:
        sources = _sources()
        for item in found:
            inner = filter(None, (_within_source(each, sources) for each in item.set_specs))
            item.set_specs[:] = [item.handle.partition("/")[0], *inner]

    def must_exist(self) -> None:
        """There is always an authority."""


def list_sets(request: Request) -> list[str]:
    sources, present = _sources(), Authority.objects.exclude(source__state=Source.State.REMOVED)
    inner = {_within_source(each.spec, sources): each.title for each in Set.objects.all()}
    found = sorted([*present.values_list("name", "title"), *(e for e in inner.items() if e[0])])
    lines = [f"<set>{tag('setSpec', spec)}{tag('setName', title)}</set>" for spec, title in found]
    return listing_of(request).sliced(ALL, lines, list)


ARCHIVES = Archives()
COMPONENT = Component(
    "Union",
    {
        "ListMetadataFormats": VERBS["ListMetadataFormats"],
        "ListSets": Verb(list_sets, optional=(TOKEN,)),
        "GetRecord": dataclasses.replace(
            VERBS["GetRecord"], answer=functools.partial(records.get_record, sets=ARCHIVES)
        ),
        **list_verbs(functools.partial(catalogue, sets=ARCHIVES)),
    },
)
