"""Sources that are slow, broken or out of order."""

import datetime
import gzip
import threading

import pytest
from django.utils import timezone

from apps.harvest import fetching
from apps.harvest.datestamps import regular
from apps.harvest.feeds import lists
from apps.harvest.models import Item
from apps.repository.models import Document
from tests.harvest.archive import Answer, dublin_core, envelope, error, page, record
from tests.harvest.steps import add, counts, harvest, problems, titles

pytestmark = pytest.mark.django_db
NOON = "Sat, 01 Jun 2024 12:00:00 GMT"


def failure_of(archive, *script, **options):
    archive.script += script
    run = harvest(source := add(archive, **options))
    assert (run.state, source.checkpoint) == ("failed", None)
    return run.message


@pytest.mark.parametrize("status", [429, 503])
@pytest.mark.parametrize("wait", ["7", "Sat, 01 Jun 2024 12:00:07 GMT"])
def test_a_short_wait_is_slept(archive, sleeps, status, wait):
    archive.script += [Answer("Busy", status, {"Retry-After": wait, "Date": NOON}), page("a")]
    assert counts(harvest(add(archive))) == {"created": 1}
    assert sleeps == [7]


@pytest.mark.parametrize("wait", ["7200", "Sat, 01 Jun 2024 14:00:00 GMT"])
def test_a_long_wait_is_scheduled_and_the_list_goes_on_after_it(archive, sleeps, wait):
    archive.fill(4)
    archive.script += [None, Answer("Busy", 503, {"Retry-After": wait, "Date": NOON})]
    run = harvest(source := add(archive))
    assert (run.state, sleeps, source.failures) == ("postponed", [], 0)
    assert "asks us to wait until" in run.message
    assert round((source.next_run_at - timezone.now()) / datetime.timedelta(hours=1), 1) == 2
    assert counts(harvest(source)) == {"created": 2}


def test_retry_after_on_a_good_reply_delays_nothing(archive, sleeps):
    archive.script += [Answer(page("a", token="t"), 200, {"Retry-After": "60"}), page("b")]
    assert (counts(harvest(add(archive))), sleeps) == ({"created": 2}, [])


def test_server_errors_are_retried_with_the_same_token(archive, sleeps):
    archive.script += [page("a", token="t"), Answer("", 500), Answer("<html>", 502), page("b")]
    assert counts(harvest(add(archive))) == {"created": 2}
    assert [each.get("resumptionToken") for each in archive.lists] == [None, "t", "t", "t"]
    assert sleeps == [0.5, 1]


@pytest.mark.parametrize("answer", [Answer("", 500), Answer("", 503, {"Retry-After": "1"})])
def test_retries_end(archive, answer):
    assert "asked 5 times" in failure_of(archive, *[answer] * 9)
    assert len(archive.lists) == 5


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (Answer("<html>No</html>", 404), "HTTP 404 Not Found"),
        ("<!DOCTYPE html><html>Maintenance</html>", "is a web page"),
        ('{"records": []}', "not OAI-PMH: it starts with"),
        ('<ListRecords xmlns="http://www.openarchives.org/OAI/1.1/OAI_ListRecords"/>', "PMH 1"),
        (envelope("<ListIdentifiers><header/></ListIdentifiers>"), "with ListIdentifiers"),
        (error("cannotDisseminateFormat"), "It offers: oai_dc, mods."),
        (Answer(error("badArgument"), 422), "the error badArgument: Sample reason."),
        (page("a").replace("<metadata>", "<metadata><![CDATA["), "cut short"),
        (page("a", token="t").replace(">t<", "><t<"), "<resumptionToken> is not well-formed"),
    ],
)
def test_a_reply_that_cannot_be_used_fails_with_its_cause(archive, answer, cause):
    assert cause in failure_of(archive, answer)


def test_a_source_that_is_down_fails(archive):
    archive.close()
    assert "cannot be reached" in failure_of(archive)


def test_a_redirect_is_followed(archive):
    moved = "/new?verb=ListRecords&metadataPrefix=oai_dc"
    archive.script += [Answer("", 302, {"Location": moved}), page("a")]
    assert counts(harvest(add(archive))) == {"created": 1}


def test_redirects_end(archive):
    circle = Answer("", 301, {"Location": "/oai?verb=ListRecords"})
    assert "more than 5 times" in failure_of(archive, *[circle] * 20)
    assert len(archive.lists) == 6


def test_a_redirect_to_another_host_is_named_and_not_followed(archive, new_archive):
    other = new_archive()
    url = other.url.replace("127.0.0.1", "localhost")
    moved = Answer("", 302, {"Location": f"{url}?verb=ListRecords"})
    assert f"moved to another host: {url} " in failure_of(archive, moved)
    assert other.requests == []


def test_a_redirect_to_a_file_is_not_followed(archive, tmp_path):
    (file := tmp_path / "page.xml").write_text(page("a"))
    moved = Answer("", 302, {"Location": file.as_uri()})
    assert "other than a plain web address" in failure_of(archive, moved)


@pytest.mark.parametrize(
    "answer",
    [
        Answer(gzip.compress(page("Café").encode()), 200, {"Content-Encoding": "gzip"}),
        Answer(gzip.compress(page("Café").encode())),
        Answer(page("Café"), 200, {"Content-Encoding": "gzip"}),
        Answer(page("Café"), 200, {"Content-Type": "text/xml"}),
        Answer(page("Café"), 200, {"Content-Type": "text/html;charset=ISO-8859-1"}),
        Answer(page("Café").replace("UTF-8", "ISO-8859-1").encode("latin-1")),
        Answer(page("Café").replace("UTF-8", "UTF-16").encode("utf-16")),
        Answer("\ufeff\n<br /><b>Notice</b>: a script's warning\n" + page("Café") + "<!-- x -->"),
        Answer(page("Café").replace("</record>", "</record><!-- <error code='x'/> -->")),
    ],
)
def test_a_page_is_read_however_it_is_packed_or_labelled(archive, answer):
    archive.script.append(answer)
    assert (harvest(source := add(archive)).state, titles(), problems(source)) == (
        "done",
        ["Café"],
        {},
    )


def test_the_charset_of_the_header_counts_where_the_xml_names_none(archive):
    body = page("Река").partition("\n")[2].encode("cp1251")
    archive.script.append(Answer(body, 200, {"Content-Type": "text/xml; charset=windows-1251"}))
    harvest(add(archive))
    assert titles() == ["Река"]


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_reply_is_bounded_in_size(archive, monkeypatch, pack):
    monkeypatch.setattr(fetching, "MAX_BYTES", 2 * 1024**2)
    assert "larger than 2 MB" in failure_of(archive, pack(page("a").encode() + b" " * 4 * 1024**2))


@pytest.mark.parametrize("start", [b"", b"HTTP/1.1 200 OK\r\nX: ", b"HTTP/1.1 200 OK\r\n\r\n"])
def test_a_reply_is_bounded_in_time_even_if_it_trickles(archive, settings, start):
    def trickle(handler):
        handler.wfile.write(start)
        while not over.wait(0.02):
            handler.wfile.write(b"x" * bool(start))
        return False

    over, settings.HARVEST_SECONDS = threading.Event(), 0.5
    try:
        assert "did not answer within 0.5 seconds" in failure_of(archive, trickle)
    finally:
        over.set()


@pytest.mark.parametrize("status", [200, 404, 422, 500])
def test_no_records_match_is_a_success_under_any_status(archive, status):
    archive.script.append(Answer(error("noRecordsMatch"), status))
    run = harvest(source := add(archive))
    assert (run.state, f"{source.checkpoint:%F %T}") == ("done", "2024-06-01 12:00:00")


def test_an_empty_page_with_a_new_token_is_not_the_end(archive):
    archive.script += [page(token="1"), page(token="2"), page("a")]
    assert counts(harvest(add(archive))) == {"created": 1}


def test_a_spent_token_restarts_the_window_without_duplicates(archive):
    archive.fill(5)
    archive.script += [None, None, Answer(error("badResumptionToken"), 422)]
    run = harvest(add(archive))
    assert (run.state, counts(run), Document.objects.count()) == ("done", {"created": 5}, 5)
    assert "begun again" in run.remarks[0]


def test_tokens_that_are_always_spent_fail_and_what_came_is_kept(archive):
    archive.fill(5)
    assert "begun 3 times" in failure_of(archive, *[None, error("badResumptionToken")] * 5)
    assert titles() == ["r0", "r1"]


@pytest.mark.parametrize(
    "script",
    [
        [page("a", token="t")] * 9,
        [page("a", token="t"), *[page(token="t")] * 9],
        [page(f"a{n}", token="t") for n in range(9)],
        [page("a", token=str(n)) for n in range(9)],
        [page(f"a{n % 2}", token=str(n % 2)) for n in range(9)],
        [page(token=str(n)) for n in range(9)],
    ],
)
def test_a_list_that_never_ends_is_a_failure(archive, monkeypatch, script):
    monkeypatch.setattr(lists, "MAX_EMPTY_PAGES", 3)
    assert "list never ends" in failure_of(archive, *script)


def test_a_token_may_stay_the_same_until_the_announced_end(archive):
    archive.script += [page("a", token="t", size=3), page("b", token="t", size=3), page("c")]
    assert counts(harvest(add(archive))) == {"created": 3}


@pytest.mark.parametrize("kept", [0, 20, 150, -200, -14])
def test_a_page_cut_short_is_never_a_finished_harvest(archive, kept):
    message = failure_of(archive, page("a", token="t"), *[page("b", "c")[:kept]] * 5)
    assert "cut short" in message or "was empty" in message
    assert titles() == ["a"]


def test_a_connection_that_breaks_is_tried_again(archive):
    archive.script += [Answer(page("a")[:100], 200, {"Content-Length": 999}), page("a")]
    assert counts(harvest(add(archive))) == {"created": 1}


def test_a_token_goes_back_encoded_once_with_the_verb_alone(archive):
    archive.script += [page("a", token="\n k+9/x=&y%2F \n"), page("b")]
    harvest(add(archive, sets=["s"]))
    assert archive.queries[-1] == "verb=ListRecords&resumptionToken=k%2B9%2Fx%3D%26y%252F"


def test_a_token_is_found_after_a_record_that_is_not_closed(archive):
    archive.script += [page("a", "b", token="t").replace("</record><res", "<res"), page("c")]
    assert counts(harvest(source := add(archive))) == {"created": 2, "failed": 1}
    assert "no closing tag" in problems(source)["b"]


@pytest.mark.parametrize(
    ("granularity", "options", "asked"),
    [
        ("YYYY-MM-DD", {}, "2024-06-01"),
        ("YYYY-MM-DDThh:mm:ssZ", {}, "2024-06-01T12:00:00Z"),
        ("YYYY-MM-DDThh:mm:ssZ", {"shortens_dates": True}, "2024-06-01"),
        ("YYYY-MM-DDThh:mm:ssZ", {"ignores_dates": True}, None),
    ],
)
def test_changes_are_asked_for_as_the_source_can_take_it(archive, granularity, options, asked):
    archive.granularity, archive.script = (
        granularity,
        [page("a", date="2024-06-01T14:00:00.5+02:00")],
    )
    harvest(source := add(archive, **options))
    harvest(source)
    assert (archive.lists[-1].get("from"), archive.lists[-1].get("until")) == (asked, None)


def test_a_source_that_refuses_its_declared_granularity_is_asked_by_the_day(archive):
    archive.script += [page("a"), error("badArgument"), page("b")]
    harvest(source := add(archive))
    assert counts(harvest(source)) == {"created": 1}
    assert archive.lists[-1]["from"] == "2024-06-01"


@pytest.mark.parametrize(
    ("given", "read"),
    [
        ("2021-03-11T08:09:10.123Z", "2021-03-11T08:09:10Z"),
        ("2021-03-11T23:30:00-05:00", "2021-03-12T04:30:00Z"),
        ("2021-03-11 08:09:10", "2021-03-11T08:09:10Z"),
        ("2021-03-11T25:00:00Z", "2021-03-11T00:00:00Z"),
        ("20210311", "2021-03-11"),
        ("2021/03/11", "2021-03-11"),
        ("0000-00-00", ""),
        ("0001-01-01T00:00:00+05:00", "0001-01-01T00:00:00Z"),
        ("yesterday", ""),
    ],
)
def test_datestamps_are_read_leniently(archive, given, read):
    archive.script.append(page(record("a", dublin_core("A"), given)))
    assert counts(harvest(add(archive))) == {"created": 1}
    assert Item.objects.get().datestamp == regular(given) == read


@pytest.mark.parametrize(("stray", "title"), [(b"\xe9", "Café x"), (b"\x0b", "Caf x")])
def test_a_stray_byte_is_repaired_and_reported_and_spoils_no_other_record(archive, stray, title):
    body = page("Zürich", record("bad", dublin_core("Caf@ x")), "Łódź").encode()
    archive.script.append(Answer(body.replace(b"@", stray), 200, {"Content-Type": "text/xml"}))
    assert counts(harvest(source := add(archive))) == {"created": 3}
    assert (titles(), list(problems(source))) == ([title, "Zürich", "Łódź"], ["bad"])


def test_the_checkpoint_is_the_first_response_date_and_only_after_full_success(archive):
    late, early = (record(n, dublin_core(n), f"20{n}-01-01") for n in ("30", "10"))
    first = page(late, token="t", date="2024-06-01T10:00:00Z")
    archive.script += [first, Answer("", 403), page(early, date="2024-06-02T00:00:00Z")]
    harvest(source := add(archive))
    assert source.checkpoint is None
    harvest(source)
    assert f"{source.checkpoint:%F %T}" == "2024-06-01 10:00:00"


@pytest.mark.parametrize("token", ["", "t"])
def test_an_older_copy_of_a_record_does_not_replace_a_newer_one(archive, token):
    new, old = (record("a", dublin_core(t), f"{t}-01-01") for t in ("2024", "2020"))
    gone, stale = record("b", stamp="2024-01-01"), record("b", dublin_core("B"), "2020-01-01")
    pages = [page(new, gone, token="t"), page(old, stale)]
    archive.script += pages if token else [page(new, gone, old, stale)]
    harvest(add(archive))
    assert titles() == ["2024"]


def test_a_run_in_which_every_record_fails_has_failed_with_a_reason_for_each(archive):
    archive.put("a", "", creator="Sample, Ana")
    archive.put("b", content="<arXiv><id>1</id><authors><a/></authors></arXiv>")
    archive.put("c", content="<dc><title>Open</dc>")
    run = harvest(source := add(archive))
    assert (run.state, counts(run), source.checkpoint) == ("failed", {"failed": 3}, None)
    reasons = problems(source)
    assert reasons.pop("c").startswith("It is not well-formed XML")
    assert reasons == {
        "a": "It has no title.",
        "b": "It is in a format that cannot be read: <arXiv>.",
    }


def test_a_format_that_cannot_be_read_is_not_harvested_to_its_end(archive):
    archive.page_size = 100
    for number in range(300):
        archive.put(str(number), content="<DIF><Entry/></DIF>")
    assert "cannot be read: <DIF>" in failure_of(archive)
    assert len(archive.lists) == 1


def test_a_record_that_breaks_keeps_its_copy_and_is_listed_until_it_is_mended(archive):
    archive.fill(2)
    harvest(source := add(archive))
    archive.put("r0", "")
    assert [harvest(source).state for _ in range(3)] == ["failed", "done", "done"]
    assert (titles(), problems(source)) == (["r0", "r1"], {"r0": "It has no title."})
    archive.put("r0", "Mended")
    assert (counts(harvest(source)), problems(source)) == ({"updated": 1}, {})


@pytest.mark.parametrize(("name", "reason"), [("", "no identifier"), ("é" * 3000, "too long")])
def test_a_record_needs_an_identifier(archive, name, reason):
    archive.script.append(page("a", "b").replace("oai:archive.example:a", name))
    assert counts(harvest(source := add(archive))) == {"created": 1, "failed": 1}
    assert reason in "".join(problems(source).values())


def test_requests_name_a_contact_and_keep_their_distance(archive, sleeps):
    archive.fill(3)
    harvest(add(archive, pause=2.5))
    assert archive.headers["User-Agent"].startswith("OpenDLib/")
    assert f"mailto:{archive.headers['From']}" in archive.headers["User-Agent"]
    assert sleeps == [2.5] * (len(archive.requests) - 1)
