import http.server
import io
import threading

import av
import numpy as np
import pytest
from django.utils import timezone
from msgspec import structs

from apps.multimedia import processing, running
from apps.multimedia.models import Recording
from apps.multimedia.tool.clipping import clip
from apps.multimedia.tool.opening import Unusable
from apps.multimedia.tool.opening import opened as safely_opened
from apps.multimedia.tool.transcoding import transcode
from apps.registry.actors import SYSTEM
from apps.repository import actions
from apps.repository.access import OPEN
from apps.repository.conversion.limits import ToolFailed
from apps.repository.drafts import Terms, view_of_file
from apps.repository.models import Conversion, StoredFile
from opendlib.celery import app
from tests.support.recordings import opened, panning, recording, scene
from tests.support.shared import shared_file
from tests.support.shelves import publish, upload


@pytest.fixture
def convert(tmp_path):
    def convert(content):
        with safely_opened(io.BytesIO(content)) as container:
            facts = transcode(container, tmp_path, lambda share: None)
        return facts, {name: (tmp_path / f"{name}.mp4").read_bytes() for name in ("high", "low")}

    return convert


def first_picture(content):
    return next(opened(content).decode(video=0)).to_ndarray(format="rgb24").astype(int)


@pytest.mark.parametrize(
    ("size", "high", "low"),
    [
        ((1280, 720), (1280, 720), (640, 360)),
        ((161, 121), (160, 120), (160, 120)),
        ((480, 854), (480, 854), (358, 640)),
    ],
)
def test_copies_are_h264_and_aac_at_two_rates_and_never_larger(convert, size, high, low):
    facts, copies = convert(recording(panning(1, size=size), kind="matroska", sound="flac"))
    for name, wanted in (("high", high), ("low", low)):
        video, audio = opened(copies[name]).streams
        assert (video.name, video.pix_fmt, audio.name, (video.width, video.height)) == (
            "h264",
            "yuv420p",
            "aac",
            wanted,
        )
        assert copies[name].index(b"moov") < copies[name].index(b"mdat")
    assert facts.variants[0].bit_rate > facts.variants[1].bit_rate
    assert (facts.seconds, facts.warning) == (pytest.approx(1, abs=0.05), "")


@pytest.mark.parametrize("turn", [90, -90, 180])
def test_a_phones_clip_is_turned_upright(convert, turn):
    facts, copies = convert(recording(seconds=0.5, turn=turn))
    upright = np.rot90(scene(0, (160, 120)), turn // 90)
    assert (facts.height, facts.width) == upright.shape[:2]
    assert np.abs(first_picture(copies["high"]) - upright).mean() < 8


@pytest.mark.parametrize(
    ("options", "kinds"),
    [
        ({"sound": ""}, ["video"]),
        ({"codec": "", "kind": "mp3", "sound": "libmp3lame"}, ["audio"]),
        ({"kind": "mpegts", "codec": "mpeg2video", "rate": 25, "sound": "mp2"}, ["video", "audio"]),
    ],
)
def test_silent_video_sound_alone_and_a_broadcast_keep_their_length(convert, options, kinds):
    facts, copies = convert(recording(seconds=2, **options))
    assert [each.type for each in opened(copies["low"]).streams] == kinds
    assert opened(copies["low"]).duration / av.time_base == pytest.approx(2, abs=0.15)
    assert facts.warning == ""


@pytest.mark.parametrize("name", ["mdn-video.mp4", "mdn-video.webm"])
def test_a_real_clip(convert, name):
    facts, _ = convert(shared_file(f"video/{name}").read_bytes())
    assert (facts.seconds, facts.warning) == (pytest.approx(7.8, abs=0.1), "")


def test_known_cuts_are_found_and_neither_a_pan_nor_a_flash_is_one(convert):
    pictures = list(panning(12, cuts=(2, 4.4, 9)))
    pictures[65] = np.full_like(pictures[65], 255)
    facts, _ = convert(recording(pictures))
    assert [each.seconds for each in facts.key_frames] == [0, 2, 4.4, 9]


def test_a_new_slide_is_a_cut_and_a_long_scene_still_has_frames(convert):
    slides = [np.full((120, 160, 3), 255, np.uint8) for _ in range(2)]
    for place, slide in enumerate(slides):
        slide[20 + 4 * place : 100 : 12, 20:140] = 0  # lines of text
    facts, _ = convert(recording([slides[0]] * 10 + [slides[1]] * 70, rate=2, sound=""))
    assert [(each.seconds, each.is_cut) for each in facts.key_frames] == [
        (0, True),
        (5, True),
        (35, False),
    ]


def test_a_file_that_is_cut_short_plays_as_far_as_it_goes_and_says_so(convert):
    whole = recording(seconds=6, kind="matroska")
    facts, _ = convert(whole[: len(whole) // 2])
    assert 1 < facts.seconds < 4
    assert "says 0:06" in facts.warning


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: recording()[:5000], "cut short"),
        (lambda: b"Not a film." * 100, "not video or audio"),
        (
            lambda: recording(kind="avi", codec="mpeg4", sound="").replace(b"FMP4", b"ZZZ9"),
            "picture is in a codec that is not known",
        ),
    ],
)
def test_what_cannot_be_played_is_refused_with_the_cause(convert, content, cause):
    with pytest.raises(Unusable, match=cause):
        convert(content())


@pytest.mark.parametrize(
    "script",
    [
        "ffconcat version 1.0\nfile '{}'\n",
        "#EXTM3U\n#EXT-X-TARGETDURATION:3\n#EXTINF:3,\n{}\n#EXT-X-ENDLIST\n",
    ],
)
def test_no_path_or_address_inside_a_file_is_opened(db, tmp_path, script):
    asked = []
    (other := tmp_path / "other.ts").write_bytes(recording(kind="mpegts"))

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever).start()
        try:
            for place in (other, f"http://127.0.0.1:{server.server_port}/other.ts"):
                with pytest.raises(ToolFailed, match="not video or audio"):
                    running.probed(upload("a.mp4", script.format(place).encode()).sha256)
        finally:
            server.shutdown()
    assert asked == []


def test_a_clip_begins_and_ends_where_it_is_asked_to(convert, tmp_path):
    _, copies = convert(recording(panning(8, cuts=(3,))))
    clip(opened(copies["high"]), 3.1, 5.1, str(tmp_path / "clip.mp4"))
    cut = (tmp_path / "clip.mp4").read_bytes()
    assert opened(cut).duration / av.time_base == pytest.approx(2, abs=0.3)
    assert np.abs(first_picture(cut) - np.roll(scene(1, (160, 120)), 31, axis=1)).mean() < 8


def test_a_view_that_forbids_copies_gets_none_until_it_allows_them_and_they_go_with_their_file(db):
    view = structs.replace(view_of_file(1, upload("a.mp4", recording()), OPEN), transcoding=False)
    document = publish(views=(view,))
    processing.process_due()
    assert (Recording.objects.get().facts.width, Conversion.objects.count()) == (160, 0)
    actions.change_terms(SYSTEM, document, document.current.views.get(), Terms(OPEN))
    processing.process_due()
    assert sorted(Conversion.objects.values_list("converter", flat=True)) == [
        "high",
        "keyframe",
        "low",
        "poster",
    ]
    actions.withdraw(SYSTEM, document, "Gone", nosave=True)
    assert not StoredFile.objects.exists()


def test_a_passing_fault_is_tried_again_and_a_lasting_one_is_not(db, monkeypatch):
    publish(files={"bad.mp4": b"Not a film.", "good.mp4": recording()})
    with monkeypatch.context() as full:
        full.setattr(processing, "keep_bytes", lambda file: open("/dev/full", "wb", 0).write(b"x"))  # noqa: PTH123, SIM115
        processing.process_due()
    assert list(Recording.objects.order_by("pk").values_list("state", "attempts")) == [
        ("failed", 1),
        ("waiting", 1),
    ]
    Recording.objects.filter(state="waiting").update(
        state="working", due_at=timezone.now()
    )  # as after a crash
    processing.process_due()
    assert list(Recording.objects.order_by("pk").values_list("state", flat=True)) == [
        "failed",
        "done",
    ]
    assert StoredFile.objects.filter(items__filename="bad.mp4").exists()


def test_media_has_a_queue_of_its_own(settings):
    def queue(task):
        return app.amqp.router.route({}, task)["queue"].name

    assert (
        queue("apps.multimedia.tasks.process_recordings"),
        queue("apps.index.tasks.update_index"),
    ) == ("media", settings.NODE)
