"""The one way that XML is read, and the one way that text gets into it."""

import re

from lxml import etree

_NOT_XML = re.compile("[\x00-\x08\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_BREAKS = re.compile("[\x0b\x0c]")
_NEEDS_CARE = re.compile('[\x00-\x1f\ud800-\udfff\ufffe\uffff&<>"]')
_REFERENCES = {"&": "amp", "<": "lt", ">": "gt", '"': "quot", "\t": "#9", "\n": "#10", "\r": "#13"}


def parse(data: bytes | str) -> etree._Element:
    """No network, no DTD or external entity, and libxml2's limits on depth and expansion."""
    parser = etree.XMLParser(
        no_network=True, load_dtd=False, resolve_entities="internal", huge_tree=False
    )
    return etree.fromstring(data, parser)


def legal(text: str) -> str:
    """Without the characters that XML 1.0 cannot carry, even as references."""
    return _NOT_XML.sub("", _BREAKS.sub(" ", text))


def escape(text: str) -> str:
    """Fit for element content and for a double-quoted attribute."""
    if not _NEEDS_CARE.search(text):
        return text
    text = legal(text)
    for character, reference in _REFERENCES.items():
        text = text.replace(character, f"&{reference};")
    return text


def tag(name: str, text: str, language: str = "") -> str:
    attribute = f' xml:lang="{escape(language)}"' if language else ""
    return f"<{name}{attribute}>{escape(text)}</{name}>"
