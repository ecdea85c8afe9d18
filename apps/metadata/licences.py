"""Licences that are known only by their addresses."""

import re

from apps.metadata.record import Licence

_SITES = re.compile(r"https?://(www\.)?(creativecommons|opensource|opendatacommons|spdx)\.org/\S+")
_CREATIVE_COMMONS = re.compile(
    r"creativecommons\.org/(?:licenses/([a-z-]+)|publicdomain/zero)/([\d.]+)"
)


def is_licence_address(text: str) -> bool:
    return _SITES.fullmatch(text) is not None


def licence_at(address: str) -> Licence:
    if match := _CREATIVE_COMMONS.search(address):
        kind = f"CC {match[1].upper()}" if match[1] else "CC0"
        return Licence(f"{kind} {match[2]}", address)
    return Licence(address, address)
