"""The XML formats in which every library serves records."""

from apps.metadata.formats.datacite.kernel import DATACITE
from apps.metadata.formats.datacite.openaire import OPENAIRE
from apps.metadata.formats.dublin_core.profile import PROFILE
from apps.metadata.formats.dublin_core.qualified import QUALIFIED
from apps.metadata.formats.dublin_core.simple import DUBLIN_CORE
from apps.metadata.formats.dublin_core.theses import ETDMS
from apps.metadata.formats.marc.writer import MARC_21
from apps.metadata.formats.mods.writer import MODS
from apps.metadata.formats.rfc1807 import RFC_1807

XML_FORMATS = (DUBLIN_CORE, QUALIFIED, MARC_21, MODS, DATACITE, OPENAIRE, ETDMS, RFC_1807, PROFILE)
BY_NAME = {each.name: each for each in XML_FORMATS}
BY_PREFIX = {each.prefix: each for each in XML_FORMATS}
# Read, but not served, save `oams` over Dienst. `bib` is RFC 1807 as text.
OTHER_SOURCES = ("bib", "csl", "bibtex", "ris", "csv", "eprints", "oams")
