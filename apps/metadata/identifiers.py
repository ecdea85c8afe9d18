"""Identifiers in one spelling, and where they lead."""

import re
from urllib.parse import quote, unquote

from apps.metadata.record import Identifier

_WEB_ADDRESS = re.compile(r"https?://[^\s/]+\S*", re.IGNORECASE)
_LABELLED = re.compile(
    r"(?:urn:)?(isbn|issn|pmid|pmcid|arxiv|oclc|lccn|hdl|handle|url|doi)(?:: ?| )(.+)",
    re.IGNORECASE,
)
_ISSN = re.compile(r"(\d{4})-?(\d{3}[\dXx])(?: ?\(.*\))?")
_ISBN = re.compile(r"97[89](?:[- ]?\d){10}")
_SCHEMES = {"uri": "url", "hdl": "handle", "eissn": "issn", "pissn": "issn", "lissn": "issn"}
_SCHEMES |= {"pubmed": "pmid", "other": "", "local": "id"}
_RESOLVERS = {
    "doi": "https://doi.org/",
    "pmid": "https://pubmed.ncbi.nlm.nih.gov/",
    "pmcid": "https://www.ncbi.nlm.nih.gov/pmc/articles/",
}


def bare_doi(text: str) -> str:
    """The DOI in `10.1/x`, `doi:10.1/x` or `https://doi.org/10.1/x`; nothing if there is none."""
    if "10." not in text:
        return ""
    import idutils  # late, because loading it would add 0.4 s to the start of every process

    text = unquote(text) if is_web_address(text) else text.removeprefix("info:doi/")
    return str(idutils.normalize_doi(text)) if idutils.is_doi(text) else ""


def bare_orcid(text: str) -> str:
    """The ORCID iD as four groups of digits; nothing if its check digit is wrong."""
    import idutils

    return str(idutils.normalize_orcid(text)) if idutils.is_orcid(text) else ""


def is_web_address(text: str) -> bool:
    return _WEB_ADDRESS.fullmatch(text) is not None


def web_address(identifier: Identifier) -> str:
    """Where a reader can follow it, if anywhere. Never anything but http or https."""
    if resolver := _RESOLVERS.get(identifier.scheme):
        return resolver + quote(identifier.value, safe="/:;()")
    return identifier.value if is_web_address(identifier.value) else ""


def identifier_in(text: str, scheme: str = "") -> Identifier:
    """By the scheme that the source names, else by its own label or its shape."""
    scheme = _SCHEMES.get(scheme.lower(), scheme.lower())
    if not scheme and (label := _LABELLED.fullmatch(text)):
        scheme, text = _SCHEMES.get(label[1].lower(), label[1].lower()), label[2]
    for name, resolver in _RESOLVERS.items():
        if name != "doi" and text.startswith(resolver) and text != resolver:
            return Identifier(name, unquote(text.removeprefix(resolver)).strip("/"))
    if scheme in ("", "doi", "url") and (doi := bare_doi(text)):
        return Identifier("doi", doi)
    if is_web_address(text):
        return Identifier("url", text)
    if scheme in ("", "issn") and (issn := _ISSN.fullmatch(text)) and (scheme or "-" in text):
        return Identifier("issn", f"{issn[1]}-{issn[2]}".upper())
    if scheme == "isbn" and (number := re.match(r"[\d-]{9,16}[\dXx](?= ?\()", text)):
        return Identifier("isbn", number[0])  # without its binding, so that it can be searched for
    if not scheme and _ISBN.fullmatch(text):
        return Identifier("isbn", text)
    return Identifier("id" if scheme in ("", "doi", "url") else scheme, text)


def standard_number(text: str) -> Identifier:
    """From a field that holds ISSNs and ISBNs alike."""
    digits = len(re.sub(r"[^\dXx]", "", text.partition("(")[0]))
    return identifier_in(text, {8: "issn", 10: "isbn", 13: "isbn"}.get(digits, ""))


def labelled(identifier: Identifier) -> str:
    """As one string, for formats that have no place for its scheme."""
    if identifier.scheme in ("url", "id"):
        return identifier.value
    return web_address(identifier) or f"{identifier.scheme.upper()} {identifier.value}"
