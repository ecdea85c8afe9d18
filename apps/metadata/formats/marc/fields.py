"""A MARC record, whichever way it was written down."""

import re
from dataclasses import dataclass, field

from apps.metadata.building import Builder
from apps.metadata.text import clean_line

# The marks around an article that is not filed.
_NOT_FILED = re.compile("[\x88\x89\x98\x9c]|<<(?=\\w[\\w' ]{0,5}>>)|(?<=[\\w' ])>>")
_ENDING = re.compile(r"(?:\s*(?:[,;:/=]|\s--))+$")
_ABBREVIATED = re.compile(r"(?:\b\w|\b(?:Jr|Sr|St|Inc|Co|Corp|Ltd|Dept|etc|ed|al|no|v|pt)|\.)\.$")


@dataclass
class DataField:
    tag: str
    indicators: str
    subfields: list[tuple[str, str]]  # a control field has one, with no code

    def each(self, codes: str) -> list[str]:
        texts = (
            _NOT_FILED.sub("", text) for code, text in self.subfields if code and code in codes
        )
        return list(filter(None, map(clean_line, texts)))

    def joined(self, codes: str, joint: str = " ") -> str:
        return joint.join(self.each(codes))


@dataclass
class Marc:
    leader: str
    fields: list[DataField]
    _used: set[int] = field(default_factory=set)

    def has(self, tag: str) -> bool:
        return any(each.tag == tag for each in self.fields)

    def take(self, *tags: str) -> list[DataField]:
        found = [each for each in self.fields if each.tag in tags and id(each) not in self._used]
        self._used.update(map(id, found))
        return found

    def put_back(self, unused: DataField) -> None:
        self._used.discard(id(unused))

    def control(self, tag: str) -> str:
        return next((text for each in self.take(tag) for _, text in each.subfields), "")

    def trimmed(self, text: str) -> str:
        """Without the punctuation that a catalogue card puts between the parts."""
        if self.leader[18:19] == "c":  # it was left out already
            return text
        text = _ENDING.sub("", text)
        return text if _ABBREVIATED.search(text) else text.removesuffix(".")

    def keep_the_rest(self, builder: Builder) -> None:
        for each in self.take(*{each.tag for each in self.fields}):
            texts = (f"${code} {text}" if code else text for code, text in each.subfields)
            builder.keep(each.tag, " ".join(texts))
