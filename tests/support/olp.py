"""Calling OLP verbs, and checking replies against the DTDs that the library serves."""

import base64
import email.message
import email.policy
import re

from lxml import etree

from apps.metadata import xml
from apps.olp.views import DTD_FOLDER
from tests.support.shelves import PASSWORD, body

OWN_DTDS = {
    "Identify": "Identify",
    "ListVerbs": "information",
    "DescribeVerb": "information",
    "ListContents": "Repository-ListContents",
    "Structure": "sms",
}
DC = """<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"
  xmlns:dc="http://purl.org/dc/elements/1.1/">
  <dc:title>{}</dc:title><dc:creator>Sample, Ana</dc:creator><dc:date>1999</dc:date>
</oai_dc:dc>"""


def basic(login, password=PASSWORD):
    return {"Authorization": "Basic " + base64.b64encode(f"{login}:{password}".encode()).decode()}


def valid(response):
    assert response.status_code == 200, response.reason_phrase
    return as_declared(response)


def as_declared(response):
    reply = xml.parse(body(response))
    protocol, service = re.search(
        r"/(OLP|Dienst)/(\w+)", response.request["PATH_INFO"].replace("MMS", "MDS")
    ).groups()
    if protocol == "OLP":  # Dienst has no DTDs
        etree.DTD(DTD_FOLDER / f"{OWN_DTDS.get(reply.tag, service)}.dtd").assertValid(reply)
    return reply


def mixed(*parts, encoding="binary"):
    """Arguments for `client.post`: (filename, type, content) parts, packed by Python's `email`."""
    message = email.message.EmailMessage()
    for filename, content_type, content in parts:
        content = content.encode() if isinstance(content, str) else content
        message.add_attachment(content, *content_type.split("/"), filename=filename, cte=encoding)
    message.preamble = "A preamble."
    packed = message.as_bytes(policy=email.policy.HTTP.clone(max_line_length=998))
    return {"data": packed.partition(b"\r\n\r\n")[2], "content_type": str(message["Content-Type"])}


def package(title="Submitted", structure=None, files=None, **options):
    parts = [("structure.xml", "text/xml", structure)] if structure else []
    parts.append(("metadata.xml", "text/xml", DC.format(title)))
    parts += [
        (name, "application/octet-stream", content) for name, content in (files or {}).items()
    ]
    return mixed(*parts, **{"encoding": "base64"} | options)
