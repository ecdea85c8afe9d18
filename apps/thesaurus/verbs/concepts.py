"""A concept as appendix H of the report has it, written and read."""

from collections.abc import Iterator, Sequence

from lxml import etree
from msgspec import structs

from apps.core.errors import Invalid
from apps.metadata.languages import language_tag
from apps.metadata.text import clean_line, clean_paragraphs
from apps.metadata.xml import LANGUAGE
from apps.olp.replies import element
from apps.thesaurus.editing import Editor
from apps.thesaurus.queries import Shelved, equivalences_of, inverse_equivalences
from apps.thesaurus.schemes import ByLanguage, Closeness, Concept, Equivalence, Stamp
from apps.thesaurus.verbs.service import names_in
from apps.thesaurus.vocabularies import Vocabulary, find_vocabulary, vocabularies

NAME = "Concept_Name"
LANGUAGES = {"en": "English", "fr": "French", "it": "Italian"}  # the rest are `Language`
TAGS = {each: f"{each.capitalize()}_Equivalence" for each in Closeness}
BY_LANGUAGE = ("Alternative_Term", "Used_For_Term")
LISTS = ("Broader_Term", "Narrower_Term", "Related_Term")
SHAPE: dict[str, tuple[str, ...]] = {
    "Concept": ("Definition", "Intra_Thesaurus", "Inter_Thesauri", "Administration_Description"),
    "Definition": ("Name", "Scope_Note", "Thesaurus", "Type", "Hierarchy"),
    "Intra_Thesaurus": (*LISTS, *BY_LANGUAGE),
    "Inter_Thesauri": tuple(TAGS.values()),
    "Union": ("Intersection", NAME),
    "Language": ("term",),
    **dict.fromkeys((*LISTS, "Intersection"), (NAME,)),
    **dict.fromkeys(TAGS.values(), ("Thesaurus", NAME, "Union", "Intersection")),
}


def concept_names(tag: str, vocabulary: Vocabulary, uris: Sequence[str]) -> etree._Element:
    return element(tag, *(element(NAME, each) for each in vocabulary.names_of(uris)))


def equivalents_in(
    target: Vocabulary, concept: Concept, shelf: Sequence[Shelved]
) -> Iterator[tuple[Closeness, etree._Element]]:
    """Its own name there, and each of its equivalences whose terms are all there."""
    for each in (Equivalence(Closeness.EXACT, ((concept.uri,),)), *equivalences_of(concept, shelf)):
        if all(target.has(uri) for part in each.union for uri in part):
            parts = sorted(
                (
                    _combined("Intersection", [element(NAME, target.name_of(uri)) for uri in part])
                    for part in each.union
                ),
                key=lambda part: part.tag == NAME,
            )
            yield each.closeness, _combined("Union", parts)


def _combined(tag: str, parts: list[etree._Element]) -> etree._Element:
    return parts[0] if len(parts) == 1 else element(tag, *parts)


def relations(
    vocabulary: Vocabulary, concept: Concept, shelf: Sequence[Shelved]
) -> list[etree._Element]:
    """All that follows its Definition."""
    language, narrower = vocabulary.language, vocabulary.scheme.narrower(concept.uri)
    within = element(
        "Intra_Thesaurus",
        concept_names("Broader_Term", vocabulary, concept.broader),
        concept_names("Narrower_Term", vocabulary, narrower),
        concept_names("Related_Term", vocabulary, concept.related),
        element("Alternative_Term", *_by_language(concept.hidden, language)),
        element("Used_For_Term", *_by_language(concept.used_for, language)),
    )
    between = [
        (
            list(Closeness).index(closeness),
            element(TAGS[closeness], element("Thesaurus", other.name), it),
        )
        for other in vocabularies(shelf)
        for closeness, it in equivalents_in(other, concept, shelf)
        if not (other.name == vocabulary.name and it.text == vocabulary.name_of(concept.uri))
    ]
    stamps = {"Created_By": concept.created, "Last_Modified": concept.modified}
    return [
        within,
        element("Inter_Thesauri", *(each for _, each in sorted(between, key=lambda pair: pair[0]))),
        element("Administration_Description", *(_stamp(t, s) for t, s in stamps.items() if s)),
    ]


def _by_language(names: ByLanguage, own: str) -> Iterator[etree._Element]:
    for language in dict.fromkeys([*LANGUAGES, own]):
        terms = (element("term", each) for each in names.get(language, ()))
        stated = {LANGUAGE: None if language in LANGUAGES else language}
        yield element(LANGUAGES.get(language, "Language"), *terms, attributes=stated)


def _stamp(tag: str, stamp: Stamp) -> etree._Element:
    day, time = element("Date", f"{stamp.at:%F}"), element("Time", f"{stamp.at:%T}")
    return element(tag, day, time, element("Creator", stamp.by))


def update(
    editor: Editor,
    vocabulary: Vocabulary,
    concept: Concept,
    posted: etree._Element,
    shelf: Sequence[Shelved],
) -> None:
    """What the XML has takes the place of what the concept had. The rest stays."""

    def listed(tag: str) -> tuple[str, ...] | None:
        holders = posted.findall(f".//Intra_Thesaurus/{tag}")
        names = (name for each in holders for name in names_in(each, NAME))
        return tuple(dict.fromkeys(vocabulary.find(n).uri for n in names)) if holders else None

    if posted.tag != "Concept" and posted.find("Concept") is None:
        raise Invalid("Post a <Concept>, as ListTerm sends it.")
    _check_shape(posted if posted.tag == "Concept" else posted.findall("Concept")[0])
    language, labels, notes = vocabulary.language, dict(concept.labels), dict(concept.notes)
    name = clean_line(posted.findtext(".//Definition/Name") or "")
    if name and name != vocabulary.name_of(concept.uri):
        labels[language] = name
    if (note := posted.findtext(".//Definition/Scope_Note")) is not None:
        notes = {
            key: text for key, text in (notes | {language: clean_paragraphs(note)}).items() if text
        }
    changes = {"broader": listed("Broader_Term"), "related": listed("Related_Term")}
    changed = structs.replace(
        concept,
        labels=labels,
        notes=notes,
        hidden=_names(posted.findall(".//Alternative_Term/*"), concept.hidden),
        used_for=_names(posted.findall(".//Used_For_Term/*"), concept.used_for),
        **{
            field: uris
            for field, uris in changes.items()
            if uris is not None and {*uris} != {*getattr(concept, field)}
        },
    )
    if (between := posted.find(".//Inter_Thesauri")) is not None:
        changed = _with_equivalences(changed, between, vocabulary, shelf)
    editor.save(changed, listed("Narrower_Term"))


def _check_shape(holder: etree._Element, is_language: bool = False) -> None:
    """What is not understood must not pass for an empty list."""
    tag = "Language" if is_language else str(holder.tag)
    if tag == "Administration_Description":
        return
    if (tag in SHAPE or tag in BY_LANGUAGE) and (
        stray := clean_line("".join(holder.xpath("text()")))
    ):
        raise Invalid(f"<{holder.tag!s}> holds elements, not the text '{stray[:60]}'.")
    for each in holder.iterchildren("*"):
        if tag not in BY_LANGUAGE and each.tag not in (allowed := SHAPE.get(tag, ())):
            raise Invalid(
                f"<{holder.tag!s}> has no <{each.tag!s}>. It takes: {', '.join(allowed) or 'text'}."
            )
        _check_shape(each, is_language=tag in BY_LANGUAGE)


def _names(holders: list[etree._Element], before: ByLanguage) -> ByLanguage:
    names = dict(before)
    for each in holders:
        if not (language := language_tag(each.get(LANGUAGE) or str(each.tag)).lower()):
            raise Invalid(f"<{each.tag!s}> names no language.")
        names[language] = tuple(dict.fromkeys(names_in(each, "term")))
    return {language: each for language, each in names.items() if each}


def _with_equivalences(
    concept: Concept, between: etree._Element, own: Vocabulary, shelf: Sequence[Shelved]
) -> Concept:
    """An exact one that is no term yet, in another language of its thesaurus, is its name there."""
    labels, found = dict(concept.labels), []
    for closeness, tag in TAGS.items():
        for holder in (
            each for pairs in between.findall(tag) for each in pairs.findall("Thesaurus")
        ):
            other, given = find_vocabulary(holder.text or "", shelf), holder.getnext()
            if given is None or not (names := names_in(given, NAME)):
                raise Invalid(f"<{tag}> needs a {NAME}, a Union or an Intersection.")
            is_name = (
                closeness is Closeness.EXACT
                and given.tag == NAME
                and other.thesaurus == own.thesaurus
            )
            if is_name and not other.seek(names[0]):
                labels[other.language] = names[0]
            else:
                parts = given.iterchildren("*") if given.tag == "Union" else [given]
                union = tuple(tuple(other.find(n).uri for n in names_in(p, NAME)) for p in parts)
                found.append(Equivalence(closeness, tuple(filter(None, union))))
    # Those with concepts that the library lacks were not shown, and so cannot have been left out.
    known = {uri for each in shelf for uri in each.scheme.concepts}
    unseen = [e for e in concept.equivalences if not all(map(known.issuperset, e.union))]
    others = {
        Equivalence(Closeness.EXACT, ((concept.uri,),)),
        *inverse_equivalences(concept, shelf),
    }
    stated = (each for each in found if each not in others or each in concept.equivalences)
    kept = tuple(dict.fromkeys([*unseen, *stated]))
    is_same = {*kept} == {*concept.equivalences}
    return structs.replace(
        concept, labels=labels, equivalences=concept.equivalences if is_same else kept
    )
