"""A small message's elements by name, wherever they stand in it and whatever their namespace."""

from lxml import etree

PROSE = ("text", "body", "comment", "comments", "confidential")  # which may have markup inside


class Fields:
    def __init__(self, message: etree._Element) -> None:
        self.pairs: list[tuple[str, str]] = []  # names in lower case, in the message's order
        waiting = [message]
        while waiting:
            name = etree.QName(element := waiting.pop()).localname.lower()
            if name not in PROSE and (children := element.findall("*")):
                waiting += reversed(children)
            else:
                self.pairs.append((name, "".join(map(str, element.itertext())).strip()))

    def all(self, *names: str) -> list[str]:
        return [text for name, text in self.pairs if name in names and text]

    def first(self, name: str) -> str:
        return next(iter(self.all(name)), "")
