"""The formats of records, under Dienst's names."""

import dataclasses
import re

from apps.metadata.formats.oams import OAMS
from apps.metadata.formats.rfc1807 import RFC_1807
from apps.metadata.formats.serving import XmlFormat
from apps.metadata.holding import Holding
from apps.repository.queries.formats import library_formats

RFC_1807_NAMESPACE = "ftp://nic.merit.edu/document/rfc/rfc1807.txt"


def _in_dienst_namespace(elements: str, holding: Holding) -> str:
    # In what the library writes, only a tag has a `<`.
    _, _, rest = RFC_1807.enclose(elements, holding).partition(">")
    opening = f'<rfc1807:rfc1807 xmlns:rfc1807="{RFC_1807_NAMESPACE}">'
    return opening + re.sub("</?", r"\g<0>rfc1807:", rest)


_RFC_1807 = dataclasses.replace(
    RFC_1807, namespaces={"rfc1807": RFC_1807_NAMESPACE}, enclose=_in_dienst_namespace
)


def meta_formats() -> dict[str, XmlFormat]:
    return {**library_formats().served, RFC_1807.name: _RFC_1807, OAMS.name: OAMS}
