"""A small thesaurus of birds, in three languages."""

from apps.registry.actors import SYSTEM
from apps.thesaurus import actions
from apps.thesaurus.queries import draft_of, releases, terms_named
from apps.thesaurus.vocabularies import Vocabulary

HEAD = """@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix : <https://sample.example/> .
"""
BIRDS = """
:scheme a skos:ConceptScheme; skos:prefLabel "Sample nature"@en .
:life a skos:Collection; skos:prefLabel "Life"@en, "Vie"@fr; skos:member :birds .
:birds a skos:Concept; skos:prefLabel "Birds"@en, "Oiseaux"@fr, "Птицы"@ru; skos:narrower :waders .
:waders a skos:Concept; skos:prefLabel "Wading birds"@en, "Échassiers"@fr;
  skos:altLabel "Waders"@en; skos:scopeNote "With long legs."@en; skos:related :marshes .
:storks a skos:Concept; skos:prefLabel "Storks"@en, "Cigognes"@fr, "Аисты"@ru;
  skos:broader :waders .
:places a skos:Concept; skos:prefLabel "Places"@en, "Lieux"@fr .
:marshes a skos:Concept; skos:prefLabel "Marshes"@en, "Marais"@fr; skos:broader :places;
  skos:editorialNote "Kept."@en; skos:exactMatch <https://other.example/marsh> .
"""
GERMAN = """
:vogel a skos:Concept; skos:prefLabel "Vogel"@de .
:sumpf a skos:Concept; skos:prefLabel "Sumpf"@de; skos:closeMatch :marshes .
:reiher a skos:Concept; skos:prefLabel "Reiher"@de; skos:broader :vogel .
"""


def thesaurus(text=BIRDS, name="nature", by=SYSTEM):
    made = actions.create(by, name, "")
    actions.load(by, made, (HEAD + text).encode())
    actions.release(by, made)
    return made


def draft(made, language="en"):
    return Vocabulary(draft_of(made), language)


def term(name):
    return terms_named(name, releases())[0]
