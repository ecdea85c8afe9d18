"""Faults of real processes, while deposits, imports and a harvest go on."""

import itertools
import random
import resource
import shutil
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path

import psutil
import redis

from opendlib.folder import DataFolder
from tests.harvest.archive import Archive
from tests.support.libraries import eventually
from tests.support.programs import Program
from tests.support.samples import csl_lines

FAULTS = (
    "web server",
    "worker",
    "valkey-server",
    "postgres",
    "empty Redis",
    "no index",
    "full disk",
)
IMPORTED_AT_ONCE = 500


class Ordeal:
    def __init__(self, library, seed):
        self.library, self.chance, self.program = library, random.Random(seed), Program(library)
        self.ending = threading.Event()
        self.deposited, self.imported, self.harvested, self.told, self.since = {}, [], [], {}, None

    def run(self, rounds):
        """Each kind of fault comes in turn, at a moment that the seed chooses."""
        jobs = (self._deposit, self._import, self._harvest, self._be_harvested)
        with closing(Archive()) as self.archive, ThreadPoolExecutor(len(jobs)) as threads:
            self.archive.page_size = 10
            source = {"name": "archive", "address": self.archive.url}
            self.program("POST", "sources", json=source).raise_for_status()
            working = [threads.submit(self._repeat, each) for each in jobs]
            try:
                for fault in itertools.islice(itertools.cycle(FAULTS), rounds):
                    time.sleep(self.chance.uniform(0.2, 2))
                    self._inflict(fault)
                    eventually(self._is_healthy, f"recovery from: {fault}")
            finally:
                self.ending.set()
            for each in working:
                each.result()
            eventually(self._has_all_of_the_archive, "the last harvest")
        self.library.wait_until_searchable()
        self._be_harvested(0)
        self._check()

    def _repeat(self, job):
        for number in itertools.count():
            job(number)
            if self.ending.wait(0.3):
                return

    def _deposit(self, number):
        word = f"deposited{number}word"
        content = f"{word} {random.Random(number).randbytes(20_000).hex(' ', 2)}".encode()
        self.deposited[self.program.deposit(f"Deposit {number}", {"a.txt": content})] = (
            word,
            content,
        )

    def _import(self, number):
        titles = {f"i{number}-{n}": f"Import {number} {n}" for n in range(IMPORTED_AT_ONCE)}
        file = self.library.folder.with_name(f"import-{number}.jsonl")
        file.write_bytes(csl_lines({"id": key, "title": title} for key, title in titles.items()))
        eventually(lambda: self.library.run("import", file).returncode == 0, "an import")
        self.imported += titles.values()

    def _harvest(self, number):
        self.archive.records = dict(self.archive.records)  # which a request may be reading
        for title in (f"harvested-{number}-{n}" for n in range(15)):
            self.archive.put(title)
            self.harvested.append(title)
        self.program("POST", "sources/archive/harvest")
        self.ending.wait(1)

    def _has_all_of_the_archive(self):
        if self.program("GET", "sources/archive").json()["size"] == len(self.harvested):
            return True
        self.program("POST", "sources/archive/harvest")
        return time.sleep(1)

    def _be_harvested(self, _number):
        headers, self.since = self.program.harvest(self.since)
        self.told |= headers

    def _is_healthy(self):
        return time.sleep(0.2) or self.program.once("GET", "/healthz")

    def _inflict(self, fault):
        if fault == "empty Redis":
            socket = DataFolder(self.library.folder).sockets / "valkey.sock"
            with redis.Redis(unix_socket_path=str(socket)) as server:
                server.flushall()
        elif fault == "no index":
            shutil.rmtree(self.library.folder / "index", ignore_errors=True)
        elif fault == "full disk":
            self._limit_files(1000)
            time.sleep(3)
            for _again in range(2):  # for any that was forked meanwhile
                self._limit_files(resource.RLIM_INFINITY)
        else:
            for process in self._processes(fault):
                with suppress(psutil.Error):
                    process.kill()

    def _limit_files(self, size):
        """The kernel then fails their writes part of the way through, as on a full disk."""
        for process in self._processes("web server", "worker"):
            with suppress(psutil.Error):
                process.rlimit(resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    def _processes(self, *names):
        found = []
        for process in self.library.processes():
            with suppress(psutil.Error):
                found += [process] * bool({process.name(), Path(process.cwd()).name} & set(names))
        assert found, f"No {names} was running."
        return found

    def _check(self):
        documents = self.program.all("documents?limit=200")
        deposits = [f"Deposit {n}" for n in range(len(self.deposited))]
        wanted = Counter([*deposits, *self.imported, *self.harvested])
        assert Counter(each["title"] for each in documents) == wanted
        assert self.told.keys() == {each["handle"] for each in documents}
        assert self.program("GET", "search").json()["count"] == len(documents)
        for handle, (word, content) in self.deposited.items():
            assert self.program("GET", f"/documents/{handle}/a.txt").content == content
            assert self.library.search(word) == [handle]
        verified = self.library.run("verify")
        assert verified.returncode == 0, verified.stdout + verified.stderr
