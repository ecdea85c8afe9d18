"""The one way that XML is read, and the one way that text gets into it."""

import re
from collections.abc import Mapping
from urllib.parse import quote

from lxml import etree

XSI = "http://www.w3.org/2001/XMLSchema-instance"
LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"
_WEB_URI = re.compile(
    r"((?:https?|ftp)://[\w.-]+(?::\d{1,5})?)([/?#].*)?", re.ASCII | re.IGNORECASE
)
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


def leaf(name: str, text: str, language: str = "", /, **attributes: str) -> str:
    """Nothing if there is no text. Empty attributes are left out; `xlink_href` is `xlink:href`."""
    return nest(name, escape(text), xml_lang=language, **attributes) if text else ""


def nest(name: str, /, *content: str, **attributes: str) -> str:
    """Around elements that are written already. Nothing if there are none."""
    if not (inner := "".join(content)):
        return ""
    written = [f' {k.replace("_", ":")}="{escape(v)}"' for k, v in attributes.items() if v]
    return f"<{name}{''.join(written)}>{inner}</{name}>"


def opening(name: str, schema: str, namespaces: Mapping[str, str]) -> str:
    """A record's first tag. The first of the namespaces is its own."""
    declared = (f' xmlns{":" * bool(p)}{p}="{escape(uri)}"' for p, uri in namespaces.items())
    location = escape(f"{next(iter(namespaces.values()))} {schema}")
    return f'<{name}{"".join(declared)} xmlns:xsi="{XSI}" xsi:schemaLocation="{location}">'


def as_uri(text: str) -> str:
    """Fit for a schema's `anyURI`; nothing if it is no web address."""
    match = _WEB_URI.fullmatch(text)
    if match is None:
        return ""
    path, _, fragment = re.sub(r"%(?![0-9A-Fa-f]{2})", "%25", match[2] or "").partition("#")
    return match[1] + "#".join(quote(p, safe="%/?:@!$&'()*+,;=") for p in (path, fragment)).rstrip(
        "#"
    )
