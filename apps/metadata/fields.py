"""What a value in another format can mean here. Spreadsheet columns are mapped to these too."""

import enum

from apps.metadata.types import gettext_noop


class Field(enum.StrEnum):
    label: str

    def __new__(cls, key: str, label: str = "") -> "Field":
        member = str.__new__(cls, key)
        member._value_, member.label = key, label
        return member

    ID = "id", gettext_noop("The source’s id")
    TITLE = "title", gettext_noop("Title")
    SUBTITLE = "subtitle", gettext_noop("Subtitle")
    ALTERNATIVE_TITLE = "alternative-title", gettext_noop("Other title")
    CREATOR = "author", gettext_noop("Author")
    ORGANISATION = "organisation", gettext_noop("Author that is an organisation")
    EDITOR = "editor", gettext_noop("Editor")
    TRANSLATOR = "translator", gettext_noop("Translator")
    ADVISOR = "advisor", gettext_noop("Advisor")
    CONTRIBUTOR = "contributor", gettext_noop("Contributor")
    TYPE = "type", gettext_noop("Type")
    GENRE = "genre", gettext_noop("Genre")
    ISSUED = "date", gettext_noop("Date")
    OTHER_DATE = "other-date", gettext_noop("Other date")
    CREATED = "created", gettext_noop("Date created")
    AVAILABLE = "available", gettext_noop("Date available")
    SUBMITTED = "submitted", gettext_noop("Date submitted")
    ACCEPTED = "accepted", gettext_noop("Date accepted")
    COPYRIGHTED = "copyrighted", gettext_noop("Date of copyright")
    MODIFIED = "modified", gettext_noop("Date modified")
    VALID = "valid", gettext_noop("Date valid")
    ACCESSED = "accessed", gettext_noop("Date accessed")
    LANGUAGE = "language", gettext_noop("Language")
    ABSTRACT = "abstract", gettext_noop("Abstract")
    SUBJECT = "subject", gettext_noop("Subject")
    CONTAINER = "published-in", gettext_noop("Published in")
    SERIES = "series", gettext_noop("Series")
    EDITION = "edition", gettext_noop("Edition")
    VOLUME = "volume", gettext_noop("Volume")
    ISSUE = "issue", gettext_noop("Issue")
    NUMBER = "number", gettext_noop("Number")
    PAGES = "pages", gettext_noop("Pages")
    FIRST_PAGE = "first-page", gettext_noop("First page")
    LAST_PAGE = "last-page", gettext_noop("Last page")
    PUBLISHER = "publisher", gettext_noop("Publisher")
    PLACE = "place", gettext_noop("Place")
    DOI = "doi", "DOI"
    URL = "url", gettext_noop("Link")
    ISBN = "isbn", "ISBN"
    ISSN = "issn", "ISSN"
    PMID = "pmid", "PMID"
    IDENTIFIER = "identifier", gettext_noop("Other identifier")
    LICENCE = "licence", gettext_noop("Licence")
    RIGHTS = "rights", gettext_noop("Terms of use")
    NOTE = "note", gettext_noop("Note")
    FILE = "file", gettext_noop("File")
    ACCESS = "access", gettext_noop("Who may read the files")
    EMBARGO = "embargo", gettext_noop("End of the embargo")


ROLES = (Field.EDITOR, Field.TRANSLATOR, Field.ADVISOR)  # each is also a contributor's role
NAMES = (Field.CREATOR, Field.ORGANISATION, Field.CONTRIBUTOR, *ROLES)
SCHEMES = (Field.DOI, Field.URL, Field.ISBN, Field.ISSN, Field.PMID)  # of identifiers
EVENTS = (  # each is also an event's kind
    *(Field.CREATED, Field.AVAILABLE, Field.SUBMITTED, Field.ACCEPTED, Field.COPYRIGHTED),
    *(Field.MODIFIED, Field.VALID, Field.ACCESSED),
)
PARAGRAPHS = (Field.ABSTRACT, Field.NOTE, Field.RIGHTS)


def named(table: dict[Field, str], separator: str | None = None) -> dict[str, Field]:
    """A format's names for each field, turned round. An earlier name is the preferred one."""
    return {
        name.strip(): field for field, names in table.items() for name in names.split(separator)
    }
