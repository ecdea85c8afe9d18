"""The one normal form of text in a record."""

import html
import re
import unicodedata

# Controls that are not white space, halves of surrogate pairs, and what XML cannot carry.
_UNPRINTABLE = re.compile("[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\ud800-\udfff\ufeff\ufffe\uffff]")
_EMPHASIS = re.compile(r"<(i|sub|sup|inf)>([^<>]*)</\1>", re.IGNORECASE)
_HTML = re.compile(r"\A\s*<(p|div|h\d|span|ul)(?:\s[^<>]*)?>.*</\1>|</p>\s*<p>|<br ?/>", re.DOTALL)
_BREAK = re.compile(r"</(?:p|div|h\d|li|tr)>|<br ?/?>")
_TAG = re.compile(r"</?[a-z][\w:]*(?:\s[\w:-]+=[^<>]*| ?/)?>")


def clean_line(text: str) -> str:
    """NFC, without control characters, and with each run of white space as one space."""
    if not text.isprintable():
        text = " ".join(_UNPRINTABLE.sub("", text).split())
    elif "  " in text:  # printable text has no other white space
        text = " ".join(text.split())
    return unicodedata.normalize("NFC", text.strip())


def clean_paragraphs(text: str) -> str:
    """As `clean_line`, but line breaks stay."""
    return "\n".join(filter(None, map(clean_line, text.splitlines())))


def without_emphasis(text: str) -> str:
    """Databases of citations mark italics and indices in plain text. Anything else stays text."""
    return _EMPHASIS.sub(r"\2", text) if "</" in text else text


def without_html(text: str) -> str:
    """Of prose that is plainly HTML, as many repositories keep it, escaped once more or not."""
    if "</" not in text and "&lt;/" not in text and "<br" not in text:
        return text
    markup = text if _HTML.search(text) else html.unescape(text)
    if not _HTML.search(markup):
        return text
    return html.unescape(_TAG.sub("", _BREAK.sub("\n", markup)))


def is_legible(text: str) -> bool:
    """Whether it has anything but spaces and invisible characters."""
    return any(each.isprintable() and not each.isspace() for each in text)
