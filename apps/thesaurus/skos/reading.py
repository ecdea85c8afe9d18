"""A SKOS file as a scheme. What is said of a concept and has no field is kept as it was said."""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple
from urllib.parse import quote

from django.utils.translation import gettext as _
from msgspec import structs
from rdflib import DC, DCTERMS, OWL, RDF, RDFS, SKOS, BNode, Literal, Namespace, URIRef
from rdflib.term import Node

from apps.core.errors import Invalid
from apps.index.filing import subject_key
from apps.metadata.text import clean_line, clean_paragraphs
from apps.thesaurus import checking
from apps.thesaurus.editing import with_former_names
from apps.thesaurus.schemes import Concept, Equivalence, Facet, Scheme, Statement
from apps.thesaurus.skos.graphs import graph_of
from apps.thesaurus.skos.vocabulary import MATCHES, NAMES, TEXTS

XL = Namespace("http://www.w3.org/2008/05/skos-xl#")
EXTENDED = {SKOS[name]: XL[name] for name in ("prefLabel", "altLabel", "hiddenLabel")}
TITLES = (SKOS.prefLabel, DCTERMS.title, DC.title, RDFS.label)
# Written anew from the scheme's shape.
STRUCTURE = {RDF.type, SKOS.inScheme, SKOS.topConceptOf, SKOS.hasTopConcept, SKOS.notation}
TAKEN = STRUCTURE.union(
    [SKOS.prefLabel, SKOS.broader, SKOS.narrower, SKOS.related, SKOS.member, SKOS.memberList],
    *(each.values() for each in (NAMES, MATCHES, EXTENDED)),
)
_NOT_IN_URI = re.compile(r'[\x00-\x20<>"{}|\\^`]')


class Reading(NamedTuple):
    scheme: Scheme
    title: str
    warnings: list[str]


def read_skos(content: bytes, before: Scheme, language: str) -> Reading:
    """`language` is that of labels that state none."""
    return _Reader(content, before, language).reading()


class _Reader:
    def __init__(self, content: bytes, before: Scheme, language: str) -> None:
        self._graph, self._before, self._language = graph_of(content, before.base), before, language
        self._last_number, self._doubts = before.last_number, defaultdict[str, list[str]](list)
        self._schemes = self._typed(SKOS.ConceptScheme)
        self._facets = self._typed(SKOS.Collection, SKOS.OrderedCollection)
        labelled = set(self._graph.subjects(SKOS.prefLabel)) - set(self._graph.subjects(RDF.type))
        self._concepts = (self._typed(SKOS.Concept) | labelled) - self._facets - self._schemes

    def _typed(self, *kinds: URIRef) -> set[Node]:
        return {each for kind in kinds for each in self._graph.subjects(RDF.type, kind)}

    def reading(self) -> Reading:
        if not self._concepts:
            raise Invalid(_("The file has no skos:Concept."))
        concepts = map(self._concept, sorted(self._concepts, key=self._uri))
        facets = map(self._facet, sorted(self._facets, key=self._uri))
        scheme = structs.replace(
            self._before,
            concepts={each.uri: each for each in concepts},
            facets={each.uri: each for each in facets},
        )
        scheme = structs.replace(scheme, last_number=self._last_number, **self._about())
        checking.check_order(scheme, self._language)
        self._note_clashes(scheme)
        titles = scheme.titles
        title = titles.get(self._language) or titles.get("en") or next(iter(titles.values()), "")
        warnings = [
            f"{problem} ({len(cases):,}): {'; '.join(cases[:3])}{'; …' * (len(cases) > 3)}"
            for problem, cases in self._doubts.items()
        ]
        return Reading(scheme, title, warnings)

    def _about(self) -> dict[str, Any]:
        if not self._schemes:
            return {}
        node, *others = sorted(self._schemes, key=self._uri)
        for each in others:
            self._doubts[_("Further concept schemes, merged into the first")].append(str(each))
        titles = next(filter(None, (self._texts(node, each) for each in TITLES)), {})
        return {
            "uri": self._uri(node),
            "titles": {language: clean_line(each[0]) for language, each in titles.items()},
            "statements": self._statements(node, TAKEN),
        }

    def _uri(self, node: Node) -> str:
        if isinstance(node, BNode):
            labels = sorted(map(str, self._graph.objects(node, SKOS.prefLabel))) or [str(node)]
            return f"{self._before.base}#{hashlib.sha256(ascii(labels).encode()).hexdigest()[:16]}"
        return _NOT_IN_URI.sub(lambda match: quote(match[0]), _whole(str(node)))

    def _texts(self, node: Node, predicate: URIRef) -> dict[str, list[str]]:
        given = list(self._graph.objects(node, predicate))
        for label in (
            self._graph.objects(node, EXTENDED[predicate]) if predicate in EXTENDED else ()
        ):
            given += self._graph.objects(label, XL.literalForm)
        found = defaultdict(set)
        for each in given:
            value = each if isinstance(each, Literal) else self._graph.value(each, RDF.value)
            if isinstance(value, Literal) and clean_line(text := _whole(str(value))):
                found[(value.language or self._language).lower()].add(text)
        return {language: sorted(found[language]) for language in sorted(found)}

    def _names(self, node: Node, predicate: URIRef) -> dict[str, tuple[str, ...]]:
        texts = self._texts(node, predicate).items()
        return {language: tuple(dict.fromkeys(map(clean_line, each))) for language, each in texts}

    def _named(self, node: Node, held: Concept | Facet | None) -> dict[str, Any]:
        uri, notation = (
            self._uri(node),
            min(map(str, self._graph.objects(node, SKOS.notation)), default=""),
        )
        names = self._names(node, SKOS.prefLabel) or self._names(node, RDFS.label)
        if not names:
            self._doubts[_("Without a name, and so named by notation or URI")].append(uri)
            names = {self._language: (clean_line(notation) or uri,)}
        self._last_number += held is None
        return {
            "number": held.number if held else self._last_number,
            "uri": uri,
            "labels": {language: each[0] for language, each in names.items()},
            "notation": clean_line(_whole(notation)),
        }

    def _concept(self, node: Node) -> Concept:
        graph, old = self._graph, self._before.concepts.get(self._uri(node))
        facts: dict[str, Any] = self._named(node, old) | {
            name: self._names(node, p) for name, p in NAMES.items()
        }
        for language, (first, *others) in self._names(node, SKOS.prefLabel).items():
            if others:
                self._doubts[_("A second preferred name, made non-preferred")].append(first)
                facts["used_for"][language] = (*facts["used_for"].get(language, ()), *others)
        for name, predicate in TEXTS.items():
            texts = self._texts(node, predicate).items()
            facts[name] = {language: clean_paragraphs("\n".join(each)) for language, each in texts}
        related = [*graph.objects(node, SKOS.related), *graph.subjects(SKOS.related, node)]
        concept = Concept(
            **facts,
            broader=self._known(
                [*graph.objects(node, SKOS.broader), *graph.subjects(SKOS.narrower, node)]
            ),
            related=self._known(each for each in related if each != node),
            equivalences=tuple(self._equivalences(node)),
            statements=self._statements(node, TAKEN.union(TEXTS.values())),
        )
        if old is None:
            return concept
        kept = structs.replace(concept, former=old.former, created=old.created)
        return with_former_names(kept, old)

    def _facet(self, node: Node) -> Facet:
        lists = self._graph.objects(node, SKOS.memberList)
        members = [
            *self._graph.objects(node, SKOS.member),
            *(m for e in lists for m in self._items(e)),
        ]
        return Facet(
            **self._named(node, self._before.facets.get(self._uri(node))),
            members=self._known(members, self._facets),
            statements=self._statements(node, TAKEN - set(NAMES.values())),
        )

    def _known(self, nodes: Iterable[Node], also: set[Node] | None = None) -> tuple[str, ...]:
        found = set()
        for each in set(nodes):
            if each in self._concepts or each in (also or ()):
                found.add(self._uri(each))
            else:
                self._doubts[_("Links to what is no concept of the file, left out")].append(
                    str(each)
                )
        return tuple(sorted(found))

    def _equivalences(self, node: Node) -> Iterator[Equivalence]:
        for closeness, predicate in MATCHES.items():
            unions = (
                tuple(
                    tuple(map(self._uri, self._parts(each, OWL.intersectionOf)))
                    for each in self._parts(target, OWL.unionOf)
                )
                for target in self._graph.objects(node, predicate)
            )
            yield from (Equivalence(closeness, each) for each in sorted(unions))

    def _parts(self, node: Node, combination: URIRef) -> list[Node]:
        return self._items(self._graph.value(node, combination)) or [node]

    def _items(self, head: Node | None) -> list[Node]:
        try:
            return list(self._graph.items(head)) if head else []
        except ValueError as error:
            raise Invalid(_("A list in the file leads back to itself.")) from error

    def _statements(self, node: Node, taken: set[URIRef]) -> tuple[Statement, ...]:
        found = []
        notations = list(self._graph.objects(node, SKOS.notation))
        is_plain = len(notations) == 1 and notations[0] == Literal(str(notations[0]))
        for predicate, value in self._graph.predicate_objects(node):
            if predicate in taken and (is_plain or predicate != SKOS.notation):
                continue
            if isinstance(value, BNode):
                self._doubts[_("Statements about blank nodes, left out")].append(str(predicate))
            else:
                written = value.n3() if isinstance(value, Literal) else f"<{self._uri(value)}>"
                found.append((self._uri(predicate), _whole(written)))
        return tuple(sorted(found))

    def _note_clashes(self, scheme: Scheme) -> None:
        labels = [pair for each in scheme.concepts.values() for pair in each.labels.items()]
        counts = Counter((language, subject_key(name)) for language, name in labels)
        shared = {name for language, name in labels if counts[language, subject_key(name)] > 1}
        if shared:
            self._doubts[_("Names that several concepts have, and so share documents")] = sorted(
                shared
            )


def _whole(text: str) -> str:
    """Some writers escape a character as two surrogates."""
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
