"""A file of RDF as a graph. Its syntax is told from its content."""

import codecs
import gzip
import logging
import re
import zlib
from io import BytesIO

from django.utils.translation import gettext as _
from lxml import etree
from rdflib import Graph

from apps.core.errors import Invalid
from apps.metadata import xml
from apps.metadata.text import clean_line

MAX_BYTES = 100 * 1024 * 1024
_XML = re.compile(r"\s*<(\?xml|!DOCTYPE|!--|[\w.-]+(:[\w.-]+)?\s[^<>]*xmlns)")

# It would complain of each URI with a space, which reading mends.
logging.getLogger("rdflib").setLevel(logging.ERROR)


def graph_of(content: bytes, base: str) -> Graph:
    content = _unpacked(content)
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    encoding = "utf-16" if is_wide else "utf-8-sig"
    head = content[:4096].decode(encoding, "replace")
    if not head.strip():
        raise Invalid(_("The file is empty."))
    if head.lstrip().startswith(("{", "[{", "[\n")):
        raise Invalid(_("The file is JSON. Export it as Turtle, RDF/XML or N-Triples."))
    if _XML.match(head):
        return _parsed(_plain_xml(content), "xml", "RDF/XML", base)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        raise Invalid(_("Line %d is not UTF-8, as Turtle must be.") % line) from error
    return _parsed(re.sub(r"\r\n?", "\n", text), "turtle", _("Turtle or N-Triples"), base)


def _unpacked(content: bytes) -> bytes:
    if content.startswith(b"\x1f\x8b"):
        try:
            content = gzip.GzipFile(fileobj=BytesIO(content)).read(MAX_BYTES + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise Invalid(_("The gzip file is damaged: %s.") % error) from error
    if len(content) > MAX_BYTES:
        raise Invalid(_("The file is over %d MB.") % (MAX_BYTES >> 20))
    return content


def _plain_xml(content: bytes) -> str:
    """Through the library's own parser, so that rdflib's meets no DTD."""
    try:
        return etree.tostring(xml.parse(content.lstrip(b" \r\n\t")), encoding="unicode")
    except etree.XMLSyntaxError as error:
        raise Invalid(_("The file is not well-formed XML: %s.") % error.msg) from error


def _parsed(text: str, syntax: str, name: str, base: str) -> Graph:
    try:
        return Graph().parse(data=text, format=syntax, publicID=base)
    except Exception as error:  # its parsers raise whatever they run into
        cause = clean_line(str(error).partition(" at ^ in:")[0].replace(" of <>", ""))[:200]
        cause = "it ends too soon" if isinstance(error, IndexError) else cause
        raise Invalid(
            _("The file is not %(name)s: %(cause)s.") % {"name": name, "cause": cause}
        ) from error
