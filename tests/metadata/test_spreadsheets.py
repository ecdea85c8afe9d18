import datetime
import io

import pytest
import xlsxwriter

from apps.metadata.dates import Date
from apps.metadata.fields import Field
from apps.metadata.reading import UnreadableFile
from apps.metadata.record import Identifier, Name, Text
from tests.metadata.files import entries, items, one, outcomes, records

ROWS = [
    ["Title", "Creator", "Date", "Subjects", "URL"],
    ["Maps: old; new", "Sample, Ana", "1923-07", "Rivers, Zürich; Maps", "http://h/a;b,c"],
    ["Cafés “A”", "Müller, Jörg; Sample, Ben", "1923", "", ""],
]


def saved(rows=ROWS, delimiter=",", ending="\n"):
    return "".join(delimiter.join(f'"{cell}"' for cell in row) + ending for row in rows)


def workbook(*sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "dd/mm/yyyy"}) as book:
        for rows in sheets:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return content.getvalue()


def test_only_repeatable_fields_split_and_only_at_semicolons():
    first, second = records(saved())
    assert (first.title, first.creators) == ("Maps: old; new", (Name("Sample", "Ana"),))
    assert [each.value for each in first.subjects] == ["Rivers, Zürich", "Maps"]
    assert first.identifiers == (Identifier("url", "http://h/a;b,c"),)
    assert (len(second.creators), first.issued, second.issued) == (2, Date(1923, 7), Date(1923))


@pytest.mark.parametrize(
    "content",
    [
        saved().encode("utf-8-sig"),
        saved(delimiter="\t", ending="\r\n").encode("utf-16"),
        saved(delimiter=";").encode("cp1252"),
        saved(ending="\r"),
        saved(delimiter=", "),
        "sep=;\n" + saved(delimiter=";"),
        "Our collection, exported in May\n\n" + saved() + ",,,,\n\n",
        saved() + saved(ROWS[:1]),
        workbook(ROWS),
        workbook([["Read me"]], [["Our collection"], [], *ROWS]),
    ],
    ids=lambda content: None,
)
def test_a_table_as_people_save_it_gives_the_same_records(content):
    assert records(content) == records(saved())


@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        ("Война и мир", "cp1251"),
        ("数字图书馆研究", "gbk"),
        ("吾輩は猫である", "cp932"),
        ("도서관의 역사", "cp949"),
        ("Η ιστορία της πόλης", "cp1253"),
    ],
)
def test_an_old_encoding_of_another_script_is_recognised_and_named(title, encoding):
    remark, entry = items(f"Title,Year\n{title},2001\n".encode(encoding))
    assert entry.record.title == title
    assert "not UTF-8" in remark.message


def test_excels_numbers_and_dates_are_read_as_they_look():
    content = workbook([["Title", "Date", "Volume"], [1984, datetime.date(1949, 6, 8), 12]])
    record = one(content)
    assert (record.title, record.issued, record.volume) == ("1984", Date(1949, 6, 8), "12")


def test_a_sheet_with_one_far_cell_is_refused_before_it_is_loaded():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "Title")
        sheet.write("XFD1048576", "stray")
    with pytest.raises(UnreadableFile, match="50 million"):
        items(content.getvalue())


def test_a_spreadsheets_day_number_is_not_taken_for_a_year():
    assert one("Title,Date\nA,8596\n").issued == Date(text="8596")


def test_doubtful_dates_are_reported_and_kept_as_text():
    found = entries("Title,Date\nA,03/04/1923\nB,1923-02-30\n")
    assert [each.record.issued for each in found] == [
        Date(text="03/04/1923"),
        Date(text="1923-02-30"),
    ]
    assert all("kept as text" in each.warnings[0] for each in found)


@pytest.mark.parametrize(
    ("broken", "cause"), [('"B,2002', "never closed"), ("B, with a comma,2002", "3 cells below 2")]
)
def test_a_broken_row_is_reported_and_its_neighbours_are_read(broken, cause):
    first, (position, reason), last = outcomes(f'Title,Year\nA,2001\n{broken}\n"C",2003\n')
    assert (first, position, last) == ("A", 2, "C")
    assert cause in reason


def test_a_quotation_may_begin_a_cell():
    assert one('Title,Year\n"Hamlet" revisited,2001\n').title == '"Hamlet" revisited'


def test_dspace_headings_give_languages_and_split_at_bars():
    record = one('dc.title[fr],dc.contributor.author[],local.shelf\nÉté,"A, B; C||D, E",7\n')
    assert (record.titles, len(record.creators)) == ((Text("Été", "fr"),), 2)
    assert [(each.name, each.value) for each in record.extras] == [("column:local.shelf", "7")]


def test_unknown_headings_are_listed_and_can_be_mapped():
    content = "Nom,Par\nA,Ana Sample\n"
    with pytest.raises(UnreadableFile, match="'Nom', 'Par'"):
        items(content)
    record = one(content, columns={"nom": Field.TITLE, "Par": Field.CREATOR})
    assert (record.title, record.creators) == ("A", (Name("Sample", "Ana"),))


def test_a_cell_that_holds_another_format_is_only_a_cell():
    assert one('Title,Year,Notes\nA,2001,"Cite as\n@book{a, title={B}}"\n').title == "A"
