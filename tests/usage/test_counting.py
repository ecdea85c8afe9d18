import datetime
import time

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from apps.core.redis_client import redis
from apps.metadata.record import Name
from apps.registry.models import Library
from apps.repository import actions
from apps.repository.access import CLOSED
from apps.usage import counting
from apps.usage.models import Tally
from apps.usage.queries import totals_of
from tests.support.pages import page_of, text_of
from tests.support.samples import pdf_with
from tests.support.shelves import body, collection, publish, record, work

PAGE, FILE = "/documents/sample/a/", "/documents/sample/a/a.pdf"
BROWSER = "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0"


@pytest.fixture
def document(db):
    return publish(name="a", files={"a.pdf": pdf_with("Words.")})


def get(client, path, address="192.0.2.7", **headers):
    return client.get(path, headers={"User-Agent": BROWSER} | headers, REMOTE_ADDR=address)


def totals(document):
    counting.keep_counted()
    return totals_of(document)


def test_a_double_click_counts_once_and_a_later_one_again(client, document, monkeypatch):
    start = time.time()
    for seconds, views in ((0, 1), (29, 1), (58, 1), (89, 2)):
        monkeypatch.setattr(counting.time, "time", lambda s=seconds: start + s)
        get(client, PAGE)
        assert totals(document) == (views, 0)
    get(client, PAGE, address="192.0.2.8")
    assert "Views 3 · Downloads 0" in (totals(document) and text_of(client.get(PAGE)))


def test_thirty_ranges_over_half_an_hour_are_one_download(client, document, monkeypatch):
    start = time.time()
    for number in range(30):
        monkeypatch.setattr(counting.time, "time", lambda n=number: start + 60 * n)
        assert get(client, FILE, Range=f"bytes={number}-{number}").status_code == 206
    assert totals(document) == (0, 1)


@pytest.mark.parametrize("agent", ["", "curl/8.5", "Mozilla/5.0 (compatible; GPTBot/1.0)"])
def test_robots_are_not_counted(client, document, agent):
    for path in (PAGE, FILE):
        assert get(client, path, **{"User-Agent": agent}).status_code == 200
    assert totals(document) == (0, 0)


def test_what_nobody_read_is_not_counted(client, document):
    actions.convert_due()
    assert get(client, f"{FILE}.thumbnail.jpg").status_code == 200
    assert get(client, FILE, Range="bytes=99999999-").status_code == 416
    get(client, PAGE, **{"Sec-Purpose": "prefetch"})
    client.head(FILE, headers={"User-Agent": BROWSER})
    assert totals(document) == (0, 0)


def test_counting_writes_nothing_to_the_database_and_keeps_no_address(client, document):
    client.get(PAGE)
    with CaptureQueriesContext(connection) as queries:
        get(client, PAGE), get(client, FILE)
    assert {(each["sql"] or "SELECT").lstrip("(")[:6] for each in queries} == {
        "SELECT"
    }  # or prepared
    held = b"".join(key + redis().dump(key) for key in redis().keys("opendlib.*"))
    assert b"opendlib.use." in held
    assert b"192.0.2" not in held
    assert totals(document) == (1, 1)


@pytest.fixture
def _used(db):
    today, long_ago = timezone.localdate(), timezone.localdate() - datetime.timedelta(days=800)
    for name, author, more, day, views in (
        ("a", "Sample", {}, today, 5),
        ("b", "Other", {}, today, 70),
        ("c", "Sample", {}, long_ago, 900),
        ("d", "Sample", {"access": CLOSED}, today, 4000),
    ):
        made = publish(record(f"={name}", creators=(Name(author),)), name=name, **more)
        Tally.objects.create(document=made, day=day, views=views, downloads=1)
    collection("Others", "author:other")
    work()


@pytest.mark.usefixtures("_used")
@pytest.mark.parametrize(
    ("query", "sums"),
    [
        ("", ["75", "2"]),
        ("by=year", ["975", "3"]),
        ("by=day&document=sample/a", ["5", "1"]),
        ("by=year&author=Sample", ["905", "2"]),
        ("collection=others", ["70", "1"]),
    ],
)
def test_each_chart_sums_what_its_reader_may_see(client, query, sums):
    page = page_of(client.get(f"/statistics?{query}"))
    assert page.xpath("//dl[@class='sums']//dd/text()") == sums
    assert max(map(int, page.xpath("//svg//@height"))) == 100


@pytest.mark.usefixtures("_used")
def test_statistics_are_exported_with_titles_as_text(client):
    lines = body(client.get("/statistics?export=documents")).decode("utf-8-sig").splitlines()
    assert lines == ["handle,title,views,downloads", "sample/b,'=b,70,1", "sample/a,'=a,5,1"]
    months = body(client.get("/statistics?export=periods")).decode().splitlines()
    assert (len(months), months[-1]) == (13, f"{timezone.localdate():%Y-%m},75,2")


def test_a_library_can_keep_them_to_its_librarians(desk, document):
    desk.get(PAGE)
    Library.objects.update(shows_statistics=False)
    assert desk.get("/statistics").status_code == 200
    desk.logout()
    assert desk.get("/statistics").status_code == 403
    assert "/statistics" not in desk.get(PAGE).text
