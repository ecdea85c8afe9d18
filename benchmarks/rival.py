"""oai_repo, serving the library's own tables and stored XML, in pages of the same size."""

import multiprocessing
from contextlib import contextmanager
from types import SimpleNamespace
from urllib.parse import parse_qsl
from wsgiref.simple_server import WSGIRequestHandler, make_server

import oai_repo
import psycopg
from lxml import etree

from benchmarks.bare import DC, PAGE
from opendlib.folder import DataFolder

NAMESPACE = "http://www.openarchives.org/OAI/2.0/oai_dc/"
PAGE_OF_RECORDS = """
    SELECT 'oai:sample.example:' || handle, datestamp, elements
    FROM repository.repository_document d
    JOIN repository.repository_rendition r ON r.document_id = d.id AND format = 'dc'
    WHERE d.id > %s ORDER BY d.id LIMIT %s"""


class Tables(oai_repo.DataInterface):
    """At its best: one query a page, by key, though its cursor is a position. It sends no sets."""

    limit = PAGE

    def __init__(self, sockets):
        self.database = psycopg.connect(
            host=str(sockets), user="opendlib", dbname="postgres", autocommit=True
        )
        self.ids = [
            0,
            *(
                pk
                for (pk,) in self.database.execute(
                    "SELECT id FROM repository.repository_document ORDER BY id"
                )
            ),
        ]

    def get_identify(self):
        facts = ("Sample", "http://127.0.0.1/oai", ["sample@example.org"], "2020-01-01T00:00:00Z")
        return oai_repo.Identify(*facts, "persistent", "YYYY-MM-DDThh:mm:ssZ")

    def get_metadata_formats(self, identifier=None):
        return [oai_repo.MetadataFormat("oai_dc", f"{NAMESPACE[:-1]}.xsd", NAMESPACE)]

    def list_identifiers(self, metadataprefix, start=None, until=None, spec=None, cursor=0):
        rows = self.database.execute(PAGE_OF_RECORDS, [self.ids[cursor], PAGE])
        self.page = {identifier: rest for identifier, *rest in rows}
        return list(self.page), len(self.ids) - 1, None

    def get_record_header(self, identifier):
        return oai_repo.RecordHeader(identifier, self.page[identifier][0])

    def get_record_metadata(self, identifier, metadataprefix):
        return etree.fromstring(DC.format(self.page[identifier][1].replace("\x01", "")))

    def get_record_abouts(self, identifier):
        return []


class Quiet(WSGIRequestHandler):
    def log_message(self, *_arguments):
        pass


def serve(server, sockets):
    repository = oai_repo.OAIRepository(Tables(sockets))

    def application(environ, start_response):
        body = bytes(repository.process(dict(parse_qsl(environ["QUERY_STRING"]))))
        start_response("200 OK", [("Content-Type", "text/xml")])
        return [body]

    server.set_app(application)
    server.serve_forever()


@contextmanager
def serving(library):
    with make_server("127.0.0.1", 0, None, handler_class=Quiet) as server:
        process = multiprocessing.Process(
            target=serve, args=(server, DataFolder(library.folder).sockets)
        )
        process.start()
        try:
            yield SimpleNamespace(url=f"http://127.0.0.1:{server.server_port}")
        finally:
            process.kill()
