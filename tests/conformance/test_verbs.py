"""Every row of the specification's table of verbs, called rightly and wrongly."""

import csv
import shutil
from contextlib import contextmanager
from dataclasses import replace

from django.db import transaction
from django.test import Client
from lxml import etree

from apps.olp.services import PROTOCOLS, Callers
from apps.registry.models import User
from tests.conformance import dienst, discovery, documents, interface, people, world
from tests.conformance.calls import Valid
from tests.support.olp import as_declared, basic, package, valid
from tests.support.shared import shared_file
from tests.support.shelves import body

CALLS = {
    ("OLP", "Repository"): documents.REPOSITORY,
    ("OLP", "MDS"): documents.MDS,
    ("OLP", "LibMgt"): documents.LIBMGT,
    ("OLP", "Registry"): people.REGISTRY,
    ("OLP", "PIDS"): people.PIDS,
    ("OLP", "HAS"): people.HAS,
    ("OLP", "Collection"): discovery.COLLECTION,
    ("OLP", "Browse"): discovery.BROWSE,
    ("OLP", "Index"): discovery.INDEX,
    ("OLP", "QM"): discovery.QM,
    ("OLP", "MTS"): discovery.MTS,
    ("OLP", "Meta"): discovery.META,
    ("OLP", "UserInterface"): interface.USER_INTERFACE,
} | {("Dienst", name): calls for name, calls in dienst.SERVICES.items()}
EVERY_SERVICES = {
    "Identify": Valid("", "serviceName and protocolVersion='1.0' and verbsInfo"),
    "ListVerbs": Valid("", "verb='Identify'"),
    "DescribeVerb": Valid(
        "/DescribeVerb", "verb/versions/version/arguments/fixed/arg/@name='verb'"
    ),
    "List-Verbs": Valid("", "verb='Describe-Verb'"),
    "Describe-Verb": Valid("/Describe-Verb", "Verb//version/@id='2.0'"),
}


def specified():
    with shared_file("../spec/verbs.tsv").open() as table:
        return list(csv.DictReader(table, delimiter="\t"))


def test_every_specified_verb_conforms(client, db, settings, tmp_path):
    rows, settings.DIENST_FOLDER = specified(), tmp_path / "dienst"
    assert len(rows) == 268
    names, faults = world.build(client), []
    shutil.copytree(settings.INDEX_FOLDER, tmp_path / "index")
    for row in rows:
        call = (EVERY_SERVICES | CALLS[row["protocol"], row["service"]])[row["verb"]]
        for version in row["versions"].split(","):
            verb = PROTOCOLS[row["protocol"]][row["service"]].find(row["verb"], version)
            try:
                with undone(settings, tmp_path / "index"):
                    Trial(verb, call, names).run()
            except AssertionError as error:
                faults.append(f"{verb.path}: " + str(error).partition("\n +")[0])
    assert not faults, "\n".join(faults)


@contextmanager
def undone(settings, index):
    with transaction.atomic():
        try:
            yield
        finally:
            transaction.set_rollback(True)
            for folder in (settings.INDEX_FOLDER, settings.INSTANCES_FOLDER):
                shutil.rmtree(folder, ignore_errors=True)
            shutil.copytree(index, settings.INDEX_FOLDER)


class Trial:
    def __init__(self, verb, call, names):
        self.verb, self.call, self.names, self.client = verb, call, names, Client()

    def run(self):
        if self.call.prepare:
            self.call.prepare()
        self.is_listed_and_described()
        self.refuses_wrong_calls()
        self.refuses_wrong_callers()
        effect = self.call.effect
        assert effect or not self.verb.changes, "It changes something, which must be checked."
        assert not (effect and effect()), "A call that was refused had its effect."
        self.answers(self.send(self.call))
        assert effect is None or effect(), "It had no effect."

    def is_listed_and_described(self):
        service, name = self.verb.service, self.verb.name
        assert name in valid(self.client.get(service.list_path)).xpath("verb/text()")
        describe = service.list_path.replace("ListVerbs", "DescribeVerb").replace(
            "List-Verbs", "Describe-Verb"
        )
        described = valid(self.client.get(f"{describe}/{name}"))
        assert self.verb.version in described.xpath(f"*[@name='{name}']//version/@id")

    def refuses_wrong_calls(self):
        verb, call = self.verb, self.call
        assert self.send(call, version="9.9").status_code == 501
        if call.needs_query or any(not each.may_be_omitted for each in verb.fixed):
            assert self.send(Valid(by=call.by, at=call.at)).status_code == 400, "no arguments"
        if verb.posted or (verb.files and verb.files.are_needed):
            assert self.send(Valid(call.rest, by=call.by)).status_code == 400, "no body"
        if not verb.takes_any:
            surplus = f"{call.rest}{'&' if '?' in call.rest else '?'}colour=red"
            assert self.send(replace(call, rest=surplus)).status_code == 400, "unknown argument"

    def refuses_wrong_callers(self):
        verb, call = self.verb, self.call
        assert self.send(call, headers={"Authorization": "Bearer forged"}).status_code == 401
        if verb.callers is Callers.SESSIONS:
            forged = "/forged/" + call.rest[1:].partition("}")[2].lstrip("/")
            refused = self.send(replace(call, rest=forged))
            assert refused.status_code == 401, "forged session"
            assert as_declared(refused).get("sessionid") == "forged"
        if verb.callers is Callers.ACCOUNTS:
            self.client.force_login(User.objects.get(username=call.by))
            assert self.send(replace(call, by="")).status_code == 401, "a cookie alone"
            self.client.logout()
        if call.by and not call.is_anyones and (call.effect or verb.callers is Callers.ACCOUNTS):
            status = self.send(replace(call, by="stranger")).status_code
            assert status in (401, 404), f"a stranger got {status}"  # 404 where it is private

    def send(self, call, version="", headers=None):
        path = self.verb.service.path(self.verb.name, version or self.verb.version)
        address = f"/i/{call.at}" * bool(call.at) + path + self.filled(call.rest)
        options = {"headers": headers or (basic(call.by) if call.by else None)}
        if call.package:
            options |= package(call.package, files={"a.txt": "Sent"})
        elif call.xml:
            options |= {"data": self.filled(call.xml), "content_type": "text/xml"}
        elif call.fields:
            options["data"] = {name: self.filled(text) for name, text in call.fields.items()}
        return (self.client.post if "data" in options else self.client.get)(address, **options)

    def answers(self, response):
        wanted = self.filled(self.call.has)
        if self.verb.returns == "text/xml":
            reply = valid(response)
            assert reply.get("version") == self.verb.version
            assert reply.xpath(wanted), f"not {wanted}: {etree.tostring(reply)[:600]}"
            return
        if response.status_code in (302, 303):
            if self.call.by:
                self.client.force_login(User.objects.get(username=self.call.by))
            response = self.client.get(response.url, follow=True)
        assert response.status_code == 200, response.reason_phrase
        assert wanted.encode() in body(response), f"no '{wanted}'"

    def filled(self, text):
        return text.format_map(self.names)
