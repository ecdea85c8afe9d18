"""Other systems' real exports, and real OAI-PMH replies."""

import csv
import json
import re

import pytest

from apps.metadata import xml
from apps.metadata.formats.catalogue import XML_FORMATS
from apps.metadata.holding import Holding
from apps.metadata.reading import BadEntry, Entry, Remark
from tests.metadata.files import items, records
from tests.support.schemas import assert_valid
from tests.support.shared import shared_file


def read(name):
    return records(shared_file(f"formats/{name}").read_bytes())


def test_every_counted_record_is_taken_or_has_no_title_and_is_served_validly():
    with shared_file("SOURCES.tsv").open(newline="") as file:
        rows = [row for row in csv.reader(file, delimiter="\t") if row[0].startswith("formats/")]
    single = [row for row in rows if not re.search(r"brage|\.zip", row[0])]
    assert len(single) > 60
    for name, *_, counted in single:
        found = items(shared_file(name).read_bytes())
        left_out = [
            each for each in found if isinstance(each, Remark) and "@comment" in each.message
        ]
        taken = [each.record for each in found if isinstance(each, Entry)]
        refused = [each.reason for each in found if isinstance(each, BadEntry)]
        assert set(refused) <= {"It has no title."}, name
        count = int(counted.split()[0]) if counted[0].isdigit() else 1
        assert len(taken + refused + left_out) == count, name
        for record in taken[:60]:
            for each in (each for each in XML_FORMATS if not each.lack_in(record)):
                assert_valid(xml.parse(each.write(record, Holding("a/b", "http://h/")).encode()))


@pytest.mark.parametrize(
    ("name", "title", "author", "date"),
    [
        ("bibtex/gbk-encoded.bib", "Test Title", "凯撒", "2013"),
        ("bibtex/decoret.bib", "PyBiTex", "Décoret, Xavier", "2003"),
        ("csv/excel.csv", "Cellular structure of", "Yang, Z.", "2024-12-01"),
        ("csv/scopus.csv", "Global latitudinal", "Wilson, Lauren N.", "2024"),
        ("csv/omeka-classic-plain.csv", "Walden", "Thoreau, Henry David", "None"),
        ("marc/pymarc-1251.mrc", "Основы гидравлического", "Ильина, Татьяна Николаевна", "2005"),
        ("marc/pymarc-testunimarc.mrc", "L'altra faccia", "Asimov, Isaac", "1996"),
        ("mods/dpla-bhl.xml", "Die Musci", "Fleischer, Max", "1900/1922"),
        ("ris/pure.ris", "A multiscale analysis", "Toparlar, Y.", "2018-04-25"),
        ("eprints-xml/caltech-1.xml", "Disk-dispersal", "Hillenbrand, Lynne A.", "2008-08"),
    ],
)
def test_titles_names_and_dates_are_right(name, title, author, date):
    record = read(name)[0]
    assert record.title.startswith(title)
    assert (record.creators[0].inverted, str(record.issued)) == (author, date)


def test_one_record_in_three_encodings_and_one_table_in_two_dialects_agree():
    assert read("marc/pymarc-marc8.mrc") == read("marc/pymarc-utf8_with_leader_flag.mrc")
    assert read("marc/pymarc-marc8.mrc") == read("marc/pymarc-utf8_without_leader_flag.mrc")
    assert [r.creators for r in read("csv/excel.csv")] == [
        r.creators for r in read("csv/embase.csv")
    ]


def test_recorded_replies_give_as_many_records_as_they_hold():
    replies = [
        each
        for each in json.loads(shared_file("oai/index.json").read_text())
        if each.get("records") and "ListIdentifiers" not in each["file"]
    ]
    assert replies
    for reply in replies:
        found = items(shared_file(f"oai/{reply['file']}").read_bytes())
        assert len([e for e in found if not isinstance(e, Remark)]) == reply["records"], reply[
            "file"
        ]
