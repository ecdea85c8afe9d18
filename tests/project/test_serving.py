"""The real thing: `opendlib serve` and its neighbours, as processes."""

import json
import os
import re
import shutil
import signal
import stat
import subprocess
from contextlib import suppress

import psutil
import pytest
from sickle import Sickle

from opendlib.folder import DataFolder
from opendlib.serving.worker import FEWEST_PROCESSES
from tests.support.libraries import Library, eventually
from tests.support.samples import csl_lines, numbered_items

HEALTHY = {"status": "ok", "pending": 0}
MANY_TICKS = """
from django.conf import settings
from opendlib.schedule import tick
for _ in range(100): tick.apply_async(queue=settings.NODE)
"""


def records_file(tmp_path, count):
    (tmp_path / "records.jsonl").write_bytes(csl_lines(numbered_items(count)))
    return tmp_path / "records.jsonl"


def connections_of(process):
    with suppress(psutil.NoSuchProcess):  # a converter may end at any moment
        return process.net_connections()
    return []


def test_a_first_start_serves_the_sample_privately_and_ctrl_c_leaves_nothing(new_library):
    with new_library.serving("--demo"):
        assert new_library.get("/healthz").json() == HEALTHY
        assert new_library.get("/api/v1/search").json()["count"] == 46
        assert new_library.search("kingfisher") == ["sample/searching"]
        assert "Version 2" in new_library.get("/documents/sample/searching/").text
        assert "DEBUG" not in new_library.get("/nowhere").text
        assert len(new_library.password) == 20
        for name in ("", "run", "postgres", "secret.key"):
            assert stat.S_IMODE((new_library.folder / name).stat().st_mode) & 0o77 == 0
        listening = {
            f"http://{each.laddr.ip}:{each.laddr.port}"
            for process in new_library.processes()
            for each in connections_of(process)
            if each.status == psutil.CONN_LISTEN
        }
        assert listening == {new_library.url}
        assert "already being served" in new_library.run("serve", "--port", 0).stderr
        assert new_library.stop(signal.SIGINT) == 0
    assert new_library.processes() == []
    assert not re.search("Traceback|ERROR|WARNING", new_library.output)


@pytest.mark.drill
def test_a_harvest_goes_on_across_a_restart(library, tmp_path):
    library.environment["OPENDLIB_OAI_PAGE_SIZE"] = "40"
    assert library.run("import", records_file(tmp_path, 100)).returncode == 0
    assert library.processes() == []
    with library.serving():
        assert library.search("report 99")[0] == "library/n99"
        harvest = Sickle(f"{library.url}/oai").ListRecords(metadataPrefix="oai_dc")
        records = [next(harvest) for _ in range(10)]
        assert library.stop(signal.SIGTERM) == 0
    assert library.processes() == []
    with library.serving(port=library.url.rpartition(":")[2]):
        records += list(harvest)
        assert "Password" not in library.output
    titles = [record.metadata["title"][0] for record in records]
    assert titles == [item["title"] for item in numbered_items(100)]


@pytest.mark.drill
def test_the_next_start_recovers_from_kill_9(library, tmp_path):
    library.start()
    assert library.run("import", records_file(tmp_path, 5)).returncode == 0
    port = library.url.rpartition(":")[2]
    for kill in (lambda: library.stop(signal.SIGKILL), library.kill_everything):
        kill()
        library.start(port=port)
        assert library.get("/api/v1/search").json()["count"] == 5
    library.stop()
    assert library.processes() == []


@pytest.mark.drill
def test_the_workers_spare_processes_end_though_ticks_go_on(library):
    def pool():
        return [each for each in library.processes() if "ForkPoolWorker" in str(each.cmdline())]

    library.environment["AUTOSCALE_KEEPALIVE"] = "5"
    with library.serving():
        assert library.run("shell", "--command", MANY_TICKS).returncode == 0
        eventually(lambda: len(pool()) > FEWEST_PROCESSES, "more processes")
        eventually(lambda: len(pool()) == FEWEST_PROCESSES, "fewer processes")


@pytest.mark.drill
def test_serve_starts_again_whatever_dies_and_health_says_what_is_down(library, tmp_path):
    with library.serving():
        library.server.send_signal(signal.SIGSTOP)
        try:
            for process in library.processes():
                if process.name() in ("postgres", "valkey-server"):
                    process.kill()
            eventually(lambda: library.get("/healthz").json().get("down") == ["database", "broker"])
            for path in ("/healthz", "/", "/oai?verb=Identify", "/api/v1/documents"):
                assert (reply := library.get(path)).status_code == 503
            assert "database is out of reach" in reply.json()["detail"]
            for process in library.processes():
                if process.pid != library.server.pid:
                    process.kill()
            shutil.rmtree(library.folder / "index", ignore_errors=True)
        finally:
            library.server.send_signal(signal.SIGCONT)
        library.wait_until_searchable()
        eventually(lambda: library.get("/api/v1/search").status_code == 200, "the worker")
        assert library.run("import", records_file(tmp_path, 1)).returncode == 0
        assert library.search("report") == ["library/n0"]
    assert library.processes() == []


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.drill
def test_an_interrupted_import_finishes_without_duplicates(library, tmp_path, how):
    # Through a pipe, the import can be stopped at a known point: 2,000 stored, and more to come.
    importing = library.spawn("import", "/dev/stdin", stdin=subprocess.PIPE, stderr=subprocess.PIPE)
    importing.stdin.write(
        csl_lines([i | {"note": "x" * 1000} for i in numbered_items(2900)]).decode()
    )
    importing.stdin.flush()
    importing.send_signal(how)
    importing.wait()
    assert "Traceback" not in importing.communicate()[1]
    whole = tmp_path / "whole.jsonl"
    whole.write_bytes(csl_lines([i | {"note": "x" * 1000} for i in numbered_items(3500)]))
    report = json.loads(library.run("import", whole, "--json").stdout)
    assert (report["unchanged"], report["created"], report["problems"]) == (2000, 1500, [])
    assert library.processes() == []


@pytest.mark.drill
def test_commands_share_the_servers_in_a_path_too_long_for_a_socket(tmp_path):
    library = Library(tmp_path / ("a, very 'long' name " * 6))
    try:
        both = [
            library.spawn("import", records_file(tmp_path, 50), "--json", stdout=subprocess.PIPE)
        ]
        both.append(library.spawn(*both[0].args[2:], stdout=subprocess.PIPE))
        created = [json.loads(each.communicate()[0])["created"] for each in both]
        assert sorted(created) == [0, 50]
        assert library.processes() == []
        assert not DataFolder(library.folder).sockets.exists()
    finally:
        library.kill_everything()


@pytest.mark.skipif(os.geteuid() != 0, reason="only root needs a way to start PostgreSQL")
@pytest.mark.drill
def test_root_can_run_it_where_user_namespaces_are_off(new_library, tmp_path):
    refusing = tmp_path / "bin" / "unshare"
    refusing.parent.mkdir()
    refusing.symlink_to(shutil.which("false"))
    new_library.environment["PATH"] = f"{refusing.parent}:{os.environ['PATH']}"
    assert new_library.run("import", records_file(tmp_path, 1)).returncode == 0
    assert (new_library.folder / "postgres").owner() == "nobody"
    assert stat.S_IMODE(new_library.folder.stat().st_mode) == 0o700
