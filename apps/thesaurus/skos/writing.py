"""A scheme as SKOS. It has no word for a compound equivalence, so those are OWL's."""

from typing import NamedTuple

from rdflib import OWL, RDF, SKOS, BNode, Graph, Literal, URIRef
from rdflib.collection import Collection
from rdflib.term import Node

from apps.metadata.xml import legal
from apps.thesaurus.schemes import Concept, Named, Scheme, Statement
from apps.thesaurus.skos.vocabulary import MATCHES, NAMES, TEXTS


class Syntax(NamedTuple):
    label: str
    content_type: str
    serialiser: str


SYNTAXES = {
    "ttl": Syntax("Turtle", "text/turtle", "turtle"),
    "rdf": Syntax("RDF/XML", "application/rdf+xml", "xml"),
    "nt": Syntax("N-Triples", "application/n-triples", "nt"),
}


def write_skos(scheme: Scheme, syntax: Syntax) -> bytes:
    graph, whole = Graph(), URIRef(scheme.uri)
    graph.add((whole, RDF.type, SKOS.ConceptScheme))
    for language, title in scheme.titles.items():
        graph.add((whole, SKOS.prefLabel, Literal(title, language)))
    kept = [(scheme.uri, scheme.statements)]
    for concept in scheme.concepts.values():
        node = _named(graph, concept, SKOS.Concept, whole)
        _describe(graph, node, concept)
        if not concept.broader:
            graph.add((node, SKOS.topConceptOf, whole)).add((whole, SKOS.hasTopConcept, node))
        kept.append((concept.uri, concept.statements))
    for facet in scheme.facets.values():
        node = _named(graph, facet, SKOS.Collection, whole)
        for member in facet.members:
            graph.add((node, SKOS.member, URIRef(member)))
        kept.append((facet.uri, facet.statements))
    _add_kept(graph, kept)
    return graph.serialize(format=syntax.serialiser, encoding="utf-8")


def _named(graph: Graph, named: Named, kind: URIRef, whole: URIRef) -> URIRef:
    node = URIRef(named.uri)
    graph.add((node, RDF.type, kind)).add((node, SKOS.inScheme, whole))
    for language, name in named.labels.items():
        graph.add((node, SKOS.prefLabel, Literal(name, language)))
    stated = (value for name, value in named.statements if name == str(SKOS.notation))
    if named.notation and not any(each.startswith(Literal(named.notation).n3()) for each in stated):
        graph.add((node, SKOS.notation, Literal(named.notation)))
    return node


def _describe(graph: Graph, node: URIRef, concept: Concept) -> None:
    for field, predicate in (NAMES | {"former": SKOS.hiddenLabel}).items():
        for language, names in getattr(concept, field).items():
            for name in names:
                graph.add((node, predicate, Literal(name, language)))
    for field, predicate in TEXTS.items():
        for language, text in getattr(concept, field).items():
            graph.add((node, predicate, Literal(text, language)))
    for each in map(URIRef, concept.broader):
        graph.add((node, SKOS.broader, each)).add((each, SKOS.narrower, node))
    for each in map(URIRef, concept.related):
        graph.add((node, SKOS.related, each))
    for equivalence in concept.equivalences:
        parts = [
            _combined(graph, OWL.intersectionOf, list(map(URIRef, e))) for e in equivalence.union
        ]
        graph.add((node, MATCHES[equivalence.closeness], _combined(graph, OWL.unionOf, parts)))


def _combined(graph: Graph, how: URIRef, parts: list[Node]) -> Node:
    if len(parts) == 1:
        return parts[0]
    graph.add((node := BNode(), how, Collection(graph, BNode(), parts).uri))
    return node


def _add_kept(graph: Graph, kept: list[tuple[str, tuple[Statement, ...]]]) -> None:
    lines = (f"<{uri}> <{name}> {value} .\n" for uri, each in kept for name, value in each)
    graph.parse(data=legal("".join(lines)), format="turtle")
