import pytest

from apps.metadata.dates import Date
from apps.metadata.record import Name
from tests.metadata.files import entries, one, outcomes


def marc(*fields, coding=b"a"):
    directory = data = b""
    for tag, content in fields:
        content = content.replace(b"$", b"\x1f") + b"\x1e"
        directory += b"%s%04d%05d" % (tag, len(content), len(data))
        data += content
    base = 25 + len(directory)
    leader = b"%05dnam %s22%05d a 4500" % (min(base + len(data) + 1, 99999), coding, base)
    return leader + directory + b"\x1e" + data + b"\x1d"


def titled(title, **options):
    return marc((b"245", b"10$a" + title), **options)


@pytest.mark.parametrize("coding", [b"a", b" "])
@pytest.mark.parametrize(
    ("written", "title"),
    [
        ("Général à Łódź".encode(), "Général à Łódź"),
        (b"G\xe2en\xe2eral \xe1a \xa1\xe2od\xe2z", "Général à Łódź"),
        (b"\x1b(NwOR\x1b(B &#x4E2D;", "Вор 中"),
        ("Café Müller à Genève".encode("cp1252"), "Café Müller à Genève"),
        ("Основы расчета сетей".encode("cp1251"), "Основы расчета сетей"),
    ],
)
def test_the_letters_are_right_whatever_the_leader_says(written, title, coding):
    assert one(titled(written, coding=coding)).title == title


def test_a_catalogue_cards_punctuation_is_left_behind():
    record = one(
        marc(
            (b"008", b"990802s2000    mau      b    001 0 fre  "),
            (b"100", b"1 $aSample, Ana M.,$d1964-"),
            (b"245", b"14$aThe pumps :$bfrom well to tap /$cAna Sample ; translated by Ben Other."),
            (b"260", b"  $aLeiden :$bSample Press,$cc2000."),
            (b"650", b" 0$aPumps$xHistory."),
            (b"700", b"1 $aOther, Ben."),
        )
    )
    assert (record.title, record.issued) == ("The pumps: from well to tap", Date(2000))
    assert record.creators == (Name("Sample", "Ana M."),)
    assert record.contributors == (Name("Other", "Ben", role="translator"),)
    assert (record.publisher, record.place, record.languages) == ("Sample Press", "Leiden", ("fr",))
    assert record.subjects[0].value == "Pumps -- History"


def test_a_broken_record_is_reported_and_its_neighbours_are_read():
    broken = titled(b"B").replace(b"\x1e", b"", 1)
    assert outcomes(titled(b"A") + broken + b"\r\n" + titled(b"C") + titled(b"D")[:-5]) == [
        "A",
        (2, "Its directory does not match its fields."),
        "C",
        (4, "It is cut short."),
    ]


def test_a_record_too_long_for_marc_is_read():
    assert one(marc(*[(b"952", b"  $a" + b"x" * 900)] * 150, (b"245", b"10$aLong"))).title == "Long"


def test_a_linked_file_follows_the_note_on_access():
    fields = (b"245", b"10$aA"), (b"506", b"1 $aCampus only"), (b"856", b"40$uhttp://h/a.pdf")
    (entry,) = entries(marc(*fields))
    assert entry.attachments[0].restriction.audience.name == "STAFF"
