import email.message
import email.utils

import pytest

from tests.support.pages import page_of
from tests.support.shelves import body, publish

pytestmark = pytest.mark.django_db
CONTENT = bytes(range(250)) * 4
URL = "/documents/sample/a/a.bin"


@pytest.mark.parametrize("name", ['報告 "v2", año.pdf', "50% #1?.pdf"])
def test_a_file_is_downloaded_under_its_own_name(client, name):
    publish(name="a", files={name: CONTENT})
    (link,) = page_of(client.get("/documents/sample/a/")).xpath("//ul[@class='offers']//@href")
    response = client.get(link)
    header = email.message.Message()
    header["Content-Disposition"] = response["Content-Disposition"]
    exact = header.get_params(header="Content-Disposition")[-1][1]
    assert email.utils.collapse_rfc2231_value(exact) == name
    assert response["Content-Disposition"].isascii()
    assert body(response) == CONTENT


@pytest.mark.parametrize(
    ("wanted", "status", "content_range", "content"),
    [
        ("bytes=0-1", 206, "bytes 0-1/1000", CONTENT[:2]),
        ("bytes=900-", 206, "bytes 900-999/1000", CONTENT[900:]),
        ("bytes=-50", 206, "bytes 950-999/1000", CONTENT[-50:]),
        ("bytes=990-5000", 206, "bytes 990-999/1000", CONTENT[990:]),
        ("bytes=1000-", 416, "bytes */1000", b""),
        ("bytes=-0", 416, "bytes */1000", b""),
        ("bytes=5-1", 200, None, CONTENT),
        ("bytes=0-1,5-6", 200, None, CONTENT),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_ranges(client, wanted, status, content_range, content):
    publish(name="a", files={"a.bin": CONTENT})
    response = client.get(URL, headers={"Range": wanted})
    assert (response.status_code, response.get("Content-Range")) == (status, content_range)
    assert body(response) == content


def test_a_browser_can_revalidate_and_resume_only_the_same_file(client):
    publish(name="a", files={"a.bin": CONTENT})
    head = client.head(URL)
    assert head["Content-Length"] == "1000"
    assert client.get(URL, headers={"If-None-Match": head["ETag"]}).status_code == 304
    assert body(client.get(URL, headers={"Range": "bytes=0-1", "If-Range": '"old"'})) == CONTENT


@pytest.mark.parametrize("name", ["a.html", "a.svg", "a.xml", "a.xhtml"])
def test_uploaded_markup_never_runs_on_the_librarys_origin(client, name):
    publish(name="a", files={name: b"<script>alert(1)</script>"})
    olp = f"/OLP/Repository/1.0/Disseminate/sample/a/body/{name[2:]}"
    for url in (f"/documents/sample/a/{name}", olp, f"{olp}?encoding=gzip"):
        response = client.get(url)
        assert response["Content-Disposition"].startswith("attachment")
        assert "script-src 'none'" in response["Content-Security-Policy"]
        assert response["X-Content-Type-Options"] == "nosniff"
        body(response)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "windows-1252"])
def test_a_text_file_is_declared_in_its_own_encoding(client, encoding):
    publish(name="a", files={"a.txt": "Café au lait".encode(encoding)})
    assert (
        client.head("/documents/sample/a/a.txt")["Content-Type"]
        == f"text/plain; charset={encoding}"
    )


def test_two_files_of_one_name_are_both_kept(client):
    publish(name="a", files={"x/a.txt": b"one", "y/a.txt": b"two"})
    links = page_of(client.get("/documents/sample/a/")).xpath("//ul[@class='offers']//@href")
    assert [body(client.get(link)) for link in links] == [b"one", b"two"]
