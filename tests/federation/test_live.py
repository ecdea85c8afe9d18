"""A running library, whose instances fail in turn while it is searched and filled."""

import itertools
import json
import threading
from contextlib import closing

import httpx
import pytest
from lxml import etree, html

from tests.support.concurrency import in_background
from tests.support.libraries import PATIENCE, eventually
from tests.support.olp import package

pytestmark = pytest.mark.drill

PAGE = "/admin/meta/federation/"
REPLICAS = ("index-a", "index-b", "index-c")
SETUP = """
rest = 0
[instances]
index-a = {service = "Index"}
index-b = {service = "Index"}
index-c = {service = "Index"}
qm-a = {service = "QM"}
qm-b = {service = "QM"}
collection-a = {service = "Collection", master = true}
collection-b = {service = "Collection"}
[regions]
a.priorities = {qm-a = 1, index-a = 1, index-b = 2, collection-a = 1}
b.priorities = {qm-b = 1, index-b = 1, index-c = 2, collection-b = 1}
c.priorities = {qm-a = 1, index-c = 1, index-a = 2}
"""


class Traffic:
    """A reader and a depositor, each in a thread."""

    def __init__(self, library, token):
        self.answers, self.handles, self._ended = [], [], threading.Event()
        self._client = httpx.Client(base_url=library.url, trust_env=False, timeout=PATIENCE)
        self._work = [in_background(self._search), in_background(lambda: self._deposit(token))]

    def _search(self):
        paths = ("/search", "/api/v1/search", "/collections/birds/")
        for region, path in itertools.cycle(itertools.product("abc", paths)):
            if self._ended.is_set():
                return
            reply = self._client.get(path, params={"q": "heron", "region": region})
            is_whole = "Heron" in reply.text and "missing" not in reply.text
            self.answers.append((reply.status_code, is_whole))

    def _deposit(self, token):
        url = "/Dienst/Repository/1.0/Submit?partitionspec=birds&authority=sample"
        while not self._ended.wait(0.1):
            sent = package(f"Heron {'survey ' * (len(self.handles) % 4)}")
            headers = {"Authorization": f"Bearer {token}", "Content-Type": sent["content_type"]}
            reply = self._client.post(url, content=sent["data"], headers=headers).raise_for_status()
            self.handles.append(etree.fromstring(reply.content).findtext("handle"))

    def go_on(self):
        """Until each page has been asked for thrice in each region, and more has arrived."""
        searches, deposits = len(self.answers) + 27, len(self.handles) + 2
        eventually(
            lambda: (
                (len(self.answers) > searches and len(self.handles) > deposits)
                or any(each.done() for each in self._work)
            )
        )

    def close(self):
        self._ended.set()
        for each in self._work:
            each.result(PATIENCE)
        self._client.close()


def test_no_search_fails_while_instances_go_down_and_return(library, tmp_path):
    def run(*arguments):
        done = library.run(*arguments)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def post(path, **fields):
        fields["csrfmiddlewaretoken"] = desk.cookies["csrftoken"]
        assert desk.post(path, data=fields).status_code == 302

    def state_of(name):
        return html.fromstring(desk.get(PAGE).text).xpath(f"string(//tr[th/a='{name}'])")

    (tmp_path / "setup.toml").write_text(SETUP)
    (tmp_path / "first.json").write_text(json.dumps([{"id": "first", "title": "Heron"}]))
    with (
        library.serving(),
        httpx.Client(base_url=library.url, trust_env=False, timeout=PATIENCE) as desk,
    ):
        desk.get("/admin/login/")
        post("/admin/login/", username="librarian", password=library.password)
        run("import", tmp_path / "first.json", "--authority", "sample", "--set", "birds")
        run("federation", "load", tmp_path / "setup.toml")
        with closing(Traffic(library, run("token", "librarian").strip())) as traffic:
            for name in (*REPLICAS, "qm-a", "collection-a"):
                post(f"{PAGE}?instance={name}", action="down")
                traffic.go_on()
                eventually(lambda name=name: "passed over" in state_of(name), "Meta to notice")
                post(f"{PAGE}?instance={name}", action="up")
                eventually(lambda name=name: "passed over" not in state_of(name), "its return")
                traffic.go_on()
        assert set(traffic.answers) == {(200, True)}
        assert "master" in state_of("collection-b")
        library.wait_until_searchable()
        url = "/i/{}/Dienst/Index/5.0/SearchBoolean"
        replies = {library.get(url.format(n), title="heron or survey").content for n in REPLICAS}
    (reply,) = replies
    found = etree.fromstring(reply).xpath("//handle/text()")
    assert sorted(found) == sorted(["sample/first", *traffic.handles])
