import pytest

from apps.core.errors import Invalid
from apps.metadata.captions import Cue, as_webvtt, count_unread, read_cues
from apps.metadata.decoding import decode_text
from apps.metadata.times import Interval, clock
from apps.multimedia.smil import timeline_of, unresolved
from tests.support.shared import shared_file
from tests.support.shelves import upload


@pytest.mark.parametrize(
    "text",
    [
        "WEBVTT\n\nNOTE a remark\n\nid\n00:01.500 --> 00:02.000 align:start\n"
        "<v Ana>1 &lt; 2 &amp;\n<b>so</b> on\n",
        "1\r00:00:01,500 --> 00:00:02,000\r{\\an8}1 < 2 &\r"
        "<font color='red'>so</font> on\r\r2\r00:00:99,0 --> x\rlost\r",
        "0:00:01.5-->0:00:02\n1 < 2 &\nso on",
    ],
)
def test_captions_are_read_as_text_and_written_back_as_such(text):
    assert (
        read_cues(text) == read_cues(as_webvtt(read_cues(text))) == [Cue(1.5, 2, "1 < 2 &\nso on")]
    )


@pytest.mark.parametrize("language", ["ar", "en", "it"])
def test_real_captions_lose_no_cue(language):
    text = shared_file(f"video/deadline_captions_{language}.vtt").read_text()
    assert len(read_cues(text)) == text.count("-->")


def test_intervals_are_read_as_people_write_them():
    assert [Interval.read(e) for e in ("75", "npt:1:15,1:02:03.5", ",9")] == [
        (75, None),
        (75, 3723.5),
        (0, 9),
    ]
    assert (clock(3723.5), clock(70.25, exactly=True), clock(70, exactly=True)) == (
        "1:02:03",
        "1:10.25",
        "1:10",
    )
    for wrong in ("x", "9,3", "1:75", "-1", "nan", "²"):
        with pytest.raises(ValueError, match=r"a time|an interval"):
            Interval.read(wrong)


def test_smil_becomes_a_timeline(db):
    smil = """<smil xmlns="http://www.w3.org/2001/SMIL20/Language"><body>
      <img src="title.png" dur="2s"/>
      <par><switch><video src="talk%201.mp4" clipBegin="npt=5s"/>
          <video src="other.mp4"/></switch>
        <seq><img src="slides/1.png" dur="1500ms"/>
          <a href="x"><img src="2.png" dur="0:10"/></a></seq>
        <text src="note.txt" begin="0.5min"/></par>
      <audio src="end.mp3" end="3"/></body></smil>"""
    found = timeline_of(upload("a.smil", smil.encode()), {"talk 1.mp4": 65}.get)
    assert [(e.filename, e.begin, e.end) for e in found] == [
        *[("title.png", 0, 2), ("talk 1.mp4", 2, 62), ("1.png", 2, 3.5), ("2.png", 3.5, 13.5)],
        *[("note.txt", 32, 62), ("end.mp3", 62, 65)],
    ]


def test_a_reference_resolves_only_within_the_deposit(db):
    outside = [
        "https://example.org/a.png",
        "/etc/a.png",
        "../a.png",
        "x/%2e%2e/../a.png",
        "file:a.png",
        "b.png",
    ]
    images = "".join(f'<img src="{each}"/>' for each in [*outside, "./a.png"])
    assert (
        unresolved(upload("a.smi", f"<smil><body>{images}</body></smil>".encode()), {"a.png"})
        == outside
    )
    with pytest.raises(Invalid, match="not well-formed"):
        timeline_of(upload("b.smi", b"<SAMI><p>"))


def test_an_odd_cue_keeps_its_text_and_one_that_is_lost_is_counted():
    text = "1\n0:01 -> 0:02\nA --> B\n2\n0:03 --> 0:04\nC\n\n3\n0:09 --> 0:05\nBackwards\n"
    for written in (text, text.replace("\n", "\r\r\n")):
        assert [each.text for each in read_cues(written)] == ["A --> B", "C"]
        assert count_unread(written) == 1


def test_one_stray_byte_does_not_spoil_the_other_letters():
    assert decode_text("héron élégant à côté".encode() + b"\xe9").startswith("héron élégant")
