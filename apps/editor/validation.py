"""A record's faults, each at the field that it concerns."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _
from lxml import etree
from xmlschema.validators.exceptions import XMLSchemaChildrenValidationError

from apps.editor.declarations import attributes_of, children_of, label_of
from apps.editor.tree import Node, Tree

# By an element, and the name of one of its attributes or nothing.
Faults = defaultdict[tuple[etree._Element, str], list[str]]
_ATTRIBUTE = re.compile(
    r"attribute (\S+?)=(?:'.*?'|\".*?\"): (.*)|missing required attribute '(.*)'", re.DOTALL
)


def faults_of(tree: Tree) -> Faults:
    (root, originals), nodes = tree.finished(), tree.nodes()
    faults, kept = Faults(list), {originals[each] for each in root.iter()}
    source: Any = root
    for error in tree.declared.schema.iter_errors(source):
        at_fault: Any = error.elem
        element = originals.get(at_fault, tree.root)
        node = next(nodes[each] for each in (element, *element.iterancestors()) if each in nodes)
        if isinstance(error, XMLSchemaChildrenValidationError):
            found = list(_of_children(error, node, nodes, kept, originals))
        else:
            found = [_of_value(error.reason or error.message, node)]
        for place, message in found:
            faults[place] += [message] * (message not in faults[place])
    return faults


def _of_value(reason: str, node: Node) -> tuple[tuple[etree._Element, str], str]:
    match = _ATTRIBUTE.fullmatch(reason)
    named = (match[1] or match[3]).rpartition("}")[2].rpartition(":")[2] if match else ""
    attribute = next(
        (each.name for each in attributes_of(node.declared) if each.local_name == named), ""
    )
    if not match and node.has_text_field and not (node.element.text or "").strip():
        reason = _("This is required")
    if match and attribute:
        reason = match[2] or _("This is required")
    return (node.element, attribute), f"{reason[:1].upper()}{reason[1:300]}."


def _of_children(
    error: XMLSchemaChildrenValidationError,
    node: Node,
    nodes: dict[etree._Element, Node],
    kept: set[etree._Element],
    originals: dict[etree._Element, etree._Element],
) -> Iterator[tuple[tuple[etree._Element, str], str]]:
    """The library stops at the first that is missing. All that were left blank are named here."""
    blank = list(_left_blank(node, nodes, kept))
    yield from (((each, ""), _("This is required.")) for each in blank)
    present = [
        child
        for each, child in node.children()
        if child and (each in kept or each in blank or any(b in each.iter() for b in blank))
    ]
    needed = [e for e in children_of(node.declared) if e.least > present.count(e)]
    yield from (((node.element, ""), _("Add: %s.") % label_of(each.element)) for each in needed)
    if blank or needed:
        return
    expected = ", ".join(label_of(each) for each in error.expected or () if each.name)  # type: ignore[arg-type]
    if (stray := error.invalid_child) is None:
        yield (node.element, ""), _("Add one of: %s.") % expected
    else:
        element = originals[stray]  # type: ignore[index]
        message = _("The schema allows no <%s> at this place.") % etree.QName(element).localname
        yield (element if element in nodes else node.element, ""), message


def _left_blank(
    node: Node, nodes: dict[etree._Element, Node], kept: set[etree._Element]
) -> Iterator[etree._Element]:
    """The innermost fields of those required children that have nothing in them."""
    children = list(node.children())
    for element, child in children:
        if (
            child
            and element not in kept
            and child.least > sum(e in kept and c == child for e, c in children)
        ):
            yield from list(_left_blank(nodes[element], nodes, kept)) or [element]
