import datetime
import hashlib
import io
from pathlib import Path

import pytest
from django.utils import timezone

from apps.libmgt.actions import transfers
from apps.libmgt.models import Request, Transfer
from apps.registry.actors import actor_for
from apps.repository.actions import check_size
from tests.support.pages import text_of
from tests.support.shelves import authority, user

CONTENT = bytes(range(256)) * 4000


@pytest.fixture
def start(site):
    url = site.post("/deposits/new", {"action": "autosave", "title": "Half typed"}).json()[
        "uploads"
    ]
    return lambda name="a.bin", size=None, mark="1": site.post(
        url, {"name": name, "size": len(CONTENT) if size is None else size, "mark": mark}
    )


def patch(client, url, offset, content):
    return client.patch(
        url, content, "application/octet-stream", headers={"Upload-Offset": str(offset)}
    )


def test_an_upload_goes_on_from_where_it_stopped_even_from_a_new_tab(site, start):
    url = start().json()["url"]
    assert patch(site, url, 0, CONTENT[:1000]).json() == {"offset": 1000}
    reopened = site.get(f"/deposits/{Request.objects.get().pk}/edit")
    assert "1000 bytes of 1000.0 KB arrived" in text_of(reopened)
    assert b'value="Half typed"' in reopened.content
    assert start().json() == {"url": url, "offset": 1000}
    assert start(mark="edited since").json()["offset"] == 0
    repeated = patch(site, url, 0, CONTENT[:1000])
    assert (repeated.status_code, repeated.json()) == (409, {"offset": 1000})
    assert "a.bin" in patch(site, url, 1000, CONTENT[1000:]).json()["files"]
    assert Request.objects.get().draft.uploads[0].sha256 == hashlib.sha256(CONTENT).hexdigest()


def test_what_arrived_before_a_connection_dropped_is_kept(start):
    start()
    transfer, pieces = Transfer.objects.get(), io.BytesIO(CONTENT[:5000])

    def read(size):
        if chunk := pieces.read(size):
            return chunk
        raise ConnectionResetError

    transfers.add_piece(actor_for(transfer.request.owner), transfer, 0, read)
    assert start().json()["offset"] == 5000


def test_a_lost_last_reply_does_not_send_the_file_again(site, start):
    url = start().json()["url"]
    patch(site, url, 0, CONTENT)
    assert start().json()["offset"] == len(CONTENT)
    assert "a.bin" in patch(site, url, len(CONTENT), b"").json()["files"]
    assert len(Request.objects.get().draft.uploads) == 1


def test_a_size_over_2_gib_is_taken_and_kept_exactly(start):
    check_size("a.bin", 3 * 1024**3)
    start(size=3 * 1024**3 + 1)
    assert Transfer.objects.get().size == 3 * 1024**3 + 1


def test_what_cannot_be_taken_is_refused_before_it_is_sent(site, start):
    assert "over this library's limit" in start(size=10**15).json()["problem"]
    assert "is empty" in start(size=0).json()["problem"]
    assert "More was sent" in patch(site, start(size=3).json()["url"], 0, b"four").json()["problem"]
    strict = authority()
    strict.file_types = "application/pdf"
    strict.save()
    assert "takes only" in start("a.txt").json()["problem"]


def test_nobody_else_can_add_to_an_upload(client, start):
    url = start().json()["url"]
    client.force_login(user("sample-other", "librarian"))
    assert patch(client, url, 0, CONTENT).status_code == 404


def test_an_abandoned_upload_expires(site, start, settings):
    for name in ("old.bin", "new.bin"):
        patch(site, start(name).json()["url"], 0, b"part")
    Transfer.objects.filter(filename="old.bin").update(
        started_at=timezone.now() - datetime.timedelta(days=8)
    )
    transfers.expire()
    left = [path.name for path in Path(settings.FILE_UPLOAD_TEMP_DIR, "transfers").iterdir()]
    assert left == [str(Transfer.objects.get().pk)]
