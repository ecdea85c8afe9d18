"""Language tags and their names, from the Unicode CLDR."""

import functools
import re

from babel import Locale, UnknownLocaleError
from babel.core import get_global

# Of languages that have several codes of three letters.
_PREFERRED = (
    "aka alb ara arm aym aze baq bur chi cre cze dut dzo est fre ful geo ger gre grn guj hrv "
    "ice iku ipk kau kom kon kur lav mac mao may mlg mon nep oji ori orm per pus que rum san "
    "slo srd srp swa tib uzb wel yid zha "
)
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
    return _tags_by_name().get(text.casefold(), "")


@functools.cache
def _tags_by_name() -> dict[str, str]:
    """Named in English, or in a language that many catalogues are kept in."""
    return {
        name.casefold(): code.replace("_", "-")
        for language in ("pt", "it", "es", "de", "fr", "en")
        for code, name in Locale(language).languages.items()
    }


def _cased(subtag: str) -> str:
    return {2: subtag.upper(), 4: subtag.title()}.get(len(subtag), subtag.lower())


def marc_language(tag: str) -> str:
    """ISO 639-2's bibliographic code, which MARC and MODS use."""
    code = primary_language(tag)
    return _three_letter_codes().get(code, code if len(code) == 3 else "")


@functools.cache
def _three_letter_codes() -> dict[str, str]:
    aliases = get_global("language_aliases")
    codes = [*(code for code in aliases if len(code) == 3), *_PREFERRED.split()]
    return {aliases[code]: code for code in codes}


def primary_language(tag: str) -> str:
    return tag.partition("-")[0]


@functools.lru_cache(maxsize=1024)
def language_name(tag: str, in_language: str = "en") -> str:
    try:
        names = Locale.parse(in_language, sep="-").languages
    except (UnknownLocaleError, ValueError):
        names = Locale("en").languages
    return str(names.get(primary_language(tag), tag))
