"""Names that come as one string."""

import functools
import re

from msgspec import structs

from apps.metadata.identifiers import bare_orcid
from apps.metadata.record import Name

PARTICLES = {"da", "de", "del", "della", "den", "der", "di", "du", "la", "le", "van", "von"}
_SUFFIX = re.compile(r"(?:Jr|Sr)\.?|II|III|IV")
_ORCID = re.compile(r"[,(\[ ]+(?:https?://orcid\.org/)?((?:\d{4}-){3}\d{3}[\dX])[)\]]?$")
# Years of birth and death, and the numbers by which Scopus and DBLP tell namesakes apart.
_NOT_THE_NAME = re.compile(
    r"(?:,? \(?(?:[bd]\. )?\d{4}\??-(?:\d{4})?\)?\.?"
    r"|, [bd]\. \d{4}| \((?:\d{7,}|Author)\)| 0\d{3})$"
)
_INITIALS = r"(?:[^\W\d_a-zß-ÿ]\.[ -]{0,2}){1,5}"
_INITIALS_LAST = re.compile(rf"([^,.]{{2,}}) ({_INITIALS}|(?<=[a-zß-ž] )[A-Z]{{1,3}})")
_ORGANISATION = re.compile(
    r"(?i)\b(?:and|for|of|on|the|und|für|pour|et|inc|ltd|llc|gmbh|plc|co|corp|dept|univ\w*|inst|"
    r"[ai]nstitu\w+|istituto|academ\w+|administration|agency|allianc\w+|archiv\w+|asso[cz]ia\w+|"
    r"authority|bank|biblio\w+|board|bureau|cent(?:er|re|ro)|club|collaborat\w+|colle[cg]\w+|"
    r"comit\w+|commi[st]\w+|community|company|conference|congress|consorti\w+|corporation|"
    r"council|department|division|editors|facult\w+|federation|forum|foundation|fund|\w*gesellschaft|"
    r"government|group|hospital|initiative|international|investigators|laborator\w+|librar\w+|"
    r"minist\w+|museum|nation\w+|network|observatory|office|organi[sz]ation|parliament|party|press|"
    r"program\w*|project|publish\w+|research|school|services?|societ\w+|staff|survey|systems|team|"
    r"trust|union|united|world)\b|[&\d]"
)


def from_inverted(text: str) -> Name:
    """`Curie, Marie`. Without a comma nothing says where the name divides, so it is kept whole."""
    family, given, suffix = [part.strip() for part in [*text.split(",", 2), "", ""][:3]]
    return Name(family=family, given=given, suffix=suffix)


def guessed(text: str) -> Name:
    """`Marie Curie`, divided by custom."""
    words = text.split()
    cut = len(words) - 1
    while cut > 1 and words[cut - 1].lower() in PARTICLES:
        cut -= 1
    return Name(family=" ".join(words[cut:]), given=" ".join(words[:cut]))


@functools.lru_cache(maxsize=20_000)
def read_name(text: str) -> Name:
    """A person or an organisation, in any of the ways that docs/importing.md lists."""
    orcid = _ORCID.search(text)
    if orcid and bare_orcid(orcid[1]):
        return structs.replace(read_name(text[: orcid.start()]), orcid=orcid[1])
    if text.startswith("{") and text.endswith("}"):
        return Name(organisation=text[1:-1].strip())
    person, _, place = (part.strip() for part in text.partition(";"))
    if "," in person and _ORGANISATION.search(place) and not _ORGANISATION.search(person):
        return structs.replace(read_person(person), affiliations=(place,))  # as OJS has it
    if text.endswith(",") and "," not in text[:-1]:  # how EndNote marks one
        return Name(organisation=text[:-1].strip())
    person = _NOT_THE_NAME.sub("", text)
    family, comma, given = person.partition(",")
    is_one_word = " " not in family or (
        family.count(" ") == 1 and family.split()[0].lower() in PARTICLES
    )
    is_inverted = comma and is_one_word and not re.match(r"(?i) ?(inc|ltd|llc)\b", given)
    if _ORGANISATION.search(person) and not (is_inverted or re.fullmatch(f" {_INITIALS}", given)):
        return Name(organisation=text.replace(",,", ",").rstrip(","))
    return read_person(person)


def read_person(text: str) -> Name:
    text = _NOT_THE_NAME.sub("", text.strip(" ,"))
    if "," in text:
        name = from_inverted(text)
        if _SUFFIX.fullmatch(name.given):  # `John Smith, Jr.` or `Smith, Jr., John`
            rest = Name(name.family, name.suffix) if name.suffix else read_person(name.family)
            return structs.replace(rest, suffix=name.given)
        return name
    start, _, last = text.rpartition(" ")
    if " " in start and _SUFFIX.fullmatch(last):
        return structs.replace(read_person(start), suffix=last)
    if match := _INITIALS_LAST.fullmatch(_without_full_stop(text)):
        return Name(match[1], match[2].strip())
    words = [each for each in text.split() if each.lower() not in PARTICLES and "." not in each]
    return guessed(text) if len(words) <= 4 and "(" not in text else Name(text)


def _without_full_stop(text: str) -> str:
    """PubMed ends its list with one: `Smith JA.`"""
    return re.sub(r"(?<= [A-Z]{2})\.$|(?<= [A-Z]{3})\.$", "", text)


def split_names(text: str) -> list[str]:
    """A list with no semicolons, but only where it cannot be one person or one organisation."""
    parts = [part.strip() for part in re.split(r",? (?:and|&) |,", text.strip())]
    if len(parts) < 2 or text.lstrip().startswith("{"):
        return [text]
    short = sum(1 for part in parts if _INITIALS_LAST.fullmatch(_without_full_stop(part)))
    if short > 1 and short * 2 > len(parts):  # `Yang Z., Jiang B.`
        return [part.strip() for part in text.split(",")] if " and " not in text else parts
    pairs = [f"{family}, {given}" for family, given in zip(parts[::2], parts[1::2], strict=False)]
    is_in_pairs = len(parts) > 2 and len(parts) % 2 == 0
    if is_in_pairs and all(re.fullmatch(_INITIALS, each) for each in parts[1::2]):
        return pairs  # `Sample, A., Lee, B., & Wu, C.`
    if not all(parts) or any(_ORGANISATION.search(each) for each in parts):
        return [text]
    if is_in_pairs and re.split(r",? (?:and|&) ", text.strip()) == pairs:
        return pairs  # `Sample, Ana and Lee, Bo`
    is_full = all(1 < len(p.split()) < 5 and all(map(_is_name_word, p.split())) for p in parts)
    return parts if is_full and (len(parts) > 2 or "," not in text) else [text]


def _is_name_word(word: str) -> bool:
    return word[0].isupper() or word in PARTICLES


def marked(name: Name) -> str:
    """So that `read_name` gives it back."""
    text = name.inverted
    if name.organisation and (read_name(text).organisation != text or split_names(text) != [text]):
        text = f"{{{text}}}"
    return f"{text} ({name.orcid})" if name.orcid else text
