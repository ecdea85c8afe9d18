"""A record while it is edited.

The form changes the XML itself, and never rebuilds it from its fields, so whatever it does not
show is kept. Elements are known by their numbers in the order of the text.
"""

import copy
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from django.utils.translation import gettext as _
from lxml import etree
from xmlschema.validators import XsdElement

from apps.core.errors import Invalid
from apps.editor.declarations import Child, attributes_of, children_of, has_text, options_of
from apps.metadata import xml

# On what was added or emptied here. If it is still empty when the record is saved, it goes.
BLANK = "opendlib-blank"
MAX_BYTES, MAX_ELEMENTS, MAX_DEPTH = 500_000, 1000, 8


class Node(NamedTuple):
    number: int
    element: etree._Element
    declared: XsdElement

    @property
    def has_text_field(self) -> bool:
        """Text with markup in it is left as it is."""
        return has_text(self.declared) and not len(self.element)

    def children(self) -> Iterator[tuple[etree._Element, Child | None]]:
        known = {each.element.name: each for each in reversed(children_of(self.declared))}
        return ((each, known.get(str(each.tag))) for each in self.element.findall("*"))

    def addable(self) -> list[tuple[int, Child]]:
        """With each one's place among those that the schema allows."""
        present = [child for _element, child in self.children() if child]
        return [
            (place, each)
            for place, each in enumerate(children_of(self.declared))
            if sum(other.element.name == each.element.name for other in present) < each.most
            and not any(map(each.excludes, present))
        ]


class Tree:
    def __init__(self, declared: XsdElement, text: bytes | None = None) -> None:
        self.declared = declared
        if text is None:
            self.root = etree.Element(declared.name, nsmap=_namespaces(declared))
            _fill(self.root, declared, 0)
            return
        if len(text) > MAX_BYTES:
            raise Invalid(_("That is over 500 kB, too large for this form."))
        try:
            self.root = xml.parse(text)
        except etree.XMLSyntaxError as error:
            raise Invalid(_("That is not well-formed XML: %s") % error.msg) from error
        if self.root.tag != declared.name:
            facts = {"found": _in_words(str(self.root.tag)), "wanted": _in_words(declared.name)}
            raise Invalid(
                _("That is a record of %(found)s, and this form is for %(wanted)s.") % facts
            )
        if len(self.nodes()) > MAX_ELEMENTS:
            raise Invalid(_("That has over %d elements, too many for this form.") % MAX_ELEMENTS)

    def nodes(self) -> dict[etree._Element, Node]:
        """Those that the schema declares."""
        found, waiting = dict[etree._Element, Node](), [(self.root, self.declared)]
        while waiting:
            element, declared = waiting.pop()
            found[element] = node = Node(len(found), element, declared)
            waiting += reversed([(each, child.element) for each, child in node.children() if child])
        return found

    def take(self, posted: Mapping[str, str]) -> etree._Element | None:
        """The form's values, and then its button. Returns the element that the button concerned."""
        nodes = list(self.nodes().values())
        for node in nodes:
            _take_values(node, posted)
        for node in nodes:
            for place, child in enumerate(children_of(node.declared)):
                if text := _typed(posted.get(f"new-{node.number}-{place}", "")):
                    _add(node, child).text = text
        verb, _dash, numbers = posted.get("do", "").partition("-")
        number, _dash, place_text = numbers.partition("-")
        if not (number.isdecimal() and int(number[:9]) < len(nodes)):
            return None
        node = nodes[int(number[:9])]
        return _press(node, verb, place_text or posted.get(f"choice-{node.number}", ""))

    def finished(self) -> tuple[etree._Element, dict[etree._Element, etree._Element]]:
        """A copy without what is blank, and the original of each of its elements."""
        tree = copy.deepcopy(self.root.getroottree())
        originals = dict(zip(tree.getroot().iter(), self.root.iter(), strict=True))
        nodes = self.nodes()
        for element, original in reversed(originals.items()):
            if original.get(BLANK) is None:
                continue
            del element.attrib[BLANK]
            parent, node = element.getparent(), nodes.get(original)
            if parent is not None and node and _says_nothing(element, node.declared):
                _remove(element)
        return tree.getroot(), originals

    def working_text(self) -> str:
        return etree.tostring(self.root.getroottree(), encoding="unicode")

    def text(self) -> str:
        root = self.finished()[0]
        if not any(
            (e.tail or "").strip() or (len(e) and (e.text or "").strip()) for e in root.iter()
        ):
            etree.indent(root)
        return etree.tostring(root.getroottree(), encoding="unicode") + "\n"


def _in_words(tag: str) -> str:
    name = etree.QName(tag)
    return f"{name.localname} ({name.namespace})" if name.namespace else name.localname


def _namespaces(declared: XsdElement) -> dict[str | None, str]:
    inner = [each.element for each in children_of(declared)]
    prefixes = {
        uri: prefix
        for each in (*inner, declared)
        for prefix, uri in each.namespaces.items()
        if prefix
    }
    used = dict.fromkeys(etree.QName(each.name).namespace for each in (declared, *inner))
    return {
        prefixes.get(uri) if len(used) > 1 else None: uri
        for uri in used
        if uri and (uri in prefixes or len(used) == 1)
    }


def _typed(text: str) -> str:
    return xml.legal(text).replace("\r\n", "\n").strip()


def _take_values(node: Node, posted: Mapping[str, str]) -> None:
    element = node.element
    text = posted.get(f"text-{node.number}") if node.has_text_field else None
    if text is not None and _typed(text) != _typed(element.text or ""):
        element.text = _typed(text) or None
        element.set(BLANK, "")
    for place, each in enumerate(attributes_of(node.declared)):
        value = posted.get(f"attribute-{node.number}-{place}")
        if value is None or _typed(value) == _typed(element.get(each.name, "")):
            continue
        if _typed(value):
            element.set(each.name, _typed(value))
        else:
            del element.attrib[each.name]


def _press(node: Node, verb: str, place: str) -> etree._Element | None:
    element, parent = node.element, node.element.getparent()
    if verb == "add":
        child = {str(number): each for number, each in node.addable()}.get(place)
        return _add(node, child) if child else element
    if verb == "remove" and parent is not None:
        _remove(element)
        parent.set(BLANK, "")
        return parent
    if (
        verb == "up"
        and (before := next(element.itersiblings(etree.Element, preceding=True), None)) is not None
    ):
        element.tail, before.tail = before.tail, element.tail
        before.addprevious(element)
    return element


def _add(parent: Node, child: Child, depth: int = 0) -> etree._Element:
    """Where the schema wants it: after its like, or after all that must come before it."""
    siblings = [(each, known) for each, known in parent.children() if known]
    alike = [each for each, _known in siblings if each.tag == child.element.name]
    is_in_turns = any(
        g.model == "sequence" and g.max_occurs != 1 and len(g) > 1 for g, _place in child.path
    )
    earlier = [each for each, known in siblings if known.rank <= child.rank]
    after = next(reversed(alike if alike and not is_in_turns else earlier), None)
    made = parent.element.makeelement(child.element.name, {BLANK: ""})
    parent.element.insert(0 if after is None else parent.element.index(after) + 1, made)
    _fill(made, child.element, depth + 1)
    return made


def _fill(element: etree._Element, declared: XsdElement, depth: int) -> None:
    """With what it must have."""
    for each in attributes_of(declared):
        if each.use == "required" and len(options := options_of(each)) == 1:
            element.set(each.name, options[0])
    for child in children_of(declared) if depth < MAX_DEPTH else ():
        for _number in range(min(child.least, 20)):
            _add(Node(0, element, declared), child, depth)


def _says_nothing(element: etree._Element, declared: XsdElement) -> bool:
    if declared.type.is_empty() and not attributes_of(declared):
        return False  # it is there only to be there
    preset = {
        each.name
        for each in attributes_of(declared)
        if each.use == "required" and len(options_of(each)) == 1
    }
    return not (len(element) or (element.text or "").strip() or set(element.attrib) - preset)


def _remove(element: etree._Element) -> None:
    """But not the text that follows it."""
    parent, before, tail = element.getparent(), element.getprevious(), element.tail or ""
    assert parent is not None
    if tail.strip() and before is None:
        parent.text = (parent.text or "") + tail
    elif tail.strip() and before is not None:
        before.tail = (before.tail or "") + tail
    parent.remove(element)
