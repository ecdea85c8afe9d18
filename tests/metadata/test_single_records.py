import pytest

from apps.metadata.dates import Date
from apps.metadata.formats.single import read_record
from apps.metadata.reading import UnreadableFile
from apps.metadata.record import Name

RFC_1807 = """BIB-VERSION:: CS-TR-v2.1
TITLE:: Études sur
        l'érosion
AUTHOR:: Müller, Jörg
DATE:: March 1994
ABSTRACT:: Words.

More words.
END::
"""


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_rfc_1807_is_read_however_it_was_saved(ending, encoding):
    record, _ = read_record(RFC_1807.replace("\n", ending).encode(encoding))
    assert (record.title, record.issued) == ("Études sur l'érosion", Date(1994, 3))
    assert record.creators == (Name("Müller", "Jörg"),)
    assert record.abstracts[0].value.splitlines() == ["Words.", "More words."]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b" \n", "is empty"),
        (b"<dc><title></dc>", "not well-formed"),
        (b"AUTHOR:: Sample", "no title"),
        (b'[{"title": "a"}, {"title": "b"}]', "2 records"),
    ],
)
def test_what_is_not_one_record_is_refused_with_the_cause(content, cause):
    with pytest.raises(UnreadableFile, match=cause):
        read_record(content)
