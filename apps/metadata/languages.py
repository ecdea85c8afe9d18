"""Language tags and their names, from the Unicode CLDR."""

import functools
import re

from babel import Locale, UnknownLocaleError
from babel.core import get_global

_TAG = re.compile(r"([A-Za-z]{2,3})((?:[-_][A-Za-z0-9]{2,8})*)")


@functools.lru_cache(maxsize=1024)
def language_tag(text: str) -> str:
    """The BCP 47 tag for `fr`, `fre`, `fra`, `fr_FR` or `French`; nothing if it is unknown."""
    names = Locale("en").languages
    if match := _TAG.fullmatch(text):
        code = match[1].lower()
        if code not in names:
            code = get_global("language_aliases").get(code, code)
        if code in names:
            return "-".join([code, *map(_cased, re.split("[-_]", match[2])[1:])])
    wanted = text.casefold()
    return next((c.replace("_", "-") for c, name in names.items() if name.casefold() == wanted), "")


def _cased(subtag: str) -> str:
    return {2: subtag.upper(), 4: subtag.title()}.get(len(subtag), subtag.lower())


def primary_language(tag: str) -> str:
    return tag.partition("-")[0]


@functools.lru_cache(maxsize=1024)
def language_name(tag: str, in_language: str = "en") -> str:
    try:
        names = Locale.parse(in_language, sep="-").languages
    except (UnknownLocaleError, ValueError):
        names = Locale("en").languages
    return str(names.get(primary_language(tag), tag))
