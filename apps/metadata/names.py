"""Names that come as one string."""

from apps.metadata.record import Name

PARTICLES = {"da", "de", "del", "della", "den", "der", "di", "du", "la", "le", "van", "von"}


def from_inverted(text: str) -> Name:
    """`Curie, Marie`. Without a comma nothing says where the name divides, so it is kept whole."""
    family, given, suffix = [part.strip() for part in [*text.split(",", 2), "", ""][:3]]
    return Name(family=family, given=given, suffix=suffix)


def guessed(text: str) -> Name:
    """`Marie Curie`, divided by custom. Only for proposals that a person will check."""
    words = text.split()
    cut = len(words) - 1
    while cut > 1 and words[cut - 1].lower() in PARTICLES:
        cut -= 1
    return Name(family=" ".join(words[cut:]), given=" ".join(words[:cut]))
