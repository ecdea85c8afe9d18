"""What a schema says of an element or an attribute, as far as a form needs it."""

import itertools
import math
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from xmlschema.validators import XsdAttribute, XsdElement, XsdGroup

from apps.metadata.text import clean_line

Declaration = XsdElement | XsdAttribute


class Child(NamedTuple):
    """An element that may stand in another."""

    element: XsdElement
    particle: XsdElement  # itself, or the one that it stands in for
    path: tuple[tuple[XsdGroup, int], ...]  # each group above it, and its place in that

    @property
    def most(self) -> float:
        counts = [self.particle.max_occurs, *(group.max_occurs for group, _ in self.path)]
        return math.prod(math.inf if each is None else each for each in counts)

    @property
    def least(self) -> int:
        """0 if it is one of several choices."""
        if self.element is not self.particle or any(
            g.model == "choice" and len(g) > 1 for g, _ in self.path
        ):
            return 0
        return math.prod([self.particle.min_occurs, *(group.min_occurs for group, _ in self.path)])

    @property
    def _fixed_path(self) -> Iterator[tuple[XsdGroup, int]]:
        """Below a group that repeats, there is no order and no choice excludes another."""
        return itertools.takewhile(lambda step: step[0].max_occurs == 1, self.path)

    @property
    def rank(self) -> list[int]:
        return [place for _group, place in self._fixed_path]

    def excludes(self, other: "Child") -> bool:
        steps = zip(self._fixed_path, other._fixed_path, strict=False)
        return any(
            a is b and a.model == "choice" and here != there for (a, here), (b, there) in steps
        )


def children_of(element: XsdElement) -> list[Child]:
    content = getattr(element.type, "content", None)
    return list(_children(content, ())) if isinstance(content, XsdGroup) else []


def _children(group: XsdGroup, above: tuple[tuple[XsdGroup, int], ...]) -> Iterator[Child]:
    for place, each in enumerate(group):
        path = (*above, (group, place))
        if isinstance(each, XsdGroup):
            yield from _children(each, path)
        elif isinstance(each, XsdElement) and each.max_occurs != 0:
            for element in (each, *sorted(each.iter_substitutes(), key=lambda other: other.name)):
                if not element.abstract:
                    yield Child(element, each, path)


def attributes_of(element: XsdElement) -> list[XsdAttribute]:
    declared = element.attributes.values()
    return [
        each for each in declared if isinstance(each, XsdAttribute) and each.use != "prohibited"
    ]


def has_text(element: XsdElement) -> bool:
    return element.type.has_simple_content() or element.type.has_mixed_content()


def options_of(declared: Declaration) -> Sequence[str]:
    """None if any value of its type will do."""
    if declared.fixed is not None:
        return [declared.fixed]
    simple: Any = (
        declared.type if declared.type.is_simple() else getattr(declared.type, "content", None)
    )
    if isinstance(simple, XsdGroup) or simple is None:
        return []
    if facet := simple.get_facet("{http://www.w3.org/2001/XMLSchema}enumeration"):
        return [each.get("value", "") for each in facet]
    return ["true", "false"] if simple.is_boolean() else []


def hint_of(declared: Declaration, name: str) -> str:
    """One of MDEdit's, from `appinfo`."""
    infos = (info for each in _annotations(declared) for info in each.appinfo)
    found = (
        e.text
        for info in infos
        for e in info.iter()
        if str(e.tag).rpartition("}")[2].lower() == name
    )
    return clean_line(next(found, None) or "")


def label_of(declared: Declaration) -> str:
    """`titleInfo` as `Title info`. `xlink:title` stays, or it would pass for the title."""
    if isinstance(declared, XsdAttribute) and declared.name.startswith("{http://www.w3.org/"):
        return f"{'xlink' if 'xlink' in declared.name else 'xml'}:{declared.local_name}"
    words = re.sub(
        r"(?<=[a-z0-9])([A-Z])(?=[a-z])", lambda m: f" {m[1].lower()}", declared.local_name
    )
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[_-]", " ", words)
    return hint_of(declared, "caption") or words[:1].upper() + words[1:]


def help_of(declared: Declaration) -> str:
    if said := hint_of(declared, "fixeddescription") or hint_of(declared, "description"):
        return said
    if (declared.name or "").startswith("{http://www.w3.org/XML/"):  # whose own runs to pages
        return ""
    for each in _annotations(declared):
        if said := clean_line(" ".join("".join(text.itertext()) for text in each.documentation)):
            return said
    return ""


def _annotations(declared: Declaration) -> list[Any]:
    """Its own, its original's, and its type's unless that is built in."""
    is_own_type = declared.type.schema.meta_schema is not None
    holders = (declared, declared.ref, declared.type if is_own_type else None)
    return [each.annotation for each in holders if each is not None and each.annotation is not None]
