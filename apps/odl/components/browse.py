"""ODL-Browse: a set is `odlbrowse1/criteria/start/stop`."""

import re

from apps.browse.sorting import KEYS, Ordering, sorted_ids
from apps.core.errors import Invalid
from apps.index.conditions import NOTHING, Condition, any_of
from apps.index.fields import field_named, holding
from apps.index.queries import numbers_matching
from apps.index.wording import MAX_PIECES
from apps.metadata.xml import tag
from apps.oai.arguments import Request, Verb
from apps.oai.views import VERBS
from apps.odl.component import Component
from apps.odl.components.search import query_in
from apps.odl.listing import ALL, Listing, queries_or_catalogue
from apps.registry.actors import STRANGER

SYNONYMS = {"creator": "author", "date": "year", "institution": "publisher"}
_CRITERION = re.compile(r"\s*(\w+)\(((?:[^()]|\([^()]*\))*)\)\s*")


def _category(name: str) -> str:
    category = SYNONYMS.get(name.lower(), name.lower())
    if category not in KEYS:
        raise Invalid(f"There is no category '{name}'. There are: {', '.join(KEYS)}.")
    return category


def read_criteria(criteria: str) -> tuple[list[Condition], list[Ordering]]:
    """Every category must hold, with any of its values."""
    if _CRITERION.sub("", criteria) or criteria.count(",") + criteria.count("(") > MAX_PIECES:
        raise Invalid("Criteria are written as category(value,value)sort(+category,-category).")
    conditions, orderings = list[Condition](), dict[str, Ordering]()
    for name, listed in _CRITERION.findall(criteria):
        values = [each.strip() for each in listed.split(",")]  # an unescaped + arrives as a space
        if name == "sort":
            for each in values:
                field = _category(each.lstrip("+-"))
                orderings.setdefault(field, Ordering(field, each.startswith("-")))
        else:
            field = field_named(_category(name)) or ""
            conditions.append(any_of(holding(field, e, as_phrase=True) or NOTHING for e in values))
    return conditions, list(orderings.values())


def results(listing: Listing) -> list[str]:
    is_category = "/" not in listing.set
    language, criteria, wanted = (
        ("odlbrowse1", f"sort({listing.set})", ALL) if is_category else query_in(listing.set)
    )
    if language != "odlbrowse1":
        raise Invalid(f"The query language is odlbrowse1, not '{language}'.")
    conditions, orderings = read_criteria(criteria)
    found = numbers_matching(STRANGER, tuple(conditions), browsing=True)
    return listing.sliced(wanted, sorted_ids(found, orderings), listing.documents)


def categories(request: Request) -> list[str]:
    return [f"<set>{tag('setSpec', each)}{tag('setName', each)}</set>" for each in KEYS]


COMPONENT = Component(
    "Browse",
    {
        **{name: VERBS[name] for name in ("ListMetadataFormats", "GetRecord")},
        "ListSets": Verb(categories),
        **queries_or_catalogue(results),
    },
)
