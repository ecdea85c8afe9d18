"""Which SKOS property holds what, for reading and for writing."""

from rdflib import SKOS

from apps.thesaurus.schemes import Closeness

NAMES = {"used_for": SKOS.altLabel, "hidden": SKOS.hiddenLabel}
TEXTS = {"notes": SKOS.scopeNote, "definitions": SKOS.definition}
MATCHES = {
    Closeness.EXACT: SKOS.exactMatch,
    Closeness.BROADER: SKOS.broadMatch,
    Closeness.NARROWER: SKOS.narrowMatch,
    Closeness.INEXACT: SKOS.closeMatch,
}
