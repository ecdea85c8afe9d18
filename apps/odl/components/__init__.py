"""The nine components. Each only parses and renders."""

from apps.odl.components import (
    annotate,
    browse,
    rate,
    recent,
    recommend,
    review,
    search,
    submit,
    union,
)

COMPONENTS = {
    each.COMPONENT.name: each.COMPONENT
    for each in (submit, recent, union, search, browse, recommend, rate, annotate, review)
}
