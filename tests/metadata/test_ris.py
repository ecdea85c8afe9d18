from apps.metadata.dates import Date
from apps.metadata.record import Identifier, Name
from tests.metadata.files import entries, one, outcomes

RIS = """Provider: A sample database
Content: text/plain; charset="UTF-8"

TY  - JOUR
TI  - Low-cost pumps - a review of
      <i>Salix</i> wells
AU  - Sample, Ana
AU  - Rivers Board,
KW  - water
wells
PY  - 2010
DA  - SEP 22
SN  - 20411723 (ISSN)
SP  - 5
EP  - 9
XY  - unheard of
ER  -
"""


def test_a_banner_wrapped_lines_and_dashes_do_no_harm():
    record = one(RIS)
    assert record.title == "Low-cost pumps - a review of Salix wells"
    assert record.creators == (Name("Sample", "Ana"), Name(organisation="Rivers Board"))
    assert [each.value for each in record.subjects] == ["water", "wells"]
    assert (record.issued, record.pages) == (Date(2010, 9, 22), "5-9")
    assert record.identifiers == (Identifier("issn", "2041-1723"),)
    assert [each.name for each in record.extras] == ["ris:XY"]


def test_a_record_that_was_pasted_with_an_indent_is_the_same():
    assert one("".join(f"    {line}\n" for line in RIS.splitlines())) == one(RIS)


def test_a_word_processors_spaces_and_dashes_are_read():
    assert one("TY\xa0 - BOOK\nTI  – A\nER  -\n").title == "A"


def test_a_record_without_a_title_or_an_end_spoils_no_other():
    content = "TY  - BOOK\nTI  - A\nTY  - BOOK\nAU  - B\nER  - \nTY  - BOOK\nTI  - C\nER  - \n"
    assert outcomes(content) == ["A", (2, "It has no title."), "C"]
    assert "no ER line" in entries(content)[0].warnings[0]


def test_web_of_science_text_is_read_too():
    record = one(
        "FN Sample\nVR 1.0\nPT J\nAU Sample, A\n   Other, B\nAF Sample, Ana\n   Other, Ben\n"
        "TI Wrapped\n   title\nPD JUN 8\nPY 2004\nER\n\nEF\n"
    )
    assert (record.title, record.issued) == ("Wrapped title", Date(2004, 6, 8))
    assert record.creators == (Name("Sample", "Ana"), Name("Other", "Ben"))
