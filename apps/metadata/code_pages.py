"""Telling the old encodings of other scripts apart, by whether everyday letters come out.

General detectors need pages of prose, and take a few Chinese names for Korean.
"""

import re
from collections.abc import Callable

_WORD = re.compile(rb"[\x80-\xff]{4}|(?:[\x81-\xfe][\x40-\x7e\x80-\xfe]){3}")


def _share(pattern: str) -> Callable[[str], float]:
    return lambda letters: len(re.findall(pattern, letters)) / len(letters)


def _commonest(encoding: str, first: int, last: int) -> Callable[[str], float]:
    """These standards put the characters of daily use in a block of their own."""
    return lambda letters: (
        sum(first <= each.encode(encoding, "replace")[0] <= last for each in letters) / len(letters)
    )


# In the order in which they are tried, each with the least share that it must reach.
_TESTS = (
    ("cp932", _share("[ぁ-ヿ]"), 0.15),
    ("euc_kr", _share("[가-힣]"), 0.97),
    ("cp1251", _share("[оеаинтсрвлі]"), 0.5),
    ("koi8_r", _share("[оеаинтсрвл]"), 0.5),
    ("cp1253", _share("[αάεέηήιίοότνσςρ]"), 0.55),
    ("gb18030", _commonest("gb2312", 0xB0, 0xD7), 0.85),
    ("cp950", _commonest("big5", 0xA4, 0xC6), 0.9),
    ("cp1256", _share("[اليمونرتبة]"), 0.55),
)


def other_script_in(data: bytes) -> str:
    """The encoding of bytes that are not UTF-8. Nothing if they are Western, or if none fits."""
    words, accents = len(_WORD.findall(data)), len(re.findall(rb"[\x80-\xff]+", data))
    if not words or words * 4 < accents:
        return ""
    for encoding, score, least in _TESTS:
        # The last character may have been cut in half.
        text = data.decode(encoding, "replace").removesuffix("\ufffd")
        letters = "".join(each for each in re.findall(r"[^\x00-\x7f]", text) if each.isalpha())
        if letters and "\ufffd" not in text and score(letters[:5000]) >= least:
            return encoding
    return ""


def is_mostly_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", "replace").removesuffix("\ufffd")
    return text.count("\ufffd") * 2 <= len(re.findall(r"[^\x00-\x7f]", text))
