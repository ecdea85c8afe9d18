"""Correcting a word that no document has, from the words of the records that the actor may read."""

import re
import string

from rapidfuzz import process
from rapidfuzz.distance import OSA

from apps.index.analysis import plain_words
from apps.index.conditions import AllOf, Words, words_in
from apps.index.engine.filters import every
from apps.index.matching import Matcher
from apps.index.wording import Wording

SHORTEST, LONG_WORD = 4, 8
MOST_CORRECTED = 3
MOST_TRIED = 5


def respelled(wording: Wording, matcher: Matcher) -> str:
    """Nothing if there is no better spelling."""
    text, pieces = wording.text, list(words_in(wording.condition))

    def matches(*wanted: Words) -> int:
        having = matcher.limit(AllOf(wanted), in_files=True)
        return int(matcher.engine.count(every([matcher.scope, having])))

    unknown = [n for n, piece in enumerate(pieces) if _is_word(piece) and not matches(piece)]
    known = [piece for place, piece in enumerate(pieces) if place not in unknown]
    for place in unknown[:MOST_CORRECTED]:
        typed = pieces[place].text.strip(string.punctuation)
        likely = (
            Words(word, pieces[place].field) for word in _near(plain_words(typed)[0], matcher)
        )
        found = [word for word in likely if matches(word)]
        # One that stands with the other words is likelier than a commoner one that does not.
        best = next((word for word in found if matches(word, *known)), found[0] if found else None)
        if best:
            text = re.sub(rf"(?<!\w){re.escape(typed)}(?!\w)", best.text, text, count=1)
    return text if text != wording.text else ""


def _is_word(piece: Words) -> bool:
    words = plain_words(piece.text)
    is_one = len(words) == 1 and words[0].isalpha() and len(words[0]) >= SHORTEST
    return is_one and not piece.is_prefix


def _near(word: str, matcher: Matcher) -> list[str]:
    """The nearest first, then the commonest."""
    counts = dict(matcher.engine.values_beginning("words", word[:2]))
    counts |= matcher.engine.frequencies("words", _other_starts(word))
    most = 2 if len(word) >= LONG_WORD else 1
    near = process.extract(word, list(counts), scorer=OSA.distance, score_cutoff=most, limit=None)
    ranked = sorted((distance, -counts[each], each) for each, distance, _ in near if distance)
    return [each for *_, each in ranked[:MOST_TRIED]]


def _other_starts(word: str) -> set[str]:
    """The word with one slip undone in its first two letters."""
    letters = {*(string.ascii_lowercase if word.isascii() else word), ""}
    changed = {
        word[:place] + letter + word[place + dropped :]
        for place in (0, 1)
        for dropped in (0, 1)
        for letter in letters
    }
    return changed | {word[1::-1] + word[2:], word[0] + word[2:0:-1] + word[3:]}
