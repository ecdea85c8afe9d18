"""An administrator's mapping table, which makes one format's XML of another's: docs/formats.md."""

import logging
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from lxml import etree

from apps.metadata import xml
from apps.metadata.languages import language_name, language_tag, marc_language
from apps.metadata.names import read_name
from apps.metadata.text import clean_paragraphs
from apps.metadata.written_dates import read_date
from apps.metadata.xml_trees import Element, name_of

logger = logging.getLogger(__name__)

FUNCTIONS: dict[str, Callable[[str], str]] = {
    "copy": str,
    "lower-case": str.lower,
    "upper-case": str.upper,
    "iso-date": lambda text: str(read_date(text)),
    "year": lambda text: str(read_date(text).year or ""),
    "given-name-first": lambda text: str(read_name(text)),
    "family-name-first": lambda text: read_name(text).inverted,
    "family-name": lambda text: (name := read_name(text)).family or name.organisation,
    "given-name": lambda text: read_name(text).given,
    "language-name": lambda text: language_name(language_tag(text) or text),
    "language-code": lambda text: marc_language(language_tag(text)) or text,
}
NAME = r"[A-Za-z_][\w.-]*"
_QUALIFIED = rf"(?:{NAME}:)?{NAME}"
_FIXED = re.compile(rf"""\[@({_QUALIFIED})=(?:'([^']*)'|"([^"]*)")\]""")
_STEP = re.compile(rf"({_QUALIFIED})((?:{_FIXED.pattern})*)(?P<repeats>\*?)(?:/(?=.)|\Z)", re.ASCII)
_QUOTED = r"""('[^']*'|"[^"]*")"""
_SOURCE_PREFIX = re.compile(rf"{_QUOTED}|(?<![\w:.-])(?!xml:){NAME}:(?!:)")
_CALL = re.compile(rf"{_QUOTED}|({NAME})\s*\(")
_XPATH_CALL = re.compile(
    "last|position|count|id|(local-)?name|namespace-uri|string(-length)?|concat|starts-with"
    "|contains|substring(-before|-after)?|normalize-space|translate|boolean|not|true|false|lang"
    "|number|sum|floor|ceiling|round|text|node|comment|processing-instruction|and|or|div|mod"
)
_SOURCE_NAME = re.compile(rf"{_QUOTED}|(?<![\w@:.$-])({NAME})(?![\w.:-]|\s*\()")


class Step(NamedTuple):
    tag: str
    attributes: dict[str, str]
    repeats: bool


@dataclass(frozen=True)
class Rule:
    line: int
    source: str  # XPath, without prefixes
    steps: tuple[Step, ...]
    attribute: str
    function: Callable[[str], str]
    values: Mapping[str, str]

    @property
    def source_names(self) -> set[str]:
        names = {name for _, name in _SOURCE_NAME.findall(self.source)}
        return names - {"", "and", "or", "div", "mod"}

    def found_in(self, root: Element) -> list[object]:
        try:
            found = root.xpath(self.source)
        except etree.XPathError as error:
            raise ValueError(
                f"Line {self.line}: the source is not XPath that can be used: {error}."
            ) from error
        return list(found) if isinstance(found, list) else [found]

    def sought_in(self, root: Element) -> list[object]:
        """XPath finds some of its own faults only in a rare record, which must still be served."""
        try:
            return self.found_in(root)
        except ValueError as error:
            logger.warning("A mapping table's rule was passed over. %s", error)
            return []

    def converted(self, text: str) -> str:
        """What the function cannot read stays as it is."""
        with suppress(ValueError):
            text = self.function(text)
        return self.values.get(text, text)

    def put(self, root: Element, text: str, language: str = "") -> None:
        element, is_new = root, False
        for place, step in enumerate(self.steps, start=1):
            is_new = is_new or step.repeats or (place == len(self.steps) and not self.attribute)
            like = (
                e
                for e in element
                if e.tag == step.tag and step.attributes.items() <= dict(e.attrib).items()
            )
            shared = None if is_new else next(like, None)
            element = (
                etree.SubElement(element, step.tag, step.attributes) if shared is None else shared
            )
        if self.attribute:
            element.set(self.attribute, text)
        else:
            element.text = text
            element.attrib.update({xml.LANGUAGE: language} if language else {})


@dataclass(frozen=True)
class Table:
    rules: tuple[Rule, ...]
    keeps_languages: bool

    def apply(self, source: Element, target: Element) -> Element:
        """The source has no namespaces. Returns the target, filled."""
        for rule in self.rules:
            for found in rule.sought_in(source):
                text, language = _written(found)
                if text and (text := rule.converted(text)):
                    rule.put(target, text, language if self.keeps_languages else "")
        return target

    def elements_read(self, source: Element) -> Iterator[Element]:
        for rule in self.rules:
            yield from (each for each in rule.sought_in(source) if isinstance(each, etree._Element))


def _written(found: object) -> tuple[str, str]:
    """Its text and its language."""
    if isinstance(found, etree._Element):
        return clean_paragraphs("".join(found.itertext())), found.get(xml.LANGUAGE, "")
    return f"{found:g}" if isinstance(found, float) else clean_paragraphs(str(found)), ""


def parse_table(text: str, namespaces: Mapping[str, str] | None) -> Table:
    """With the target's `namespaces` if it is to be served. Raises ValueError with the reason."""
    try:
        root = xml.parse(re.sub(r"\A\s*<\?xml[^>]*>", "", text).encode())
    except etree.XMLSyntaxError as error:
        raise ValueError(f"The table is not well-formed XML: {error.msg}.") from error
    if root.tag != "mapping":
        raise ValueError(f"The table must be a <mapping>, not a <{name_of(root)}>.")
    rules = []
    for each in root.iterchildren("*"):
        try:
            rules.append(_rule(each, namespaces))
        except ValueError as error:
            raise ValueError(f"Line {each.sourceline}: {error}") from error
        rules[-1].found_in(etree.Element("trial"))
    if not rules:
        raise ValueError("The table has no <map> in it.")
    return Table(tuple(rules), keeps_languages=namespaces is None)


def _rule(element: Element, namespaces: Mapping[str, str] | None) -> Rule:
    if element.tag != "map":
        raise ValueError(f"there is no <{name_of(element)}> in a table, only <map>.")
    given = dict(element.attrib)
    if unknown := given.keys() - {"source", "text", "target", "function"}:
        raise ValueError(
            f"a <map> has no '{min(unknown)}', only source, text, target and function."
        )
    if ("source" in given) == ("text" in given) or not given.get("target"):
        raise ValueError("a <map> needs a target, and either a source or a text.")
    if (function := given.get("function", "copy")) not in FUNCTIONS:
        raise ValueError(f"there is no function '{function}'. There are: {', '.join(FUNCTIONS)}.")
    values = {}
    for each in element.iterchildren("*"):
        if each.tag != "value" or set(each.attrib) != {"from", "to"}:
            raise ValueError('a <map> may hold only <value from="..." to="..."/>.')
        values[each.attrib["from"]] = each.attrib["to"]
    source = _SOURCE_PREFIX.sub(lambda match: match[1] or "", given.get("source", "'text'"))
    for _, called in _CALL.findall(source):
        if called and not _XPATH_CALL.fullmatch(called):
            raise ValueError(f"XPath 1.0 has no function '{called}'.")
    convert = (lambda _: given["text"]) if "text" in given else FUNCTIONS[function]
    steps, attribute = _target(given["target"], namespaces)
    return Rule(element.sourceline or 0, source, steps, attribute, convert, values)


def _target(path: str, namespaces: Mapping[str, str] | None) -> tuple[tuple[Step, ...], str]:
    def qualified(name: str, is_attribute: bool = False) -> str:
        prefix, _, local = name.rpartition(":")
        if "xmlns" in (prefix, local):
            raise ValueError("namespaces are declared with the format, not in a target.")
        if prefix == "xml":
            return xml.LANGUAGE.replace("}lang", f"}}{local}")
        if namespaces is None or (is_attribute and not prefix):
            return local
        if prefix not in namespaces:
            raise ValueError(f"the target format declares no prefix '{prefix}'.")
        return f"{{{namespaces[prefix]}}}{local}"

    steps, at = [], 0
    while step := _STEP.match(path, at):
        fixed = {qualified(n, True): a or b for n, a, b in _FIXED.findall(step[2])}
        steps.append(Step(qualified(step[1]), fixed, bool(step["repeats"])))
        at = step.end()
    if path[at:] and not re.fullmatch(f"@{_QUALIFIED}", path[at:], re.ASCII):
        raise ValueError(f"the target '{path}' is not a path such as a/b[@type='c'] or a/@d.")
    return tuple(steps), qualified(path[at + 1 :], True) if path[at:] else ""
