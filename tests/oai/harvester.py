"""A client for the tests. Where the official schemas are at hand, it validates every reply."""

from apps.metadata import xml
from tests.support.schemas import assert_valid

NAMESPACES = {"o": "http://www.openarchives.org/OAI/2.0/", "dc": "http://purl.org/dc/elements/1.1/"}


class Reply:
    def __init__(self, response):
        assert response.status_code == 200
        assert response["Content-Type"] == "text/xml; charset=utf-8"
        self.root = xml.parse(response.content)
        self.validate()

    def validate(self):
        # The envelope's schema does not look inside these.
        for element in self.all("//o:metadata/* | //o:description/*"):
            assert_valid(element)
        assert_valid(self.root)

    def all(self, path):
        return self.root.xpath(path, namespaces=NAMESPACES)

    def one(self, path):
        (found,) = self.all(path)
        return found

    @property
    def error(self):
        return next(iter(self.all("//o:error/@code")), None)

    @property
    def handles(self):
        return [name.rpartition(":")[2] for name in self.all("//o:header/o:identifier/text()")]

    @property
    def token(self):
        return next(iter(self.all("//o:resumptionToken/text()")), "")


class Harvester:
    def __init__(self, client):
        self.client = client

    def ask(self, verb, **arguments):
        arguments = {name.rstrip("_"): value for name, value in arguments.items()}
        return Reply(self.client.get("/oai", {"verb": verb, **arguments}))

    def first_page(self, **arguments):
        return self.ask("ListRecords", metadataPrefix="oai_dc", **arguments)

    def pages_from(self, page):
        pages = [page]
        while token := pages[-1].token:
            pages.append(self.ask("ListRecords", resumptionToken=token))
        return pages

    def harvest(self, **arguments):
        return [h for page in self.pages_from(self.first_page(**arguments)) for h in page.handles]

    def identifier(self, handle):
        namespace = self.ask("Identify").one("//*[local-name()='repositoryIdentifier']/text()")
        return f"oai:{namespace}:{handle}"

    def get_record(self, handle):
        return self.ask("GetRecord", identifier=self.identifier(handle), metadataPrefix="oai_dc")
