"""A search as an address has it. The site's lists and the alerts both ask through this."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from apps.collection.queries import find_collection
from apps.index.conditions import Among, Condition, Has, Not, any_of
from apps.index.filing import subject_key
from apps.index.queries import Facet, Search
from apps.index.similarity import likeness_to
from apps.metadata.text import clean_line
from apps.registry.actors import Actor
from apps.repository.queries.documents import find_document, find_version
from apps.thesaurus.queries import FIELD, find_term, releases, terms_named
from apps.translation.translating import Translated, language_named, translate

MAX_VALUES = 20  # of one name
SINGLE = ("q", "across", "from")
NAMES = (*SINGLE, *Facet, "collection", "term", "category", "like")
Pair = tuple[str, str]


@dataclass
class Meaning:
    search: Search = field(default_factory=Search)
    named: dict[Pair, object] = field(default_factory=dict)  # the thing that each pair names
    translated: Translated | None = None


@dataclass(frozen=True)
class Question:
    pairs: tuple[Pair, ...]

    @classmethod
    def asked_by(cls, values_of: Callable[[str], Iterable[str]]) -> "Question":
        pairs = []
        for name in map(str, NAMES):
            values = list(dict.fromkeys(filter(None, map(clean_line, values_of(name)))))
            pairs += [
                (name, each) for each in (values[-1:] if name in SINGLE else values[:MAX_VALUES])
            ]
        return cls(tuple(pairs))

    def values(self, name: str) -> list[str]:
        return [value for each, value in self.pairs if each == name]

    @property
    def text(self) -> str:
        return "".join(self.values("q"))

    @property
    def filters(self) -> dict[Facet, list[str]]:
        return {facet: values for facet in Facet if (values := self.values(facet))}

    @property
    def is_across(self) -> bool:
        return bool(self.text) and self.values("across") not in ([], ["false"], ["0"])

    def meaning(self, actor: Actor, language: str = "en") -> Meaning:
        """Raises NotFound if it names something that is no longer there."""
        found, within, records = Meaning(), list[Condition](), []
        for pair in self.pairs:
            name, value = pair
            if name == "collection":
                found.named[pair] = collection = find_collection(value)
                within.append(collection.resolved)
            elif name == "term":
                found.named[pair] = (term := find_term(value)).concept.label(language)
                within.append(term.condition)
            elif name == "category":
                found.named[pair] = value
            elif name == "like":
                found.named[pair] = document = find_document(actor, value)
                records.append(find_version(document).record)
                within.append(Not(Has("number", str(document.pk))))
        within += _in_any(self.values("category"))
        likeness = likeness_to(records) if records else None
        found.search = Search(self.text, self.filters, condition=likeness, within=tuple(within))
        if self.is_across:
            source = language_named("".join(self.values("from")))
            found.translated = translate(actor, found.search, source)
            found.search = found.translated.search
        return found


def _in_any(categories: Sequence[str]) -> list[Condition]:
    """Each is a subject, or a thesaurus's term. Of `ACM - H.3.7 - Libraries`, two parts count."""
    names = {name for each in categories for name in (each, *each.split(" - ")[1:])}
    if not names:
        return []
    among = releases()
    terms = [term.condition for name in sorted(names) for term in terms_named(name, among)]
    return [any_of([*terms, Among(FIELD, tuple(sorted(map(subject_key, names))))])]
