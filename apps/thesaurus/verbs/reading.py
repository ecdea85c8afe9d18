"""Verbs that list and seek terms."""

import enum
from collections.abc import Iterator, Sequence

from lxml import etree

from apps.core.errors import Invalid
from apps.index.filing import subject_key
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.replies import element
from apps.thesaurus.queries import releases
from apps.thesaurus.schemes import Concept
from apps.thesaurus.sessions import Sitting
from apps.thesaurus.verbs import concepts
from apps.thesaurus.verbs.service import TERM, THESAURUS, in_session, named, names_in
from apps.thesaurus.vocabularies import Vocabulary, find_vocabulary

Elements = Iterator[etree._Element]
MOST_TRANSLATED = 500


class Status(enum.StrEnum):
    """Of a term in the draft, against the release."""

    RELEASED = "released"
    NEW = "new"
    REVISED = "revised"
    OBSOLETE = "obsolete"


def choice(name: str, *choices: str) -> Argument[str]:
    """In any letter case."""

    def parse(given: str) -> str:
        same = (each for each in choices if each.lower() == given.strip().lower())
        return arguments.one_of(*choices)(next(same, given))

    return Argument(name, parse, ", ".join(f"`{each}`" for each in choices), (name.capitalize(),))


DISPLAY = choice("typeofdisplay", "alphabetic", "hierarchical")
SELECTION = choice("option", "ALLTERMS", "ALLTERMSBYHIER", "TOPHIER", "ALLNT", "ALLBT")
TARGET = named("target", "The hierarchy, or the term to start from.")
STATUS = choice("typeofterm", "all", *Status)
LENGTH = choice("option", "LONG", "SHORT")
NEIGHBOURS = choice("option", "BT", "NT", "BOTH")
PATTERN = named("string", "`*end`, `start*`, or a part.", takes_the_rest=True)


class _Describer:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        found = releases(vocabulary.thesaurus.name)
        self.released = Vocabulary(found[0], vocabulary.language) if found else None

    def status_of(self, uri: str) -> Status:
        before = self.released.scheme.concepts.get(uri) if self.released else None
        if (now := self.vocabulary.scheme.concepts.get(uri)) is None:
            return Status.OBSOLETE
        return (
            Status.NEW if before is None else Status.RELEASED if now == before else Status.REVISED
        )

    def type_of(self, uri: str) -> etree._Element:
        status = self.status_of(uri)
        word = "" if status is Status.RELEASED else status.capitalize()
        return element("Type", f"{self.vocabulary.name}{word}Descriptor")


def _hierarchies(vocabulary: Vocabulary, uri: str) -> Elements:
    return (element("Hierarchy", e) for e in vocabulary.names_of(vocabulary.scheme.tops_of(uri)))


def hierarchy_named(vocabulary: Vocabulary, name: str) -> Concept:
    if (found := vocabulary.find_preferred(name)).broader:
        raise Invalid(f"'{name}' is a term, but not the head of a hierarchy.")
    return found


@in_session("ListTerms", "Lists terms.", DISPLAY, SELECTION, optional=[TARGET, STATUS])
def list_terms(call: Call, sitting: Sitting) -> Elements:
    describer, selection = _Describer(vocabulary := sitting.vocabulary), call[SELECTION]
    is_tree, status = call[DISPLAY] == "hierarchical", call.get(STATUS) or "all"
    if status == Status.OBSOLETE:
        vocabulary = describer.released or vocabulary
    if selection == "TOPHIER" and is_tree:
        raise Invalid("TOPHIER can only be alphabetic.")
    chosen = _selected(vocabulary, selection, call.get(TARGET))
    ordered = _as_tree(vocabulary, chosen) if is_tree else vocabulary.in_order(chosen)
    for uri in (each for each in ordered if status in ("all", describer.status_of(each))):
        name, narrower = vocabulary.name_of(uri), vocabulary.scheme.narrower(uri)
        if is_tree and selection in ("ALLNT", "ALLBT"):
            yield from _links(vocabulary, uri, selection)
        elif uri == (call.get(TARGET) and vocabulary.find(call[TARGET]).uri) and not is_tree:
            continue
        elif selection == "ALLTERMS" or is_tree:
            below = (
                [concepts.concept_names("Narrower_Term", vocabulary, narrower)]
                if is_tree and narrower
                else []
            )
            yield element(
                "term",
                element("Name", name),
                describer.type_of(uri),
                *_hierarchies(vocabulary, uri),
                *below,
            )
        else:
            yield element("hierarchy" if selection == "TOPHIER" else "term", name)


def _selected(vocabulary: Vocabulary, selection: str, target: str | None) -> list[str]:
    scheme = vocabulary.scheme
    if selection in ("ALLTERMS", "TOPHIER"):
        return (
            scheme.tops if selection == "TOPHIER" else list(filter(vocabulary.has, scheme.concepts))
        )
    if not target:
        raise Invalid(f"{selection} needs a target.")
    if selection == "ALLTERMSBYHIER":
        return scheme.below(hierarchy_named(vocabulary, target).uri)
    return (scheme.below if selection == "ALLNT" else scheme.above)(vocabulary.find(target).uri)


def _as_tree(vocabulary: Vocabulary, uris: Sequence[str]) -> list[str]:
    """Each term, and then those below it."""
    scheme, wanted, met = vocabulary.scheme, set(uris), dict[str, None]()
    waiting = vocabulary.in_order(scheme.tops)[::-1]
    while waiting:
        if (uri := waiting.pop()) not in met:
            met[uri] = None
            waiting += vocabulary.in_order(scheme.narrower(uri))[::-1]
    return [each for each in met if each in wanted]


def _links(vocabulary: Vocabulary, uri: str, selection: str) -> Elements:
    scheme, is_down = vocabulary.scheme, selection == "ALLNT"
    for other in vocabulary.names_of(
        scheme.narrower(uri) if is_down else scheme.concepts[uri].broader
    ):
        name = element("name", vocabulary.name_of(uri))
        yield element("term", name, element("ntterm" if is_down else "btterm", other))


@in_session(
    "ListTerm", "Describes a term, or the one that a name stands for.", TERM, optional=[LENGTH]
)
def list_term(call: Call, sitting: Sitting) -> Elements:
    vocabulary = sitting.vocabulary
    concept, is_long = vocabulary.find(call[TERM]), call.get(LENGTH) != "SHORT"
    note = element("Scope_Note", concept.notes.get(vocabulary.language, ""))
    definition = element(
        "Definition",
        element("Name", vocabulary.name_of(concept.uri)),
        *([note, element("Thesaurus", vocabulary.name)] if is_long else []),
        _Describer(vocabulary).type_of(concept.uri),
        *_hierarchies(vocabulary, concept.uri),
    )
    rest = concepts.relations(vocabulary, concept, sitting.shelf) if is_long else []
    yield element("Concept", definition, *rest)


@in_session("SearchTerm", "Lists the terms whose names match.", PATTERN)
def search_term(call: Call, sitting: Sitting) -> Elements:
    vocabulary, pattern = sitting.vocabulary, call[PATTERN]
    wanted, ends = subject_key(pattern.strip("*")), (pattern.startswith("*"), pattern.endswith("*"))
    matches = {(True, False): str.endswith, (False, True): str.startswith}.get(
        ends, str.__contains__
    )
    names = vocabulary.names_of(list(filter(vocabulary.has, vocabulary.scheme.concepts)))
    return (element("term", each) for each in names if matches(subject_key(each), wanted))


@in_session(
    "ListTranslations",
    "Gives terms' equivalents in another thesaurus and, if asked, those of the terms around them.",
    THESAURUS,
    optional=[NEIGHBOURS],
    posted="XML with a `term` for each.",
)
def list_translations(call: Call, sitting: Sitting) -> Elements:
    source, target = sitting.vocabulary, find_vocabulary(call[THESAURUS], sitting.shelf)
    scheme, option = source.scheme, call.get(NEIGHBOURS)
    if not 0 < len(names := names_in(call.posted_xml(), "term")) <= MOST_TRANSLATED:
        raise Invalid(f"Post from 1 to {MOST_TRANSLATED} <term> elements.")

    def translation(uri: str) -> etree._Element:
        found = concepts.equivalents_in(target, scheme.concepts[uri], sitting.shelf)
        each = (element("equivalence", it, attributes={"type": how}) for how, it in found)
        return element("translation", element("term", source.name_of(uri)), *each)

    for concept in map(source.find, names):
        around = {"btterm": concept.broader, "ntterm": scheme.narrower(concept.uri)}
        yield element(
            "translatedterm",
            translation(concept.uri),
            *(
                element(tag, *(e for e in map(translation, source.in_order(uris)) if len(e) > 1))
                for tag, uris in around.items()
                if option in ("BOTH", tag[:2].upper())
            ),
        )
