"""The row of letters above a list."""

import unicodedata
from collections import defaultdict

from django.utils.translation import gettext_lazy as _

FEWEST_LETTERS, MOST_LETTERS = 10, 50
SCRIPTS = {
    "": "0–9",
    "ARABIC": _("Arabic"),
    "CJK": _("Chinese characters"),
    "CYRILLIC": _("Cyrillic"),
    "GREEK": _("Greek"),
    "HEBREW": _("Hebrew"),
}


def letter_links(initials: list[str]) -> dict[str, list[str]]:
    """Each link's label, and the initials that it stands for.

    A script that the list has little of, or that has no alphabet, is one link under its name.
    """
    scripts = defaultdict(list)
    for each in initials:
        scripts["" if each.isdigit() else unicodedata.name(each, "?").split()[0]].append(each)
    links: dict[str, list[str]] = {}
    for script, letters in scripts.items():
        is_alphabet = script != "CJK" and FEWEST_LETTERS <= len(letters) <= MOST_LETTERS
        if script and (script == "LATIN" or is_alphabet):
            links |= {each.upper(): [each] for each in letters}
        else:
            links[str(SCRIPTS.get(script, script.title()))] = letters
    return links
