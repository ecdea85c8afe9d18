"""Other systems' words for kinds of document."""

import functools
import re

from apps.metadata.types import TYPES

# After the bar stand words that say more than the type does, and so are kept as the genre.
_WORDS = {
    "article": "posted content, eprint | working paper, discussion paper",
    "article-journal": "article, journal article, contribution to journal | article in press,"
    " research article, review article, data paper, editorial, erratum, short survey,"
    " letter to the editor, peer reviewed article",
    "book": "monograph, books, mvbook | edited book, reference book, textbook, proceedings,"
    " conference proceedings, conference proceeding, ebook",
    "broadcast": "tv broadcast, radio broadcast | podcast",
    "chapter": "book section, book part, book item, chapter in book",
    "dataset": "data, data set | database",
    "document": "other, generic, misc",
    "entry-encyclopedia": "encyclopaedia entry, encyclopedia article",
    "graphic": "still image, artwork, picture | photograph, photo, drawing, painting",
    "legal_case": "case",
    "legislation": "statute",
    "manuscript": "unpublished",
    "map": "cartographic, cartographic material",
    "motion_picture": "film, moving image, video recording, audiovisual",
    "musical_score": "notated music, musical notation, sheet music, score, composition",
    "paper-conference": "conference object, conference item, conference publication,"
    " conference contribution, proceedings paper, proceedings article"
    " | conference abstract, conference poster, poster",
    "periodical": "journal, serial | journal issue",
    "personal_communication": "personal communication, correspondence, email",
    "post": "forum post",
    "report": "| technical report, research report, project report, internal report",
    "review": "peer review",
    "software": "computer program, software multimedia",
    "song": "sound, audio, audio recording",
    "speech": "talk | lecture, slides",
    "thesis": "dissertation, electronic thesis or dissertation | doctoral thesis,"
    " phd thesis, master thesis, masters thesis,"
    " bachelor thesis, bachelors thesis, doctoral dissertation",
    "webpage": "web site, online",
}


def _squeezed(word: str) -> str:
    return re.sub(r"[\W_]+", "", word.casefold())


_NAMED = {_squeezed(word): (key, False) for key in TYPES for word in (key, TYPES[key])} | {
    _squeezed(word): (key, bool(is_finer))
    for key, lists in _WORDS.items()
    for is_finer, words in enumerate(lists.split("|"))
    for word in words.split(",")
    if word.strip()
}


@functools.lru_cache(maxsize=500)
def type_named(word: str) -> tuple[str, str]:
    """The type, if the word names one, and the genre, if it says anything else."""
    bare = word.rpartition("/")[2] if word.startswith(("info:", "http")) else word
    kind, is_finer = _NAMED.get(_squeezed(bare), ("", True))
    if not kind and re.search(r"(?i)\b(thesis|dissertation)\b", word):
        kind = "thesis"
    if word.startswith("info:eu-repo/semantics/"):  # `masterThesis`
        word = re.sub("(?<=[a-z])(?=[A-Z])", " ", bare).capitalize()
    return kind, word if is_finer and _squeezed(bare) != "text" else ""
