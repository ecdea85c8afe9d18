"""One CSL item as a record."""

import json
import re
import unicodedata
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from apps.metadata.attachments import attachments_in
from apps.metadata.dates import Date
from apps.metadata.formats.csl import values
from apps.metadata.identifiers import bare_doi, bare_orcid, is_web_address
from apps.metadata.languages import language_tag
from apps.metadata.record import Event, Extra, Identifier, Name, Record, Subject, Text
from apps.metadata.text import clean_line
from apps.metadata.types import TYPES

T = TypeVar("T")

EXACT = "opendlib"
CONTRIBUTOR_ROLES = (
    *("editor", "translator", "contributor", "chair", "collection-editor", "compiler"),
    *("composer", "container-author", "curator", "director", "editorial-director"),
    *("executive-producer", "guest", "host", "illustrator", "interviewer", "narrator"),
    *("organizer", "original-author", "performer", "producer", "recipient"),
    *("reviewed-author", "script-writer", "series-creator"),
)
EVENTS = {
    "accessed": "accessed",
    "available-date": "available",
    "event-date": "event",
    "original-date": "original",
    "submitted": "submitted",
}
# Crossref and doi.org answer with their own names for types.
CROSSREF_TYPES = {
    "book-chapter": "chapter",
    "dissertation": "thesis",
    "edited-book": "book",
    "journal-article": "article-journal",
    "monograph": "book",
    "posted-content": "article",
    "proceedings": "book",
    "proceedings-article": "paper-conference",
    "reference-book": "book",
    "reference-entry": "entry",
}


class ItemReader:
    """Takes the item's keys one by one. Those that are left become extras."""

    def __init__(self, item: dict[str, Any]) -> None:
        self._left = dict(item)
        self._unread: dict[str, Any] = {}
        self.warnings: list[str] = []
        self.source_id = self._line("id")
        self.files = [f for each in self._each("file", values.line) for f in attachments_in(each)]
        self.exact: Any = None  # see `exact.py`
        if isinstance(custom := self._left.get("custom"), dict) and EXACT in custom:
            self.exact = custom[EXACT]
            self._left["custom"] = {key: rest for key, rest in custom.items() if key != EXACT}

    def record(self) -> Record:
        languages = self._languages()
        translations = self._translations()
        # `language` is that of the work. Only beside translations does it also tag the text.
        language = languages[0] if translations and languages else ""
        title, *other_titles = self._each("title", values.line) or [""]
        title = ": ".join([title, *self._each("subtitle", values.line)]) if title else ""
        abstracts = [Text(text, language) for text in self._each("abstract", values.paragraphs)]
        kind, genre = self._type()
        return Record(
            titles=(Text(title, language), *_translated(translations, "title", values.line)),
            alternative_titles=tuple(
                map(Text, other_titles + self._each("original-title", values.line))
            ),
            creators=self._names("author", ""),
            contributors=tuple(
                name
                for role in CONTRIBUTOR_ROLES
                if role in self._left
                for name in self._names(role, role)
            ),
            type=kind,
            genre=genre,
            issued=self._date("issued"),
            events=tuple(
                Event(event, date) for key, event in EVENTS.items() if (date := self._date(key))
            ),
            languages=languages,
            abstracts=(*abstracts, *_translated(translations, "abstract", values.paragraphs)),
            subjects=self._subjects(),
            publisher=self._line("publisher"),
            place=self._line("publisher-place"),
            container=self._line("container-title"),
            series=self._line("collection-title"),
            edition=self._line("edition"),
            volume=self._line("volume"),
            issue=self._line("issue"),
            number=self._line("number"),
            pages=self._line("page"),
            identifiers=tuple(self._identifiers()),
            rights=tuple(map(Text, self._each("copyright", values.line))),
            notes=tuple(map(Text, self._each("note", values.paragraphs))),
            extras=tuple(self._extras()),
        )

    def _each(self, key: str, read: Callable[[Any], T]) -> list[T]:
        if key not in self._left:
            return []
        given = self._left.pop(key)
        found = []
        for value in values.as_list(given):
            try:
                found.append(read(value))
            except ValueError as error:
                self._set_aside(key, given, str(error))
        return [each for each in found if each]

    def _set_aside(self, key: str, given: Any, why: str) -> None:
        self._unread[key] = given
        self.warnings.append(f"The field '{key}' was kept aside, because {why}.")

    def _line(self, key: str) -> str:
        return "; ".join(self._each(key, values.line)) if key in self._left else ""

    def _names(self, key: str, role: str) -> tuple[Name, ...]:
        for each in values.as_list(self._left.get(key)):
            orcid = each.get("ORCID") if isinstance(each, dict) else None
            if orcid and not bare_orcid(clean_line(str(orcid))):
                self._set_aside(
                    key, self._left[key], f"'{clean_line(str(orcid))}' is not an ORCID iD"
                )
        names = self._each(key, lambda value: values.name(value, role))
        return tuple(name for name in names if name.family or name.given or name.organisation)

    def _date(self, key: str) -> Date | None:
        if key not in self._left:
            return None
        given = self._left.pop(key)
        try:
            return values.date(given)
        except ValueError as error:
            written = values.date_as_written(given)
            self.warnings.append(f"The date '{written}' in '{key}' was kept as text: {error}.")
            return Date(text=written)

    def _type(self) -> tuple[str, str]:
        given, genre = self._line("type"), self._line("genre")
        kind = unicodedata.normalize("NFKC", given).lower().rstrip(".")
        kind = CROSSREF_TYPES.get(kind, kind)
        if kind and kind not in TYPES:
            self.warnings.append(f"The type '{given}' is not a CSL type, so 'document' was used.")
            return "document", "; ".join(filter(None, (given, genre)))
        return kind, genre

    def _languages(self) -> tuple[str, ...]:
        given = self._line("language")
        tags = [language_tag(part.strip()) for part in re.split("[;,]", given) if part.strip()]
        if not all(tags):
            self._set_aside("language", given, f"'{given}' is not a known language")
        return tuple(dict.fromkeys(filter(None, tags)))

    def _translations(self) -> list[dict[str, str]]:
        custom = self._left.get("custom")
        found = custom.get("translations") if isinstance(custom, dict) else None
        if not isinstance(custom, dict) or not isinstance(found, list):
            return []
        if not all(map(_is_translation, found)):
            self.warnings.append("The translations were kept aside, because they are not text.")
            return []
        self._left["custom"] = {key: rest for key, rest in custom.items() if key != "translations"}
        return found

    def _subjects(self) -> tuple[Subject, ...]:
        keywords = self._each("keyword", values.line)
        if len(keywords) == 1:
            keywords = keywords[0].split(";" if ";" in keywords[0] else ",")
        keywords += self._each("categories", values.line) + self._each("subject", values.line)
        return tuple(map(Subject, dict.fromkeys(filter(None, map(str.strip, keywords)))))

    def _identifiers(self) -> Iterator[Identifier]:
        for given in self._each("DOI", values.line):
            if doi := bare_doi(given):
                yield Identifier("doi", doi)
            elif is_web_address(given):  # some sources put any persistent link here
                yield Identifier("url", given)
            else:
                self._set_aside("DOI", given, f"'{given}' is not a DOI")
        for key in ("URL", "ISBN", "ISSN", "PMID", "PMCID"):
            for value in self._each(key, values.line):
                yield Identifier(key.lower(), value)

    def _extras(self) -> Iterator[Extra]:
        for key, value in sorted({**self._left, **self._unread}.items()):
            if value not in (None, "", [], {}):
                text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
                yield Extra(f"csl:{clean_line(key)}", clean_line(text))


def _is_translation(value: Any) -> bool:
    return isinstance(value, dict) and all(isinstance(v, str | None) for v in value.values())


def _translated(
    translations: list[dict[str, str]], key: str, read: Callable[[Any], str]
) -> Iterator[Text]:
    for translation in translations:
        if text := read(translation.get(key)):
            yield Text(text, language_tag(values.line(translation.get("language"))))
