"""A stand-in for another archive, on loopback. Its tokens are positions, as many real ones are."""

import datetime
import threading
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit
from xml.sax.saxutils import escape

DC = (
    '<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"'
    ' xmlns:dc="http://purl.org/dc/elements/1.1/">{}</oai_dc:dc>'
)


def dublin_core(title, **fields):
    listed = {name: v if isinstance(v, list) else [v] for name, v in fields.items()}
    values = [("title", title), *((name, v) for name in listed for v in listed[name])]
    return DC.format("".join(f"<dc:{n}>{escape(v)}</dc:{n}>" for n, v in values if v))


def record(name, content="", stamp="2024-01-01T00:00:00Z", sets=(), about=""):
    """Without content it is deleted."""
    identifier = name if ":" in name else f"oai:archive.example:{name}"
    specs = "".join(f"<setSpec>{each}</setSpec>" for each in sets)
    facts = f"<identifier>{identifier}</identifier><datestamp>{stamp}</datestamp>{specs}"
    if not content:
        return f'<record><header status="deleted">{facts}</header></record>'
    return f"<record><header>{facts}</header><metadata>{content}</metadata>{about}</record>"


def envelope(content, date="2024-06-01T12:00:00Z"):
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
        f"<responseDate>{date}</responseDate><request>x</request>{content}</OAI-PMH>"
    )


def page(*titles, token="", size=None, **options):
    """Each title is also its record's name, unless it is a whole record."""
    records = "".join(t if t.startswith("<") else record(t, dublin_core(t)) for t in titles)
    announced = f' completeListSize="{size}"' if size else ""
    more = f"<resumptionToken{announced}>{escape(token)}</resumptionToken>"
    return envelope(f"<ListRecords>{records}{more}</ListRecords>", **options)


def error(code, **options):
    return envelope(f'<error code="{code}">Sample reason</error>', **options)


@dataclass
class Answer:
    body: bytes | str = b""
    status: int = 200
    headers: dict = field(default_factory=dict)


class Archive:
    def __init__(self):
        self.records, self.sets, self.page_size = {}, {}, 2
        self.granularity, self.deletions = "YYYY-MM-DDThh:mm:ssZ", "persistent"
        self.now = datetime.datetime(2024, 6, 1, tzinfo=datetime.UTC)
        # The next answers to ListRecords: None for the true one, or a function of the handler.
        self.script, self.fixed = [], {}
        self.requests, self.queries, self.headers = [], [], None
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.archive, self._server.handle_error = self, lambda *client: None
        self.url = f"http://127.0.0.1:{self._server.server_port}/oai"
        threading.Thread(target=self._server.serve_forever, args=[0.01], daemon=True).start()

    def close(self):
        self._server.shutdown()
        self._server.server_close()

    def tick(self):
        self.now += datetime.timedelta(seconds=1)
        return f"{self.now:%FT%TZ}"

    def put(self, name, title=None, sets=(), content=None, about="", **fields):
        content = content or dublin_core(name if title is None else title, **fields)
        self.records.pop(name, None)
        self.records[name] = (content, self.tick(), sets, about)

    def fill(self, count):
        for number in range(count):
            self.put(f"r{number}")

    def delete(self, name):
        sets = self.records.pop(name)[2]
        if self.deletions != "no":
            self.records[name] = ("", self.tick(), sets, "")

    @property
    def lists(self):
        return [each for each in self.requests if each.get("verb") == "ListRecords"]

    def answer(self, asked, handler):
        verb = asked.get("verb")
        if verb in self.fixed:
            return self.fixed[verb]
        if verb == "ListRecords":
            scripted = self.script.pop(0) if self.script else None
            scripted = scripted(handler) if callable(scripted) else scripted
            return self._list(asked) if scripted is None else scripted
        sets = (f"<setSpec>{s}</setSpec><setName>{n}</setName>" for s, n in self.sets.items())
        content = {
            "Identify": "<repositoryName>Sample Archive</repositoryName>"
            f"<deletedRecord>{self.deletions}</deletedRecord>"
            f"<granularity>{self.granularity}</granularity>",
            "ListMetadataFormats": "".join(
                f"<metadataFormat><metadataPrefix>{each}</metadataPrefix></metadataFormat>"
                for each in ("oai_dc", "mods")
            ),
            "ListSets": "".join(f"<set>{each}</set>" for each in sets),
        }[verb]
        return envelope(f"<{verb}>{content}</{verb}>") if content else error("noSetHierarchy")

    def _list(self, asked):
        usual = f"0|{asked.get('from', '')}|{asked.get('set', '')}"
        start, since, spec = asked.get("resumptionToken", usual).split("|")
        if len(since) > len(self.granularity):
            return error("badArgument")
        found = [
            record(name, *facts)
            for name, facts in self.records.items()
            if facts[1] >= since
            and (not spec or any(f"{s}:".startswith(f"{spec}:") for s in facts[2]))
        ]
        end = int(start) + self.page_size
        token = f"{end}|{since}|{spec}" if end < len(found) else ""
        if not found:
            return error("noRecordsMatch", date=self.tick())
        return page(*found[int(start) : end], token=token, size=len(found), date=self.tick())


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        archive, query = self.server.archive, urlsplit(self.path).query
        archive.requests.append(asked := dict(parse_qsl(query)))
        archive.queries.append(query)
        archive.headers = self.headers
        answer = archive.answer(asked, self)
        if answer is False:  # the script has written its own
            return
        answer = answer if isinstance(answer, Answer) else Answer(answer)
        body = answer.body.encode() if isinstance(answer.body, str) else answer.body
        self.send_response_only(answer.status)
        for name, value in ({"Content-Length": len(body)} | answer.headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *facts):
        pass
