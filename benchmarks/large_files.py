"""python -m benchmarks.large_files: the server's memory while a 3 GiB file goes in and out."""

import hashlib
import random
import tempfile
import threading
import time
from contextlib import suppress

import psutil

from benchmarks.desk import Desk
from benchmarks.table import row
from tests.support.libraries import Library

PIECE = random.Random(1).randbytes(8 * 1024**2)  # the size that the form sends
SMALL, LARGE = 12, 384  # pieces: 96 MiB and 3 GiB
REPOSITORY = "/OLP/Repository/1.0"


def pieces(count):
    return (number.to_bytes(8) + PIECE[8:] for number in range(count))


class Journey:
    """One file's ways in and out, in an order that works."""

    def __init__(self, library, count):
        self.desk, self.count, self.size = Desk(library), count, count * len(PIECE)
        self.client, self.login = self.desk.client, ("librarian", library.password)
        self.digest = _digest(pieces(count))

    def through_the_form(self):
        self.desk.approve(self.desk.deposit("data.bin", self.size, pieces(self.count)))

    def through_submit(self):
        head = (
            b'--edge\r\nContent-Type: application/json\r\n\r\n{"title": "Sample"}\r\n'
            b'--edge\r\nContent-Disposition: attachment; filename="data.bin"\r\n\r\n'
        )
        tail = b"\r\n--edge--\r\n"
        headers = {
            "Content-Type": "multipart/mixed; boundary=edge",
            "Content-Length": str(len(head) + self.size + len(tail)),
        }
        body = (chunk for part in ([head], pieces(self.count), [tail]) for chunk in part)
        url = f"{REPOSITORY}/Submit?authority=library&id=n{self.count}"
        self.client.post(url, content=body, headers=headers, auth=self.login).raise_for_status()

    def from_the_site(self):
        with self.client.stream("GET", f"/documents/library/n{self.count}/data.bin") as reply:
            assert _digest(reply.iter_bytes()) == self.digest, "Other bytes came out."

    def gzipped_from_disseminate(self):
        url = f"{REPOSITORY}/Disseminate/library/n{self.count}/body/bin?encoding=gzip"
        with self.client.stream("GET", url) as reply:
            assert reply.headers["Content-Encoding"] == "gzip"
            assert _digest(reply.iter_bytes()) == self.digest, "Other bytes came out."


STEPS = {
    "in, through the deposit form": Journey.through_the_form,
    "in, through Submit": Journey.through_submit,
    "out, from the site": Journey.from_the_site,
    "out, gzipped by Disseminate": Journey.gzipped_from_disseminate,
}


def _digest(chunks):
    digest = hashlib.sha256()
    for chunk in chunks:
        digest.update(chunk)
    return digest.digest()


def peak_megabytes(library, step, journey):
    """The most that all the library's processes held together, sampled during the step."""
    processes, totals, done = library.processes(), [], threading.Event()

    def sample():
        while not (done.wait(0.1) and totals):
            with suppress(psutil.NoSuchProcess):
                totals.append(sum(p.memory_full_info().pss for p in processes if p.is_running()))

    sampler = threading.Thread(target=sample)
    sampler.start()
    try:
        step(journey)
    finally:
        done.set()
        sampler.join()
    return max(totals) / 1024**2


def main():
    with tempfile.TemporaryDirectory() as scratch, Library(f"{scratch}/data").serving() as library:
        library.wait_until_searchable()
        journey = Journey(library, SMALL)
        small = [peak_megabytes(library, step, journey) for step in STEPS.values()]
        row("the server's memory", "96 MiB file", "3 GiB file", "ratio", "time for 3 GiB")
        row(*["---"] * 5)
        journey = Journey(library, LARGE)
        for (name, step), before in zip(STEPS.items(), small, strict=True):
            start = time.perf_counter()
            peak = peak_megabytes(library, step, journey)
            seconds = f"{time.perf_counter() - start:.0f} s"
            row(name, f"{before:.0f} MB", f"{peak:.0f} MB", f"{peak / before:.2f}×", seconds)


if __name__ == "__main__":
    main()
