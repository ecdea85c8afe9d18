"""The engine through Haystack's own interface."""

import pytest
from haystack.inputs import Raw
from haystack.query import SQ, SearchQuerySet
from hypothesis import given
from hypothesis import strategies as st

from apps.metadata.dates import Date
from tests.support.shelves import publish, record, work

WORDS = ("heron", "egret", "stork")


@pytest.fixture
def birds(db):
    """One document for each combination of the words."""
    shelf = {}
    for number in range(8):
        words = [word for place, word in enumerate(WORDS) if number >> place & 1]
        document = publish(record(" ".join(["birds", *words]), issued=Date(2000 + number)))
        shelf[str(document.pk)] = (words, 2000 + number)
    work()
    return shelf


years = st.integers(1999, 2008)
leaves = (
    st.sampled_from(WORDS).map(lambda w: (SQ(content=w), lambda words, _: w in words))
    | years.map(lambda y: (SQ(year__gt=y), lambda _, year: year > y))
    | years.map(lambda y: (SQ(year__lte=y), lambda _, year: year <= y))
    | years.map(lambda y: (SQ(year__range=(y, y + 2)), lambda _, year: y <= year <= y + 2))
    | st.lists(years).map(lambda ys: (SQ(year__in=ys), lambda _, year: year in ys))
)


def combinations(inner):
    both = st.tuples(inner, inner)
    return (
        both.map(lambda p: (p[0][0] & p[1][0], lambda *d: p[0][1](*d) and p[1][1](*d)))
        | both.map(lambda p: (p[0][0] | p[1][0], lambda *d: p[0][1](*d) or p[1][1](*d)))
        | inner.map(lambda c: (~c[0], lambda *d: not c[1](*d)))
    )


@given(condition=st.recursive(leaves, combinations, max_leaves=5))
def test_any_tree_of_filters_matches_what_it_says(birds, condition):
    query, holds = condition
    matched = {result.pk for result in SearchQuerySet().filter(query)}
    assert matched == {pk for pk, facts in birds.items() if holds(*facts)}


def test_results_can_be_ordered_and_loaded(birds):
    results = SearchQuerySet().exclude(content="stork").order_by("-year")[:2]
    assert [result.object.title for result in results] == ["birds heron egret", "birds egret"]


@pytest.mark.parametrize("condition", [{"content": Raw("title:*")}, {"title__fuzzy": "heron"}])
def test_what_the_engine_cannot_do_is_refused_rather_than_ignored(birds, condition):
    with pytest.raises(NotImplementedError):
        SearchQuerySet().filter(**condition).count()
