"""Reading a record's XML. Text is taken out of the tree, so that what is left was not used.

Names lose their namespaces: real files get these wrong too often for them to be believed.
"""

from collections.abc import Iterator, Mapping
from typing import TypeAlias

from lxml import etree

from apps.metadata import xml
from apps.metadata.building import Builder
from apps.metadata.fields import Field
from apps.metadata.text import clean_line

Element: TypeAlias = etree._Element


def without_namespaces(root: Element) -> Element:
    etree.strip_tags(root, etree.Comment, etree.ProcessingInstruction)
    for element in root.iter("{*}*"):
        element.tag = str(element.tag).rpartition("}")[2]
        for key in element.keys():  # noqa: SIM118
            if key[0] == "{" and key != xml.LANGUAGE:
                value = element.attrib.pop(key)
                element.set(key.rpartition("}")[2], element.get(key.rpartition("}")[2], value))
    return root


def name_of(element: Element) -> str:
    return str(element.tag)


def language_of(element: Element) -> str:
    return element.get(xml.LANGUAGE) or element.get("lang") or element.get("language") or ""


def taken(element: Element | None) -> str:
    """All the text in it, with its line breaks."""
    if element is None:
        return ""
    if not len(element):
        text, element.text = element.text or "", None
        return text
    for inner in element.iter("br", "p"):
        inner.tail = f"\n{inner.tail or ''}"
    text = "".join(element.itertext())
    element.text, element[:] = None, []
    return text


def line(parent: Element, path: str) -> str:
    return clean_line(taken(parent.find(path)))


def lines(parent: Element, path: str) -> list[str]:
    return [text for each in parent.findall(path) if (text := clean_line(taken(each)))]


def put_each(builder: Builder, parent: Element, fields: Mapping[str, Field]) -> None:
    """The keys are paths."""
    for path, field in fields.items():
        for each in parent.findall(path):
            builder.put(field, taken(each), language_of(each), name_of(each))


def left_over(parent: Element, path: str = "") -> Iterator[tuple[str, str]]:
    for child in parent:
        if child.text is None and not len(child):  # as nearly all are
            continue
        here = f"{path}{name_of(child)}"
        own = "".join([child.text or "", *(each.tail or "" for each in child)])
        if own.strip():
            yield here, own
        yield from left_over(child, f"{here}/")
