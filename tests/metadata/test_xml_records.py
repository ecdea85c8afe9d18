import base64
import gzip

import pytest

from apps.metadata import decoding, packing
from apps.metadata.reading import Gone, UnreadableFile
from apps.metadata.record import Name, Text
from tests.metadata.files import entries, items, one, outcomes, records


def dc(title):
    return f'<oai_dc:dc xmlns:dc="urn:dc"><dc:title>{title}</dc:title></oai_dc:dc>'


def reply(*contents):
    wrapped = (
        f"<record><header><identifier>oai:x:{n}</identifier></header>\n"
        f"<metadata>{each}</metadata></record>\n"
        for n, each in enumerate(contents)
    )
    return f"<OAI-PMH><ListRecords>\n{''.join(wrapped)}</ListRecords></OAI-PMH>"


MARC = '<record><leader/><datafield tag="245"><subfield code="a">M</subfield></datafield></record>'
MODS = "<mods><titleInfo><nonSort>The</nonSort><title>end</title></titleInfo></mods>"


@pytest.mark.parametrize("chunk", [7, 64, 256 * 1024])
def test_records_are_found_in_a_reply_wherever_the_chunks_end(chunk, monkeypatch):
    monkeypatch.setattr(decoding, "CHUNK_BYTES", chunk)
    found = entries(reply(dc("<![CDATA[</record>]]>"), f"<!-- <record> -->{MARC}", MODS))
    assert [each.record.title for each in found] == ["</record>", "M", "The end"]
    assert [(each.source_id, each.position.line) for each in found][2] == ("oai:x:2", 6)


@pytest.mark.parametrize(
    ("broken", "cause"),
    [
        (dc("<b>B"), "not well-formed XML, at line 5"),
        ("<other><name>B</name></other>", "cannot be read: <other>"),
        (dc("<a>" * 300 + "</a>" * 300), "depth"),
    ],
)
def test_a_broken_record_is_reported_and_its_neighbours_are_read(broken, cause):
    first, (position, reason), last = outcomes(reply(dc("A"), broken, dc("C")))
    assert (first, position, last) == ("A", 2, "C")
    assert cause in reason


def test_a_record_without_its_end_spoils_no_other():
    assert outcomes(f"<all>{dc('A').removesuffix('</oai_dc:dc>')}{dc('B')}</all>")[1] == "B"


def test_stray_bytes_and_entities_are_mended_and_reported():
    content = (
        reply(dc("Zürich caf\0 &nbsp;R&D\x0b&#3;!"), dc("Łódź")).encode().replace(b"\0", b"\xe9")
    )
    first, second = entries(content)
    assert (first.record.title, len(first.warnings)) == ("Zürich café R&D !", 2)
    assert (second.record.title, second.warnings) == ("Łódź", ())


@pytest.mark.parametrize(
    ("declared", "actual"),
    [
        ("ISO-8859-2", "iso8859-2"),
        ("ISO-8859-1", "utf-8"),
        ("UTF-8", "utf-16"),
        ("UTF-16", "utf-8"),
    ],
)
def test_the_declared_encoding_is_believed_only_if_it_can_be_true(declared, actual):
    content = f'<?xml version="1.0" encoding="{declared}"?>{dc("Łódź")}'
    assert one(content.encode(actual)).title == "Łódź"


def test_entities_are_expanded_within_bounds_and_never_fetched(tmp_path):
    (tmp_path / "secret").write_text("hidden")
    doubling = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    doctype = f'<!DOCTYPE a [<!ENTITY e0 "ha">{doubling}<!ENTITY f SYSTEM "{tmp_path}/secret">]>'
    small, large, outside = outcomes(f"{doctype}<a>{dc('&e0;')}{dc('&e12;')}{dc('&f;')}</a>")
    assert (small, large[0], outside[0]) == ("ha", 2, 3)
    assert "hidden" not in outside[1]


def test_a_deleted_record_and_an_error_are_told_apart_from_records():
    gone = '<record><header status="deleted"><identifier>a</identifier></header></record>'
    assert isinstance(items(f"<OAI-PMH>{gone}</OAI-PMH>")[0], Gone)
    with pytest.raises(UnreadableFile, match="badVerb: No"):
        items('<OAI-PMH><error code="badVerb">No</error></OAI-PMH>')


def test_dublin_core_is_found_under_any_root():
    (record,) = records(
        '<rdf:RDF><rdf:Description><dcterms:title xml:lang="fre">Été</dcterms:title>'
        "<dc:creator>Sample, Ana</dc:creator></rdf:Description></rdf:RDF>"
    )
    assert (record.titles, record.creators) == ((Text("Été", "fr"),), (Name("Sample", "Ana"),))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (reply(dc("A"))[:-12], "cut short"),
        ("<html><title>A</title></html>", "web page"),
        ("<a><b/></a>", "<a> holds no records"),
        (b"%PDF-1.4", "a PDF"),
        ("Dear librarian\n", "is not CSL-JSON, BibTeX"),
        (f"<a>{dc('x' * 18_000_000)}</a>", "within 16 MB"),
        (gzip.compress(reply(dc("A")).encode())[:-9], "gzip"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_cannot_be_read_is_refused_with_the_cause(content, cause):
    with pytest.raises(UnreadableFile, match=cause):
        items(content)


def test_a_gzip_file_that_grows_beyond_reason_is_stopped(monkeypatch):
    monkeypatch.setattr(packing, "ALWAYS_ALLOWED", 1_000_000)
    with pytest.raises(UnreadableFile, match="200 times"):
        items(gzip.compress(f"<a>{dc('A')}{'<b/>' * 3_000_000}</a>".encode()))


def test_an_eprint_brings_its_embedded_files_whatever_their_size(monkeypatch):
    monkeypatch.setattr(decoding, "CHUNK_BYTES", 100_001)
    content = bytes(range(256)) * 70_000
    (entry,) = entries(
        "<eprints><eprint><title>A</title><eprint_status>inbox</eprint_status><documents><document>"
        "<security>staffonly</security><date_embargo>2999-01-02</date_embargo><files><file>"
        f"<filename>a.bin</filename><data encoding='base64'>{base64.encodebytes(content).decode()}"
        "</data></file></files></document></documents></eprint></eprints>"
    )
    (file,) = entry.attachments
    file.content.seek(0)
    assert file.content.read() == content
    assert (str(file.restriction.until), entry.restriction.audience.name) == ("2999-01-02", "STAFF")
