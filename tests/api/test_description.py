"""Schemathesis against the OpenAPI description, in this process, where no worker harvests."""

import os

import hypothesis
import pytest
import schemathesis
from django.core.wsgi import get_wsgi_application
from django.db import connection, transaction
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from tests.api.calling import Caller
from tests.support.community import note
from tests.support.olp import basic
from tests.support.shelves import collection, publish, work
from tests.support.thesauri import thesaurus

pytestmark = pytest.mark.drill

EXAMPLES = int(os.environ.get("API_EXAMPLES", "3"))
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]


@pytest.fixture
def names(db, tmp_path, monkeypatch):
    """For each kind of thing, the address of one that exists."""
    admin = Caller("admin", is_superuser=True)
    written = note(admin.user, publish(name="a", files={"a.txt": b"Words."}))
    thesaurus(), collection("All", "report"), work()
    deposit = admin("POST deposits", {"record": {"title": "A"}}, 201)["id"]
    admin(f"PUT deposits/{deposit}/files/a.txt", b"Words.")
    admin("POST sources", {"name": "folder", "address": str(tmp_path)}, 201)
    # Or the end of each request would close the test's transaction.
    monkeypatch.setattr(connection, "close_if_unusable_or_obsolete", lambda: None)
    return {
        "documents": {"authority": "sample", "name": "a", "number": 1, "filename": "a.txt"},
        "deposits": {"id": deposit, "filename": "a.txt"},
        "collections": {"name": "all"},
        "thesauri": {"name": "nature", "number": 2},
        "annotations": {"name": written.name},
        "topics": {"id": admin("POST topics", {"name": "A", "query": ""}, 201)["id"]},
        "sources": {"name": "folder"},
    }


def try_out(operation, mode, real):
    @hypothesis.settings(max_examples=EXAMPLES, phases=[hypothesis.Phase.generate])
    @hypothesis.given(operation.as_strategy(generation_mode=mode))
    def run(case):
        known = {name: real[name] for name in case.path_parameters or () if name in real}
        for path in [case.path_parameters, *[known] * bool(known)]:
            case.path_parameters = path
            with transaction.atomic():
                response = case.call(headers=basic("admin") | {"If-Match": "*"})
                transaction.set_rollback(True)
            case.validate_response(response, checks=CHECKS)
            statuses.add(response.status_code)

    statuses = set()
    try:
        run()
    except hypothesis.errors.Unsatisfiable:  # it takes nothing that could be wrong
        assert mode is GenerationMode.NEGATIVE
    return statuses


def test_no_request_gives_a_500_or_a_reply_outside_the_description(names):
    described = schemathesis.openapi.from_wsgi("/api/v1/schema", get_wsgi_application())
    operations, statuses = [each.ok() for each in described.get_all_operations()], set()
    for operation in operations:
        for mode in GenerationMode:
            try:
                statuses |= try_out(operation, mode, names.get(operation.path.split("/")[3], {}))
            except schemathesis.core.control.SkipTest:
                assert mode is GenerationMode.NEGATIVE
    assert len(operations) > 45
    assert {200, 201, 202, 204, 400, 404, 409} <= statuses
