"""The same work through the running product: its command line and its HTTP port."""

import http.client
import os
import re
import subprocess
import time
from urllib.parse import urlencode, urlsplit

from benchmarks.desk import Desk
from tests.support.samples import pdf_with

TOKEN = re.compile(rb"<resumptionToken[^>]*>([^<]+)<")


class Product:
    def __init__(self, library):
        self.library, self._used_at = library, 0
        self.connection = http.client.HTTPConnection(urlsplit(library.url).netloc)

    def load(self, corpus):
        return self.timed("import", corpus, "--authority", "corpus", "--set", "corpus")

    def timed(self, *arguments):
        """Returns the seconds until all is searchable, and the command's peak memory in MB."""
        start = time.perf_counter()
        command = self.library.spawn(*arguments, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(command.pid, 0)
        assert status == 0, f"The {arguments[0]} failed."
        self.library.wait_until_searchable()
        return time.perf_counter() - start, usage.ru_maxrss / 1024

    def pages(self, prefix):
        """Each page of ListRecords, after the seconds that it took."""
        arguments = {"metadataPrefix": prefix}
        while arguments:
            seconds, body = self.get("/oai", verb="ListRecords", **arguments)
            yield seconds, body
            token = TOKEN.search(body[-1000:])
            arguments = {"resumptionToken": token[1].decode()} if token else None

    def harvest(self, expected):
        """Returns the seconds that each page of ListRecords took."""
        times, count = [], 0
        for seconds, body in self.pages("oai_dc"):
            times.append(seconds)
            count += body.count(b"<metadata>")
        assert count == expected, f"{count} records were harvested, not {expected}."
        return times

    def search(self, words, **parameters):
        seconds, body = self.get("/search", q=words, **parameters)
        assert b"<mark>" in body, f"No result is highlighted for {words}."
        assert b'class="facet"' in body
        return seconds

    def page(self, path, **parameters):
        seconds, body = self.get(path, **parameters)
        assert b'class="entries"' in body or b'class="headings' in body, f"{path} is empty."
        return seconds

    def approve_and_find(self, word):
        """Deposit a PDF and approve it at once. Returns the seconds until its text is found."""
        desk, pdf = Desk(self.library), pdf_with(*["Some words on a page."] * 9, word)
        review = desk.deposit("a.pdf", len(pdf), [pdf])
        start = time.perf_counter()
        desk.approve(review)
        while not self.library.search(word):
            assert time.perf_counter() - start < 60, "It was never found."
            time.sleep(0.02)
        return time.perf_counter() - start

    def get(self, path, **parameters):
        if time.perf_counter() - self._used_at > 1:  # the server may have hung up
            self.connection.close()
        start = time.perf_counter()
        self.connection.request("GET", f"{path}?{urlencode(parameters)}")
        response = self.connection.getresponse()
        body = response.read()
        assert response.status == 200, body
        self._used_at = time.perf_counter()
        return self._used_at - start, body
