"""MARC's relators, which MODS uses too, as a contributor's role."""

_CODES = {
    "arr": "arranger",
    "cmp": "composer",
    "com": "compiler",
    "ctb": "",
    "cur": "curator",
    "dgg": "degree-granting-institution",
    "dgs": "advisor",
    "drt": "director",
    "edt": "editor",
    "ill": "illustrator",
    "ive": "interviewee",
    "ivr": "interviewer",
    "nrt": "narrator",
    "oth": "",
    "pbl": "publisher",
    "pht": "photographer",
    "prf": "performer",
    "pro": "producer",
    "rcp": "recipient",
    "ths": "advisor",
    "trl": "translator",
}
_WORDS = {"ed": "editor", "tr": "translator", "comp": "compiler", "contributor": "", "other": ""}
_WORDS |= dict.fromkeys(("thesis-advisor", "degree-supervisor", "supervisor"), "advisor")
_CREATORS = ("", "aut", "cre", "dis", "author", "creator", "joint-author", "dissertant")


def role_named(text: str) -> str | None:
    """None for a creator."""
    word = "-".join(text.rpartition("/")[2].lower().strip(" .,;()").split())
    if word in _CREATORS:
        return None
    is_unknown_code = len(word) == 3 and word.isascii()
    return _CODES.get(word, _WORDS.get(word, "" if is_unknown_code else word))


def relator_term(role: str) -> str:
    return role.replace("-", " ") or "contributor"
