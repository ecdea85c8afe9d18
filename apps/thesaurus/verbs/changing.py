"""Verbs that change the draft, for its editors."""

from collections.abc import Iterator
from contextlib import contextmanager

from lxml import etree
from msgspec import structs

from apps.core.errors import Invalid
from apps.index.filing import subject_key
from apps.olp.calls import Call
from apps.olp.replies import element
from apps.thesaurus import actions
from apps.thesaurus.editing import Editor, Move
from apps.thesaurus.queries import draft_of
from apps.thesaurus.sessions import Sitting
from apps.thesaurus.verbs import concepts
from apps.thesaurus.verbs.reading import choice, hierarchy_named
from apps.thesaurus.verbs.service import TERM, THESAURUS, in_session, named, names_in
from apps.thesaurus.vocabularies import Vocabulary, find_vocabulary

Elements = list[etree._Element]
MOST_AT_ONCE = 200

NEW_TERM, BROADER = named("termname", "Its name."), named("broaderterm", "The term above it.")
OLD_NAME, NEW_NAME = named("oldName", "The term."), named("newName", "Its new name.")
HIERARCHY = named("hierarchyname", "The name of its top term.")
FACET = named("facetname", "A facet's name.")
MOVED = named("targetterm", "A term's name.")
LEFT, JOINED = named("currenthierarchy", "It is in this."), named("newhierarchy", "It joins this.")
UNDER = named("NewBTterm", "Its new broader term.")
HOW = choice("option", *Move)


@contextmanager
def _editing(sitting: Sitting) -> Iterator[tuple[Editor, Vocabulary]]:
    """Names are read in the draft as it is under the lock."""
    thesaurus, language = sitting.session.thesaurus, sitting.session.language
    with actions.editing(sitting.actor, thesaurus, language) as editor:
        yield editor, Vocabulary(draft_of(thesaurus), language)


@in_session("CreateTerm", "Adds a term below another.", NEW_TERM, BROADER, changes=True)
def create_term(call: Call, sitting: Sitting) -> Elements:
    with _editing(sitting) as (editor, own):
        above = own.find(call[BROADER])
        editor.save(editor.new_concept({own.language: call[NEW_TERM]}, [above.uri]))
    return [element("new_term", call[NEW_TERM])]


@in_session(
    "UpdateTerm",
    "Changes a term.",
    TERM,
    posted="A `Concept`, as ListTerm sends it. What it leaves out stays as it is.",
    changes=True,
)
def update_term(call: Call, sitting: Sitting) -> Elements:
    with _editing(sitting) as (editor, own):
        shelf = [own.shelved if each.thesaurus == own.thesaurus else each for each in sitting.shelf]
        concepts.update(editor, own, own.find(call[TERM]), call.posted_xml(), shelf)
    return [element("updated_term", call[TERM])]


@in_session(
    "RenameTerm", "Renames a term, which keeps its documents.", OLD_NAME, NEW_NAME, changes=True
)
def rename_term(call: Call, sitting: Sitting) -> Elements:
    with _editing(sitting) as (editor, own):
        concept, language = own.find_preferred(call[OLD_NAME]), own.language
        others = tuple(
            each for each in concept.used_for.get(language, ()) if each != call[NEW_NAME]
        )
        used_for = {key: e for key, e in (concept.used_for | {language: others}).items() if e}
        labels = concept.labels | {language: call[NEW_NAME]}
        editor.save(structs.replace(concept, labels=labels, used_for=used_for))
    return [element("old_name", call[OLD_NAME]), element("new_name", call[NEW_NAME])]


@in_session(
    "DeleteTerm",
    "Deletes a term in all its languages. Its narrower terms take its place.",
    TERM,
    changes=True,
)
def delete_term(call: Call, sitting: Sitting) -> Elements:
    with _editing(sitting) as (editor, own):
        editor.delete(own.find_preferred(call[TERM]).uri)
    return [element("deleted_term", call[TERM])]


@in_session(
    "MoveHierarchy",
    "Puts a term below another, by default with its subtree.",
    *(MOVED, LEFT, JOINED, UNDER),
    optional=[HOW],
    changes=True,
)
def move_hierarchy(call: Call, sitting: Sitting) -> Elements:
    with _editing(sitting) as (editor, own):
        for term, hierarchy in ((MOVED, LEFT), (UNDER, JOINED)):
            top = hierarchy_named(own, call[hierarchy])
            if top.uri not in own.scheme.tops_of(own.find(call[term]).uri):
                raise Invalid(f"'{call[term]}' is not in the hierarchy '{call[hierarchy]}'.")
        uri, leaving, under = (own.find(call[each]).uri for each in (MOVED, LEFT, UNDER))
        editor.move(uri, leaving, under, Move(call.get(HOW) or Move.SUBTREE))
    return [element("moved_term", call[MOVED])]


@in_session("CreateFacet", "Adds a facet.", FACET, changes=True)
def create_facet(call: Call, sitting: Sitting) -> Elements:
    with _editing(sitting) as (editor, own):
        editor.save_facet(editor.new_facet({own.language: call[FACET]}))
    return [element("facet", call[FACET])]


@in_session("CreateNewHierarchy", "Adds a top term to a facet.", HIERARCHY, FACET, changes=True)
def create_new_hierarchy(call: Call, sitting: Sitting) -> Elements:
    with _editing(sitting) as (editor, own):
        wanted, facets = subject_key(call[FACET]), own.scheme.facets
        same = [uri for uri in facets if subject_key(facets[uri].label(own.language)) == wanted]
        if not same:
            raise Invalid(f"{own.name} has no facet '{call[FACET]}'.")
        editor.save(top := editor.new_concept({own.language: call[HIERARCHY]}))
        editor.place(top.uri, same[:1])
    return [element("newhierarchy", call[HIERARCHY]), element("facet", call[FACET])]


@in_session(
    "CreateHierarchy",
    "Adds terms below a hierarchy's top term: all of them, or none.",
    HIERARCHY,
    posted="XML with a `term` for each.",
    changes=True,
)
def create_hierarchy(call: Call, sitting: Sitting) -> Elements:
    if not 0 < len(names := names_in(call.posted_xml(), "term")) <= MOST_AT_ONCE:
        raise Invalid(f"Post from 1 to {MOST_AT_ONCE} <term> elements.")
    with _editing(sitting) as (editor, own):
        editor.add_all(own.language, names, hierarchy_named(own, call[HIERARCHY]).uri)
    return [element("new_term", each) for each in names]


@in_session(
    "DeleteHierarchy",
    "Deletes a hierarchy, but not the terms that are in another too.",
    HIERARCHY,
    changes=True,
)
def delete_hierarchy(call: Call, sitting: Sitting) -> Elements:
    with _editing(sitting) as (editor, own):
        editor.delete_hierarchy(hierarchy_named(own, call[HIERARCHY]).uri)
    return [element("deleted_hierarchy", call[HIERARCHY])]


@in_session(
    "ReleaseThesaurus", "Shows the draft to readers, in all its languages.", THESAURUS, changes=True
)
def release_thesaurus(call: Call, sitting: Sitting) -> Elements:
    chosen = find_vocabulary(call[THESAURUS], sitting.shelf)
    actions.release(sitting.actor, chosen.thesaurus)
    return [element("thesaurus", chosen.name, attributes={"release": chosen.thesaurus.release})]
