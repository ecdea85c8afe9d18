import pytest
from lxml import etree

from apps.odl.formats import NAMESPACE
from apps.odl.views import SCHEMA
from apps.registry.queries import the_library
from tests.support.olp import basic
from tests.support.schemas import assert_valid

OWN = etree.XMLSchema(file=SCHEMA)


class Reply:
    """Valid by its records' schemas, and then stripped of namespaces for reading."""

    def __init__(self, response, prefix):
        self.status, self._prefix = response.status_code, prefix
        self.root = etree.fromstring(
            response.content if b"<OAI-PMH" in response.content else b"<none/>"
        )
        for record in self.root.xpath("//*[local-name()='metadata' or local-name()='about']/*"):
            OWN.assertValid(record) if etree.QName(record).namespace == NAMESPACE else assert_valid(
                record
            )
        for each in self.root.iter(etree.Element):
            each.tag = etree.QName(each).localname
        self.error, self.message = (
            self.root.xpath("string(error/@code)"),
            self.root.findtext("error"),
        )

    def __getitem__(self, path):
        return [each.removeprefix(self._prefix) for each in self.root.xpath(f"//{path}/text()")]

    @property
    def names(self):
        assert self.status == 200
        return self["header/identifier"]

    @property
    def stored(self):
        assert self.status == 200, self.message
        return self.root.findtext("PutRecord/identifier")


class Odl:
    def __init__(self, client):
        self._client, self.prefix = client, f"oai:{the_library().oai_namespace}:"

    def __call__(self, component, verb, login=None, **arguments):
        headers = basic(login) if login else None
        return Reply(
            self._client.get(f"/ODL/{component}", {"verb": verb, **arguments}, headers=headers),
            self.prefix,
        )

    def put(self, component, login, prefix, metadata, **arguments):
        return self(
            component, "PutRecord", login, metadataPrefix=prefix, metadata=metadata, **arguments
        )

    def all(self, component, login=None, **arguments):
        reply = self(component, "ListRecords", login, **arguments)
        found = reply.names
        while token := reply["resumptionToken"]:
            found += (
                reply := self(component, "ListRecords", login, resumptionToken=token[0])
            ).names
        return found


@pytest.fixture
def odl(client, db):
    return Odl(client)
