"""What an operator watches: metrics, logs, headers and the schedule."""

import json
import logging

import pytest
from django.utils.module_loading import import_string
from prometheus_client.parser import text_string_to_metric_families

from apps.core.redis_client import redis
from opendlib import schedule
from opendlib.logs import AsJson
from tests.support.libraries import Library
from tests.support.olp import basic
from tests.support.shelves import publish, user, work


def test_staff_alone_read_latency_queues_and_lag(client, librarian):
    work(), publish(), user("ana")
    redis().rpush("media", "a", "b")
    client.get("/search"), client.get("/documents/sample/none/")
    assert [client.get("/metrics", headers=h).status_code for h in ({}, basic("ana"))] == [401, 403]
    text = client.get("/metrics", headers=basic(librarian.username)).text
    samples = [each for family in text_string_to_metric_families(text) for each in family.samples]
    found = {
        (each.name.removeprefix("opendlib_"), *each.labels.values()): each.value for each in samples
    }
    assert found["index_lag_changes",] == found["request_seconds_count", "search", "2xx"] == 1
    assert found["request_seconds_bucket", "documents", "+Inf", "4xx"] == 1
    assert found["queue_depth", "media"] == 2


def test_a_request_is_logged_as_json_without_what_was_asked_for(client, db, caplog):
    with caplog.at_level(logging.INFO, "opendlib"):
        client.get("/authors/Secret?q=secret")
    line = json.loads(text := AsJson().format(caplog.records[0]))
    assert (line["route"], line["level"], "ecret" in text) == ("authors/<path:name>", "INFO", False)


@pytest.mark.parametrize("path", ["/", "/admin/login/", "/accounts/login/", "/nothing"])
def test_pages_allow_nothing_inline_or_foreign(client, db, path):
    policy = client.get(path)["Content-Security-Policy"]
    assert policy.startswith("default-src 'self';")
    assert "unsafe" not in policy


def test_djangos_deployment_check_is_clean_behind_tls(tmp_path):
    library = Library(tmp_path / "data", OPENDLIB_URL="https://library.example.org")
    checked = library.run("check", "--deploy", "--fail-level", "WARNING")
    assert checked.returncode == 0, checked.stderr


def test_a_tick_does_each_due_task_once_though_one_fails(db, monkeypatch):
    names, done = [*schedule.ON_EACH_NODE, *schedule.ON_ANY_NODE], []
    monkeypatch.setattr(schedule, "close_old_connections", lambda: None)
    for task in map(import_string, names):
        for way in ("run", "delay"):
            monkeypatch.setattr(task, way, lambda name=task.name: done.append(name) or 1 / 0)
    schedule.tick()
    assert done == names
    schedule.tick()
    assert done.count("apps.repository.tasks.sweep_files") == 1
