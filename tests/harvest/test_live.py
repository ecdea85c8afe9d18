"""Harvests in processes and threads of their own."""

import json
import threading

import pytest
from django.utils import timezone

from apps.core.errors import Conflict
from apps.harvest.actions import scheduling, sources
from apps.harvest.models import Run, Source
from apps.registry.actors import SYSTEM
from tests.harvest.steps import add, found, harvest, titles
from tests.support import shelves
from tests.support.concurrency import in_background
from tests.support.libraries import PATIENCE, eventually

pytestmark = pytest.mark.drill


class Gate:
    """In an archive's script, an answer that waits."""

    def __init__(self):
        self.reached, self.opened = threading.Event(), threading.Event()

    def __call__(self, handler):
        self.reached.set()
        self.opened.wait(PATIENCE)


@pytest.fixture
def gate():
    yield (made := Gate())
    made.opened.set()


def report(library, *arguments):
    done = library.run("harvest", *arguments, "--json")
    assert done.returncode == 0, done.stderr
    return {name: value for name, value in json.loads(done.stdout).items() if value}


def exported(library):
    return sorted(
        each["title"] for each in json.loads(library.run("export", "--format", "csl").stdout)
    )


@pytest.mark.django_db(transaction=True)
def test_a_source_that_hangs_holds_up_nothing_and_is_not_harvested_twice(new_archive, gate):
    slow, quick, idle = new_archive(), new_archive(), new_archive()
    slow.script.append(gate)
    slow.put("s")
    quick.put("q")
    sources.harvest_soon(SYSTEM, stuck := add(slow, "slow"))
    add(idle, "idle")
    worker = in_background(scheduling.work)
    assert gate.reached.wait(PATIENCE)
    for attempt in (harvest, lambda source: sources.harvest_soon(SYSTEM, source)):
        with pytest.raises(Conflict, match="already being harvested"):
            attempt(stuck)
    sources.harvest_soon(SYSTEM, add(quick, "quick"))
    eventually(lambda: Run.objects.filter(state="done").exists(), "the other source")
    shelves.publish(name="own")
    assert found() == ["quick/q", "sample/own"]
    gate.opened.set()
    worker.result(PATIENCE)
    assert (titles("slow"), len(slow.lists), idle.requests) == (["s"], 1, [])
    assert not scheduling.due().exists()


@pytest.mark.django_db(transaction=True)
def test_the_worker_finds_an_interrupted_run_and_carries_out_a_removal(archive):
    archive.put("a")
    source = add(archive)
    source.runs.create()
    Source.objects.update(next_run_at=timezone.now())
    scheduling.work()
    assert [run.state for run in source.runs.order_by("pk")] == ["interrupted", "done"]
    sources.remove(SYSTEM, source)
    scheduling.work()
    assert (titles(), Source.objects.get().state) == ([], "removed")


def test_a_harvest_killed_midway_ends_with_exactly_the_sources_records(library, archive, gate):
    archive.fill(7)
    archive.script += [None, None, gate]
    process = library.spawn("harvest", archive.url)
    assert gate.reached.wait(PATIENCE)
    library.kill_everything()
    process.wait()
    archive.put("r0", "Edited")  # so that every later record moves up one place
    archive.delete("r1")
    assert report(library, archive.url) == {
        "created": 3,
        "updated": 1,
        "deleted": 1,
        "unchanged": 2,
    }
    assert exported(library) == ["Edited", "r2", "r3", "r4", "r5", "r6"]


def test_two_libraries_that_harvest_each_other_do_not_loop(library, templates, tmp_path):
    def put(where, title):
        (file := tmp_path / "item.json").write_text(json.dumps([{"id": "1", "title": title}]))
        assert where.run("import", file, "--update").returncode == 0

    def exchange():
        pairs = ((library, other), (other, library))
        reports = [report(one, f"{two.url}/oai", "--name", "peer") for one, two in pairs]
        return [{k: v for k, v in r.items() if k not in ("skipped", "unchanged")} for r in reports]

    with library.serving(), templates.empty(tmp_path / "other").serving() as other:
        put(library, "Alpha")
        put(other, "Beta")
        assert exchange() == [{"created": 1}, {"created": 1}]
        put(other, "Beta revised")
        assert exchange() == [{"updated": 1}, {}]
        assert exchange() == [{}, {}]
        assert exported(library) == exported(other) == ["Alpha", "Beta revised"]
        assert library.search("beta") == ["peer/library-1"]
