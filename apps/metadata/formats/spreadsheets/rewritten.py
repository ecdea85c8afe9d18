"""Telling a librarian's edit of a cell from what a spreadsheet does to it unasked."""

import re

from apps.metadata.text import clean_paragraphs
from apps.metadata.written_dates import month_number


def is_edit(shown: str, given: str) -> bool:
    return clean_paragraphs(shown) != clean_paragraphs(given) and not is_rewritten(shown, given)


def is_rewritten(shown: str, given: str) -> bool:
    if shown == given:
        return False
    if "?" in given and not shown.isascii():  # saved in a code page that lacks its letters
        is_kept = (
            a == b or (b == "?" and not a.isascii()) for a, b in zip(shown, given, strict=False)
        )
        return len(shown) == len(given) and all(is_kept)
    if re.fullmatch(r"[\d.]+", shown) and re.fullmatch(r"[\d.,]+(E\+\d+)?", given):
        return _is_same_number(shown, given)
    return bool(re.fullmatch(r"\d{1,4}([-/]\d\d?){1,2}", shown)) and _is_same_date(shown, given)


def check_letters(heading: str, shown: str, given: str) -> None:
    is_any_lost = any(not each.isascii() and each not in given for each in shown)
    if is_any_lost and given.count("?") > shown.count("?"):
        raise ValueError(f"Letters under {heading} have become '?'. Save the file as UTF-8.")


def _is_same_number(shown: str, given: str) -> bool:
    """A spreadsheet drops zeros and rounds long numbers. It adds none."""
    try:
        difference = abs(float(given.replace(",", ".")) - float(shown))
    except ValueError:
        return False
    if "E" in given:
        return difference <= 0.01 * float(shown)
    return not difference and len(given) <= len(shown)


def _is_same_date(shown: str, given: str) -> bool:
    """It adds a first day or this year, may drop the century, and has its own order."""
    numbers = [int(each) for each in re.split("[-/]", shown)]
    words = re.findall(r"[^\W_]+", given)
    months = [month_number(word) for word in words if not word.isdigit()]
    seen = [int(w) if w.isascii() and w.isdigit() else month_number(w) for w in words]
    is_typed = given.count("-") == shown.count("-") and re.fullmatch(r"[\d-]+", given)
    if is_typed or None in seen or len(words) not in ((2, 3) if months else (3,)):
        return False
    if numbers[0] > 31 and months not in ([], numbers[1:2]):
        return False
    for number in numbers:
        form = next((each for each in (number, number % 100) if each in seen), None)
        if form is None:
            return False
        seen.remove(form)
    return all(each == 1 or (numbers[0] < 32 and (each or 0) > 1999) for each in seen)
