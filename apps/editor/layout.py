"""A record as the boxes and fields of a form."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from lxml import etree

from apps.editor import declarations
from apps.editor.declarations import (
    Child,
    Declaration,
    attributes_of,
    children_of,
    has_text,
    hint_of,
    label_of,
)
from apps.editor.tree import BLANK, Node, Tree
from apps.editor.validation import Faults

FEW_KINDS = 20  # of children, each of which then has a field ready
LONG_TEXT = 90


@dataclass(frozen=True)
class Input:
    name: str
    label: str
    value: str
    help: str
    options: Sequence[str]
    rows: int
    is_radio: bool
    is_required: bool
    errors: Sequence[str]


@dataclass
class Box:
    """An element, or only the field for one that is not there yet."""

    number: int | None
    label: str
    help: str = ""
    text: Input | None = None
    is_required: bool = False
    attributes: list[Input] = field(default_factory=list)  # required, or given
    more: list[Input] = field(default_factory=list)
    boxes: list["Box"] = field(default_factory=list)
    addable: list[tuple[int, str]] = field(default_factory=list)
    unshown: list[str] = field(default_factory=list)
    errors: Sequence[str] = ()
    may_be_removed: bool = False
    may_rise: bool = False
    again: str = ""  # the button that adds another like it
    has_focus: bool = False


class Layout:
    def __init__(
        self, tree: Tree, faults: Faults | None = None, focus: etree._Element | None = None
    ) -> None:
        self._nodes, self._faults, self._focus = tree.nodes(), faults or Faults(list), focus
        self.top = self._box(self._nodes[tree.root], is_required=False)

    def _box(self, node: Node, *, is_required: bool) -> Box:
        element, declared = node.element, node.declared
        box = Box(
            node.number,
            label_of(declared),
            is_required=is_required,
            has_focus=element is self._focus,
        )
        if node.has_text_field:
            box.text = _input(
                f"text-{node.number}",
                declared,
                element.text or "",
                is_required,
                self._faults[element, ""],
            )
        else:
            box.help, box.errors = declarations.help_of(declared), self._faults[element, ""]
        for place, each in enumerate(attributes := attributes_of(declared)):
            name, errors = f"attribute-{node.number}-{place}", self._faults[element, each.name]
            made = _input(name, each, element.get(each.name, ""), each.use == "required", errors)
            (box.attributes if made.value or made.is_required or errors else box.more).append(made)
        others = set(element.attrib) - {BLANK, *(each.name for each in attributes)}
        box.unshown = sorted(f"@{etree.QName(each).localname}" for each in others)
        if (
            has_text(declared)
            and len(element)
            and (text := "".join(map(str, element.itertext())).strip())
        ):
            box.unshown.append(f"“{text[:LONG_TEXT]}”")
        self._put_children(box, node)
        return box

    def _put_children(self, box: Box, node: Node) -> None:
        addable, children = node.addable(), list(node.children())
        places = {child.element.name: place for place, child in addable}
        ranked: list[tuple[list[int], Box]] = []
        for index, (element, child) in enumerate(children):
            if child is None:
                box.unshown.append(f"<{etree.QName(element).localname}>")
                continue
            alike = [each for each, _child in children if each.tag == element.tag]
            inner = self._box(self._nodes[element], is_required=alike.index(element) < child.least)
            before = children[index - 1][1] if index else None
            inner.may_be_removed = len(alike) > child.least
            inner.may_rise = before is not None and before.rank == child.rank
            if element is alike[-1] and child.element.name in places:
                inner.again = f"add-{node.number}-{places[child.element.name]}"
            ranked.append((child.rank, inner))
        present = {each.tag for each, _child in children}
        for place, child in addable:
            if child.element.name not in present and self._has_field_ready(node, child):
                ready = Box(
                    None,
                    label_of(child.element),
                    text=_input(f"new-{node.number}-{place}", child.element),
                )
                ranked.insert(sum(rank <= child.rank for rank, _box in ranked), (child.rank, ready))
            elif child.element.name not in present and not has_text(node.declared):
                box.addable.append((place, label_of(child.element)))
        box.boxes = [inner for _rank, inner in ranked]

    @staticmethod
    def _has_field_ready(parent: Node, child: Child) -> bool:
        kinds, element = children_of(parent.declared), child.element
        is_plain = has_text(element) and all(
            each.use != "required" for each in attributes_of(element)
        )
        return (
            is_plain
            and len(kinds) <= FEW_KINDS
            and not any(map(child.excludes, kinds))
            and not has_text(parent.declared)
        )


def _input(
    name: str,
    declared: Declaration,
    value: str = "",
    is_required: bool = False,
    errors: Sequence[str] = (),
) -> Input:
    options, rows = list(declarations.options_of(declared)), hint_of(declared, "rows")
    if options:
        value = value.strip()
        options += [value] * bool(value and value not in options)  # wrong, but not lost
    is_long = (
        "\n" in value.strip()
        or len(value) > LONG_TEXT
        or declared.local_name in ("abstract", "description")
    )
    return Input(
        name,
        label_of(declared),
        value.strip(),
        declarations.help_of(declared),
        options,
        max(int(rows[:2]) if rows.isdecimal() else 1, 4 * is_long),
        hint_of(declared, "inputtype") == "radio",
        is_required,
        errors,
    )
