import gzip
import io
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from apps.metadata import decoding, json_stream
from apps.metadata.formats import csl
from apps.metadata.reading import BadEntry, Entry, UnreadableFile
from tests.support.samples import csl_lines, numbered_items
from tests.support.shared import shared_file

ITEMS = [
    {"id": "a", "title": "Cafés of Zürich", "author": [{"family": "Müller", "given": "Zoë"}]},
    {"id": "b", "title": 'Braces } and ] "quotes"', "issued": {"date-parts": [[1923, 7]]}},
    {"id": "c", "title": "Maps: old; new"},
]
TITLES = [item["title"] for item in ITEMS]
ARRAY = json.dumps(ITEMS, ensure_ascii=False, indent=2)


def entries(content, encoding=""):
    return csl.read(io.BufferedReader(io.BytesIO(content)), encoding)


def outcome(content, encoding=""):
    return [e.record.title if isinstance(e, Entry) else None for e in entries(content, encoding)]


@pytest.mark.parametrize(
    "content",
    [
        ARRAY.encode(),
        json.dumps(ITEMS).encode(),
        csl_lines(ITEMS),
        csl_lines(ITEMS).replace(b"\n", b"\r\n\r\n"),
        gzip.compress(csl_lines(ITEMS)),
        gzip.compress(csl_lines(ITEMS[:1])) + gzip.compress(csl_lines(ITEMS[1:])),
        *(ARRAY.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        json.dumps({"items": ITEMS}).encode(),
        json.dumps({item["id"]: item for item in ITEMS}).encode(),
    ],
    ids=lambda content: str(len(content)),
)
def test_every_way_of_saving_a_file_gives_the_same_records(content):
    clean = [entry.record for entry in entries(ARRAY.encode())]
    assert [record.title for record in clean] == TITLES
    assert [entry.record for entry in entries(content)] == clean


def test_a_guessed_code_page_is_reported_and_can_be_named_instead():
    (guessed,) = entries('{"title": "Łódź"}'.encode("cp1250"))
    assert "Windows-1252" in guessed.warnings[0]
    content = '{"title": "Война"}'.encode("cp1251")
    (refused,) = entries(content)
    assert "--encoding" in refused.reason
    (named,) = entries(content, "cp1251")
    assert (named.record.title, named.warnings) == ("Война", ())
    assert named.source.content == content
    assert named.source.content_type.endswith("charset=cp1251")


def test_a_stray_byte_in_utf8_fails_its_record_alone():
    content = csl_lines(ITEMS).replace(b"Caf", b"\xe9Caf")
    first, *rest = entries(content)
    assert "E9" in first.reason
    assert [entry.record.title for entry in rest] == TITLES[1:]


@pytest.mark.parametrize("layout", [csl_lines(ITEMS).decode(), ARRAY])
@pytest.mark.parametrize(
    ("whole", "broken"),
    [('"b",', '"b"'), ('"b",', '"b,'), ('"issued": {', '"issued": {{'), ('"b"', "b")],
)
def test_one_broken_record_among_three_is_reported_by_position(layout, whole, broken):
    first, second, third = entries(layout.replace(whole, broken).encode())
    assert [first.record.title, third.record.title] == [TITLES[0], TITLES[2]]
    assert isinstance(second, BadEntry)
    assert (second.position.number, third.position.number) == (2, 3)
    assert "not valid JSON" in second.reason
    assert second.position.line == (12 if layout is ARRAY else 2)


def test_a_broken_record_in_an_array_on_one_line_spares_the_next():
    content = json.dumps(ITEMS).replace('"b",', '"b"').encode()
    assert outcome(content) == [TITLES[0], None, TITLES[2]]


@pytest.mark.parametrize(
    ("separator", "whole", "broken"),
    [
        (", ", 'report 1"', 'report "1"'),
        (",\n", 'report 1"}', 'report 1"'),
        (",\n", 'report 0"}', 'report 0"'),
    ],
)
def test_a_broken_record_never_takes_the_rest_of_a_long_array_with_it(separator, whole, broken):
    content = f"[{separator.join(map(json.dumps, numbered_items(5000)))}]".replace(whole, broken)
    found = outcome(content.encode())
    assert (len(found), found.count(None)) == (5000, 1)


def test_records_that_cannot_be_told_from_a_broken_one_are_counted():
    content = b'[{"a": "x", "title": "b"c"}, {"title": "d"}, {"title": "e"}]'
    assert "about 2 more were not read" in next(entries(content)).reason


def test_a_line_that_is_cut_short_does_not_swallow_the_next():
    assert outcome(b'{"title": "x", "author": [\n{"title": "y"}\n') == [None, "y"]


def test_what_is_no_record_is_reported_for_what_it_is():
    found = list(entries(b'[{"id": "x"}, 7, null, {"title": " "}, {"title": "ok"}]'))
    assert [entry.reason for entry in found[:4]] == [
        "It has no title.",
        "It is not a JSON object.",
        "It is not a JSON object.",
        "It has no title.",
    ]
    assert (found[0].source_id, found[4].record.title) == ("x", "ok")


def test_absurd_nesting_fails_one_record():
    deep = b'{"title": "x", "custom": ' + b"[" * 100_000 + b"]" * 100_000 + b"}\n"
    assert outcome(deep + b'{"title": "y"}') == [None, "y"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "empty"), (b"@book{a,\n title = {x}}", "not CSL-JSON"), (b"%PDF-1.4", "not CSL-JSON")],
)
def test_another_kind_of_file_is_refused_at_once(content, cause):
    with pytest.raises(UnreadableFile, match=cause):
        outcome(content)


@pytest.mark.parametrize("count", [20, 5000])
def test_a_gzip_file_cut_short_gives_what_it_holds_and_says_so(count):
    packed = gzip.compress(csl_lines(numbered_items(count)))
    found = []
    with pytest.raises(UnreadableFile, match="cut short"):
        found.extend(entries(packed[: len(packed) * 9 // 10]))
    assert count / 2 < len(found) < count
    assert all(isinstance(entry, Entry) for entry in found)


def test_an_array_cut_between_records_is_never_taken_for_whole():
    with pytest.raises(UnreadableFile, match="closing"):
        outcome(b'[{"title": "x"},')


def test_a_record_without_end_is_refused_at_the_limit(monkeypatch):
    monkeypatch.setattr(json_stream, "MAX_RECORD_SIZE", 100_000)
    with pytest.raises(UnreadableFile, match="line 2 does not end"):
        outcome(b'{"title": "x"}\n{"title": "' + b"a" * 2_000_000)


def test_a_file_is_read_as_it_is_needed():
    file = io.BytesIO(csl_lines(numbered_items(50_000)))
    reader = csl.read(io.BufferedReader(file))
    next(reader)
    assert file.tell() < 3 * decoding.CHUNK_BYTES < len(file.getvalue())


def test_each_record_keeps_the_bytes_it_came_as():
    first, second = b'{ "title" :"\\u00e9" , "x": 1.50}', '{"title":"é"}'.encode()
    found = entries(b"[" + first + b",\n" + second + b"]")
    assert [entry.source.content for entry in found] == [first, second]


json_values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.text(max_size=8),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=8,
)


@given(st.lists(json_values, max_size=5), st.integers(1, 9), st.sampled_from([None, 1]))
def test_values_are_the_same_wherever_the_chunks_are_cut(values, size, indent):
    text = json.dumps(values, indent=indent)
    chunks = [text[start : start + size] for start in range(0, len(text), size)]
    assert [value.data for value in json_stream.JsonStream(chunks)] == values


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("manubot-arxiv", 1),
        ("manubot-crossref-raw", 1),
        ("zotero-bbt-dates", 15),
        ("zotero-bbt-seasons", 6),
        ("datacite-single", 1),
        ("doi-org-angewandte", 1),
        ("doi-org-lics", 1),
        ("citeproc-server-sample", 21),
    ],
)
def test_real_files_are_read_whole(name, count):
    found = list(entries(shared_file(f"formats/csl-json/{name}.json").read_bytes()))
    assert len(found) == count
    assert {entry.reason for entry in found if isinstance(entry, BadEntry)} <= {"It has no title."}
