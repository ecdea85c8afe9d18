"""Identifiers in one spelling, and where they lead."""

import re
from urllib.parse import quote, unquote

from apps.metadata.record import Identifier

_WEB_ADDRESS = re.compile(r"https?://[^\s/]+\S*", re.IGNORECASE)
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

    if is_web_address(text):
        text = unquote(text)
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
