import functools

import av
import pytest

from apps.libmgt import actions as libmgt
from apps.multimedia.processing import process_due
from apps.registry.actors import SYSTEM
from apps.repository import actions
from apps.repository.access import CLOSED, OPEN
from apps.repository.drafts import Terms
from tests.support.olp import valid
from tests.support.pages import follow, page_of, submit, text_of
from tests.support.recordings import SRT, VTT, opened, panning, recording
from tests.support.shelves import actor, authority, body, draft, publish, work

PAGE, PLAY = "/documents/sample/talk/", "/play/sample/talk/"
SMIL = b"""<smil><body><par><video src="talk.mp4"/>
  <seq><img src="1.png" dur="2s" alt="Title"/><text src="2.txt" dur="2s"/><img src="https://example.org/3.png"/></seq>
</par></body></smil>"""


@functools.cache
def film():
    return recording(panning(4, cuts=(2,)))


def published(**files):
    document = publish(name="talk", files={"talk.mp4": film(), "talk.en.vtt": VTT} | files)
    process_due()
    work()
    return document


@pytest.fixture
def talk(db):
    return published(
        **{"talk_fr.srt": SRT, "chapters.vtt": b"WEBVTT\n\n00:02.000 --> 00:04.000\nLanding\n"}
    )


def player(response):
    return page_of(response).get_element_by_id("player")


def change_terms(document, **terms):
    for view in document.current.views.filter(parent=None):
        actions.change_terms(SYSTEM, document, view, Terms(**{"access": OPEN} | terms))
    work()


def test_the_page_plays_with_captions_chapters_a_mosaic_and_ranges(client, talk):
    shown = player(client.get(PAGE, {"t": "1,2.5", "quality": "low"}))
    assert shown.xpath(".//video/@src") == [f"{PLAY}talk.mp4.low.mp4?version=1#t=1,2.5"]
    assert [(e.get("srclang"), e.get("label")) for e in shown.iter("track")] == [
        ("en", "English"),
        ("fr", "French"),
    ]
    french = client.get(shown.xpath(".//track/@src")[1])
    assert (
        french.text == "WEBVTT\n\n00:00:01.200 --> 00:00:02.000\nUn héron se pose &amp; attend.\n"
    )
    assert shown.xpath(".//ol[@class='mosaic']//@href") == [
        f"{PAGE}?in=body&t={t}#player" for t in (0, 2)
    ]
    assert "0:02 Landing" in shown.text_content()
    for url in shown.xpath(".//@src"):
        assert client.get(url, headers={"Range": "bytes=0-9"}).status_code in (
            (200,) if ".vtt" in url or ".srt" in url else (206,)
        )
    assert body(client.get(f"{PAGE}talk.mp4")) == film()


def test_a_captions_word_leads_to_its_moment(client, talk):
    results = client.get("/search?q=lands heron")
    assert "At 0:02 A heron lands." in text_of(results)
    assert (
        player(follow(client, results, "A sample report"))
        .xpath(".//video/@src")[0]
        .endswith("#t=2.01")
    )


def test_an_interval_is_downloaded_or_refused_with_the_cause(client, talk):
    response = client.get("/clips/sample/talk", {"from": "0:01", "to": "3"})
    assert response["Content-Disposition"] == 'attachment; filename="talk-1-3.mp4"'
    assert opened(body(response)).duration / av.time_base == pytest.approx(2, abs=0.3)
    for query, cause in (
        ("from=9", "ends at 0:04"),
        ("from=3&to=1", "ends after it begins"),
        ("t=x", "such as 1:15"),
    ):
        assert cause in text_of(client.get(f"/clips/sample/talk?{query}", follow=True))


def test_the_views_flags_and_readers_bind_all_that_is_made_of_it(client, talk):
    copies = [f"talk.mp4.{each}" for each in ("high.mp4", "poster.jpg", "keyframe-1.jpg")]

    def statuses():
        urls = [PLAY + each for each in copies] + [
            f"{PLAY}talk.mp4",
            PAGE + copies[0],
            "/clips/sample/talk?t=1,2",
        ]
        return [client.get(each).status_code for each in urls]

    assert statuses() == [200, 200, 200, 404, 200, 200]
    change_terms(talk, downloading=False)
    assert statuses() == [200, 200, 200, 404, 403, 403]
    change_terms(talk, transcoding=False)
    assert statuses() == [404, 404, 404, 200, 404, 403]
    change_terms(talk, transcoding=False, downloading=False)
    assert "cannot be played" in text_of(client.get(PAGE))
    change_terms(talk, access=CLOSED)
    assert statuses() == [404] * 6
    assert client.get("/api/v1/search?q=heron").json()["count"] == 0


def test_a_talk_is_shown_in_step_with_its_own_slides_only(client, db):
    published(**{"talk.smil": SMIL, "1.png": b"png", "2.txt": b"<b>Thanks</b>", "3.png": b"other"})
    slides = player(client.get(PAGE)).xpath(".//ol[@class='slides']/li")
    assert [(e.get("data-from"), e.get("data-to")) for e in slides] == [("0", "2"), ("2", "4")]
    assert body(client.get(slides[0][0].get("src"))) == b"png"
    assert slides[1][0].text == "<b>Thanks</b>"
    assert body(client.get(f"{PAGE}talk.smil")) == SMIL


def test_each_of_several_recordings_has_its_own_captions(client, db):
    published(**{"song.mp3": recording(codec="", kind="mp3", sound="libmp3lame"), "song.srt": SRT})
    song = player(follow(client, client.get("/search?q=attend"), "A sample report"))
    assert [each.partition("?")[0] for each in song.xpath(".//video//@src")] == [
        f"{PLAY}song.mp3.high.m4a",
        f"{PLAY}song.srt",
    ]


def test_a_librarian_sees_progress_and_faults_before_approving(desk):
    files = {
        "talk.mp4": film(),
        "bad.mov": b"Not a film",
        "empty.vtt": b"WEBVTT",
        "talk.smil": SMIL,
    }
    deposit = libmgt.submit(actor("ana", "submitter"), authority(), draft(files=files))
    url = f"/admin/libmgt/request/{deposit.pk}/change/"
    assert page_of(desk.get(url)).xpath("//*[@data-at-work]")
    process_due()
    for said in (
        "Done 0:04 · 160×120 · h264 aac",
        "Failed It is cut short",
        "'empty.vtt' has no captions",
        "not in this deposit: 1.png",
    ):
        assert said in text_of(desk.get(url))
    assert opened(body(desk.get(f"/deposits/{deposit.pk}/files/0/play"))).streams.video
    recordings = follow(desk, desk.get("/admin/"), "1 recordings not ready")
    assert "Waiting" in text_of(submit(desk, recordings, "Try again"))


def test_segments_start_from_the_scenes_and_are_found_on_their_own(desk):
    document = published()
    form = follow(desk, desk.get(PAGE), "Mark segments")
    assert page_of(form).xpath("//input[contains(@name, '-start')]/@value") == ["0:00", "0:02"]
    assert "ends after it begins" in text_of(submit(desk, form, form__1__end="1"))
    described = {
        "form__1__title": "Landing",
        "form__1__abstract": "A bittern too.",
        "form__1__subjects": "waders",
    }
    saved = submit(desk, form, **described)
    assert "Someone else changed" in text_of(submit(desk, form))
    work()
    for word in ("bittern", "waders"):
        assert (
            player(follow(desk, desk.get(f"/search?q={word}"), "A sample report"))
            .xpath(".//video/@src")[0]
            .endswith("#t=2")
        )
    structure = valid(desk.get("/OLP/Repository/1.0/Structure/sample/talk"))
    assert structure.xpath("//view[@begin]/@display") == ["Scene 1", "Landing"]
    submit(desk, saved, form__0__DELETE="on")
    change = libmgt.begin_change(SYSTEM, document.__class__.objects.get(), "version")
    assert [(e.display, e.starts_at) for e in change.draft.views[0].parts] == [("Landing", 2)]
    actions.add_version(SYSTEM, document, change.draft)
    assert "0:02 Landing A bittern too." in text_of(desk.get(PAGE)).replace("LandingA", "Landing A")


def test_an_annotation_points_at_an_interval(desk, talk):
    assert "such as 1:15" in text_of(
        submit(desk, desk.get(PAGE), "Post", text="Look", start="soon")
    )
    landing = submit(desk, desk.get(PAGE), "Post", text="Look", start="0:01", end="2.5")
    assert (
        player(follow(desk, landing, "▶ 0:01–0:02")).xpath(".//video/@src")[0].endswith("#t=1,2.5")
    )
    (exported,) = desk.get("/annotations/?export=1").json()["first"]["items"]
    assert exported["target"]["selector"]["value"] == "t=1,2.5"


def test_a_link_past_the_end_says_so(client, talk):
    assert "The recording ends at 0:04" in text_of(client.get(f"{PAGE}?from=1:30"))


def test_key_frames_are_chosen_by_what_is_said_and_ordered_by_likeness(client, talk):
    for wish, times in {
        "": ["0:00", "0:02"],
        "searchList=herons,landing&typeOfSort=time": ["0:02"],
        "searchList=evening": ["0:00"],
        "searchList=evening,lands": [],
        "anchorFrameID=2": ["0:02", "0:00"],
    }.items():
        page = client.get(f"/OLP/UI/1.0/generateKeyFrameMosaic/sample/talk?{wish}", follow=True)
        assert player(page).xpath(".//ol[@class='mosaic']//a/text()") == times, wish


def test_key_frames_are_sorted_by_their_chapters_titles(client, db):
    chapters = b"WEBVTT\n\n00:00.000 --> 00:02.000\nWaiting\n\n00:02.000 --> 00:04.000\nLanding\n"
    published(**{"chapters.vtt": chapters})
    page = client.get(
        "/OLP/UI/1.0/generateKeyFrameMosaic/sample/talk?typeOfSort=subject", follow=True
    )
    assert player(page).xpath(".//ol[@class='mosaic']//bdi/text()") == ["Landing", "Waiting"]


def test_the_interface_verbs_play_and_cut_an_interval(client, talk):
    asked = f"MMLink=http://testserver{PAGE}talk.mp4?Start=000001?End=000003"
    page = client.get(f"/OLP/UI/1.1/displayMMDocument?{asked}", follow=True)
    assert player(page).xpath(".//video/@src")[0].endswith("#t=1,3")
    clip = client.get(f"/OLP/UI/1.0/downloadMMDocument?{asked}", follow=True)
    assert opened(body(clip)).duration / av.time_base == pytest.approx(2, abs=0.3)
    form = client.get("/OLP/UI/1.0/generateTimeIntervalForm/sample/talk", follow=True)
    assert player(form).xpath(".//details[@open]//input[@name='to']")
