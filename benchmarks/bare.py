"""The baselines: PostgreSQL and Tantivy alone, with no checks, access rules, HTTP or pages."""

import time
from pathlib import Path
from xml.sax.saxutils import escape

import psycopg
import tantivy

from benchmarks.corpus import read_items

PAGE = 1000
FACETS = ("year", "type", "creator", "language")
DC = (
    '<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"'
    ' xmlns:dc="http://purl.org/dc/elements/1.1/">{}</oai_dc:dc>'
)


class Bare:
    def __init__(self, sockets: Path, index_folder: Path):
        server = {"host": str(sockets), "user": "opendlib", "autocommit": True}
        with psycopg.connect(dbname="postgres", **server) as connection:
            connection.execute("CREATE DATABASE bare")
        self.database = psycopg.connect(dbname="bare", **server)
        self.database.execute(
            "CREATE TABLE record (id serial PRIMARY KEY, name text UNIQUE, item jsonb, xml text)"
        )
        builder = tantivy.SchemaBuilder()
        builder.add_text_field("title", stored=True, tokenizer_name="en_stem")
        builder.add_text_field("text", stored=True, tokenizer_name="en_stem")
        for name in FACETS:
            builder.add_text_field(name, fast=True, tokenizer_name="raw")
        index_folder.mkdir()
        self.index = tantivy.Index(builder.build(), str(index_folder))

    def load(self, corpus):
        """Parse, COPY and index. Returns the seconds taken."""
        start = time.perf_counter()
        writer = self.index.writer(64_000_000, 1)
        with self.database.cursor().copy("COPY record (name, item, xml) FROM STDIN") as copy:
            for line, item in read_items(corpus):
                names = [f"{a.get('family')}, {a.get('given')}" for a in item.get("author", [])]
                year = str(item.get("issued", {}).get("date-parts", [[""]])[0][0])
                title, abstract = item["title"], item.get("abstract", "")
                source = item.get("container-title", "")
                values = [("title", title), ("description", abstract), ("source", source)]
                values += [("date", year), *(("creator", name) for name in names)]
                xml = "".join(f"<dc:{name}>{escape(text)}</dc:{name}>" for name, text in values)
                copy.write_row((item["id"], line.decode(), DC.format(xml)))
                writer.add_document(
                    tantivy.Document(
                        title=title,
                        text=" ".join([title, abstract, source, *names]),
                        year=year,
                        type=item.get("type", ""),
                        creator=names,
                        language=item.get("language", []),
                    )
                )
        writer.commit()
        writer.wait_merging_threads()
        self.index.reload()
        return time.perf_counter() - start

    def read_xml(self):
        """Every record's XML, a page at a time. Returns the seconds taken."""
        start, last = time.perf_counter(), 0
        sql = "SELECT id, name, xml FROM record WHERE id > %s ORDER BY id LIMIT %s"
        while rows := self.database.execute(sql, [last, PAGE]).fetchall():
            "".join(f"<record>{name}{xml}</record>" for _, name, xml in rows).encode()
            last = rows[-1][0]
        return time.perf_counter() - start

    def search(self, words):
        """Twenty results with highlights, a count and the facets. Returns the seconds taken."""
        start = time.perf_counter()
        searcher = self.index.searcher()
        query = self.index.parse_query(words, ["title", "text"], conjunction_by_default=True)
        snippets = tantivy.SnippetGenerator.create(searcher, query, self.index.schema, "text")
        for _, address in searcher.search(query, 20).hits:
            snippets.snippet_from_doc(searcher.doc(address)).to_html()
        searcher.aggregate(query, {name: {"terms": {"field": name}} for name in FACETS})
        return time.perf_counter() - start
