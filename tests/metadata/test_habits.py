"""What particular systems put into their exports."""

import io

import pytest
import xlsxwriter

from apps.metadata.fields import Field
from apps.metadata.formats.added import Link, formats_with
from apps.metadata.formats.mapping import parse_table
from apps.metadata.formats.spreadsheets.edits import edited
from apps.metadata.formats.spreadsheets.rewritten import is_edit
from apps.metadata.reading import UnreadableFile
from apps.metadata.record import Record, Text
from apps.metadata.restrictions import CLOSED, UNRESTRICTED
from apps.metadata.xml import parse
from tests.harvest.archive import dublin_core, page
from tests.metadata.files import entries, items, one, outcomes, records


def names(record):
    return [each.inverted for each in record.creators]


def marc(fields="", status="n"):
    title = '<datafield tag="245"><subfield code="a">A</subfield></datafield>'
    return f"<record><leader>00000{status}am a22</leader>{title}{fields}</record>"


def subfields(tag, **values):
    inner = "".join(f'<subfield code="{c.lstrip("_")}">{v}</subfield>' for c, v in values.items())
    return f'<datafield tag="{tag}">{inner}</datafield>'


@pytest.mark.parametrize(
    ("dates", "issued"),
    [
        (["2020-01-01T10:00:00Z", "2020-01-01T10:00:00Z", "1999"], "1999"),
        (["2020-01-01T10:00:00Z", "2020"], "2020"),
        (["2020-01-01T10:00:00Z"], "2020-01-01"),
    ],
)
def test_dspaces_moments_of_deposit_are_not_the_date_of_issue(dates, issued):
    assert str(one(dublin_core("A", date=dates)).issued) == issued


def test_dspaces_authority_keys_are_no_part_of_a_value():
    record = one('dc.title,dc.creator,dc.subject\nA,"Lee, Kim::virtual::12::-1",Water::c_1::600\n')
    assert (names(record), record.subjects[0].value) == (["Lee, Kim"], "Water")


@pytest.mark.parametrize(
    ("cell", "authors"),
    [
        ("Sample, Ana^^Lee, Bo", ["Sample, Ana", "Lee, Bo"]),
        ("Sample, Ana|Lee, Bo", ["Sample, Ana", "Lee, Bo"]),
        ("Sample, Ana\nLee, Bo", ["Sample, Ana", "Lee, Bo"]),
        ("Sample, Ana and Lee, Bo", ["Sample, Ana", "Lee, Bo"]),
        ("Ana Sample and Bo Lee", ["Sample, Ana", "Lee, Bo"]),
        ("Ana Sample, Bo Lee, Cy Wu", ["Sample, Ana", "Lee, Bo", "Wu, Cy"]),
        ("Sample, A., Lee, B., & Wu, C.", ["Sample, A.", "Lee, B.", "Wu, C."]),
        (
            "Sample AB, van der Lee K; Sample Study Group",
            ["Sample, AB", "van der Lee, K", "Sample Study Group"],
        ),
        ("Sample AB.", ["Sample, AB"]),
        ("García Sample, Ana María", ["García Sample, Ana María"]),
        ("Parks and Rivers Board", ["Parks and Rivers Board"]),
        ("Food, Water and Energy", ["Food, Water and Energy"]),
    ],
)
def test_a_list_of_authors_is_divided_only_where_it_is_plainly_one(cell, authors):
    assert names(one(f'Title,Authors\nA,"{cell}"\n')) == authors


def test_a_family_name_with_a_particle_is_a_persons():
    assert one('Title,Authors\nA,"Van Bank, Ana"\n').creators[0].family == "Van Bank"


def test_web_of_sciences_tabbed_file_and_omekas_type_are_known():
    record = one("PT\tAU\tAF\tTI\tSO\tPY\nJ\tLee, B\tLee, Bo\tSoils\tEarth\t2001\n")
    assert (record.title, names(record), record.container) == ("Soils", ["Lee, Bo"], "Earth")
    assert one("Title,itemType\nA,Still Image\n").type == "graphic"


def test_a_merged_cell_holds_for_each_of_its_rows():
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["Title", "A", "B"])
        sheet.write(0, 1, "Author")
        sheet.merge_range(1, 1, 2, 1, "Lee, Bo")
    assert list(map(names, records(content.getvalue()))) == [["Lee, Bo"]] * 2


def test_zoteros_ris():
    (entry,) = entries(
        "TY  - BOOK\nTI  - A\nA2  - Series, Sam\nA3  - Lee, Bo\nY2  - 2021/04/12/14:33:21\n"
        "SN  - 978-3-16-148410-0 3-16-148410-X\nN1  - <p>Salt &amp; <b>soil</b></p>\nER  -\n"
    )
    record = entry.record
    assert [(each.family, each.role) for each in record.contributors] == [
        ("Series", ""),
        ("Lee", "editor"),
    ]
    assert [each.scheme for each in record.identifiers] == ["isbn", "isbn"]
    assert (str(record.events[0].date), str(record.notes[0]), entry.warnings) == (
        "2021-04-12",
        "Salt & soil",
        (),
    )


def test_mendeleys_and_web_of_sciences_bibtex():
    record = one(
        r"@article{a, title={{\textless}i{\textgreater}E. coli{\textless}/i{\textgreater}},"
        " url={http://a.example/ http://b.example/}, Keywords={{a; b}}, Unique-ID={1},"
        " author={Sample, A.B., Lee, K., Wu, X.}}"
    )
    assert (record.title, names(record)) == ("E. coli", ["Sample, A.B.", "Lee, K.", "Wu, X."])
    assert ([i.scheme for i in record.identifiers], len(record.subjects)) == (["url", "url"], 2)


@pytest.mark.parametrize("content", [marc(status="d"), marc(subfields("942", n="1"))])
def test_a_marc_record_that_is_deleted_or_hidden_is_closed(content):
    assert entries(content)[0].restriction == CLOSED


@pytest.mark.parametrize(
    ("note", "restriction"),
    [
        ({"_7": "1"}, CLOSED),
        ({"z": "Access restricted to staff"}, CLOSED),
        ({"z": "Full text"}, UNRESTRICTED),
    ],
)
def test_a_marc_link_keeps_its_own_restriction(note, restriction):
    (entry,) = entries(marc(subfields("856", u="https://a.example/a.pdf", **note)))
    assert entry.attachments[0].restriction == restriction


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (
            "<xml><records><record><ref-type>17</ref-type><titles><title>A</title></titles></record></records></xml>",
            "EndNote XML",
        ),
        (
            '<rdf:RDF xmlns:z="http://www.zotero.org/namespaces/export#"><a><dc:title>A</dc:title></a></rdf:RDF>',
            "Zotero RDF",
        ),
    ],
)
def test_a_format_that_only_looks_like_dublin_core_is_named(content, name):
    with pytest.raises(UnreadableFile, match=name):
        items(content)


def test_what_may_surprise_is_said():
    assert "not CSL-JSON" in outcomes('{"doi": "10.5555/a", "titles": [{"title": "A"}]}')[0][1]
    assert "one page of a longer list" in items(page("a", token="t"))[-1].message
    assert len(items(page("a"))) == 1
    assert "no column 'nope'" in items("Title\nA\n", columns={"Nope": Field.NOTE})[-1].message
    assert (
        one(dublin_core("A", type="info:eu-repo/semantics/masterThesis")).genre == "Master thesis"
    )


@pytest.mark.parametrize(
    ("shown", "given", "is_meant"),
    [
        ("2020-05-03", "5 March 2020", True),
        ("2020-05-03", "3 May 2020", False),
        ("1.1", "1.10", True),
        ("1.10", "1.1", False),
        ("Łukasz 中文", "?ukasz ??", False),
    ],
)
def test_an_edit_is_told_from_a_spreadsheets_rewriting(shown, given, is_meant):
    assert is_edit(shown, given) == is_meant


def test_an_edited_cell_that_has_lost_its_letters_is_refused():
    with pytest.raises(ValueError, match="Save the file as UTF-8"):
        edited(Record(titles=(Text("Łódź"),)), {"Title": "?ód? revisited"})


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ('source="a[b and nofn(.)]" target="a"', "no function 'nofn'"),
        ('text="a" target="@xmlns"', "namespaces are declared"),
    ],
)
def test_a_mapping_rule_that_would_fail_later_is_refused_now(rule, cause):
    with pytest.raises(ValueError, match=cause):
        parse_table(f"<mapping><map {rule}/></mapping>", {"": "urn:x"})


def test_a_rule_that_fails_on_a_rare_record_spoils_only_itself():
    rules = '<map source="a[count(1)]" target="x"/><map source="a" target="y"/>'
    made = parse_table(f"<mapping>{rules}</mapping>", None).apply(
        parse("<r><a>1</a></r>"), parse("<t/>")
    )
    assert [each.tag for each in made] == ["y"]


def test_a_marc_field_that_a_table_maps_is_not_called_unused():
    table = """<mapping><map source="datafield[@tag='942']/subfield" target="subject"/></mapping>"""
    readers = formats_with((), (Link("marc21", "dc", table),)).readers
    record = one(marc(subfields("942", c="BK") + subfields("999", c="1")), xml_readers=readers)
    assert (record.subjects[0].value, [each.name for each in record.extras]) == (
        "BK",
        ["marc21:999"],
    )


@pytest.mark.parametrize(
    ("given", "read"),
    [
        ('<p class="a">Salt &amp; <em>soil</em></p><p>If a < b</p>', "Salt & soil\nIf a < b"),
        ("&lt;p&gt;Salt&amp;nbsp;&amp;amp; soil&lt;/p&gt;", "Salt & soil"),
        ("One<br/>Two", "One\nTwo"),
        (
            "The <p> and </p> tags, and <script>a</script>",
            "The <p> and </p> tags, and <script>a</script>",
        ),
    ],
)
def test_an_abstract_that_is_html_becomes_its_text(given, read):
    assert str(one(dublin_core("A", description=given)).abstracts[0]) == read
