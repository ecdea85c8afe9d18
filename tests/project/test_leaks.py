"""Every route and every verb, found by asking the project, tried by those who must see nothing."""

import datetime
import itertools
import re

import pytest
from django.contrib.admindocs.views import extract_views_from_urlpatterns, simplify_regex
from django.urls import get_resolver

from apps.libmgt import actions as libmgt
from apps.olp.services import SERVICES
from apps.registry.actors import SYSTEM
from apps.registry.queries import the_library
from apps.repository.access import CLOSED, Access
from tests.olp.test_kernel import basic
from tests.support.shelves import authority, body, draft, publish, user, work

# What each hidden thing says. Requests ask for the words of BAIT, and never for these.
SECRETS = {b"draftsecret", b"recordsecret", b"filesecret"}
BAIT = "lure"


@pytest.fixture
def addresses(db):
    def files(secret):
        return {"a.txt": f"{BAIT} {secret}".encode()}

    embargo = Access(opens_on=datetime.date(2999, 1, 1))
    closed = publish(
        f"{BAIT} recordsecret", name="closed", files=files("recordsecret"), access=CLOSED
    )
    opening = publish(name="embargoed", files=files("filesecret"), file_access=embargo)
    request = libmgt.submit(SYSTEM, authority(), draft("draftsecret", files=files("draftsecret")))
    work()
    handles = [closed.handle, opening.handle]
    ids = [closed.pk, opening.pk, request.pk]
    values = {
        "authority": ["sample"],
        "name": ["closed", "embargoed"],
        "filename": ["a.txt"],
        "handle": handles,
        "view": ["body", "bibdata"],
        "manifestation": ["txt", "dc"],
        "object_id": ids,
        "pk": ids,
        "place": [0],
    }
    routes = [
        simplify_regex(route)
        for _, route, *_ in extract_views_from_urlpatterns(get_resolver().url_patterns)
    ]
    verbs = [
        v for s in SERVICES.values() for versions in s.verbs.values() for v in versions.values()
    ]
    found = {url for route in routes + [v.template for v in verbs] for url in filled(route, values)}
    found |= {f"{url}?q={BAIT}" for url in found if "search" in url or url.count("/") == 4}
    found |= {f"{url}?meta-format=dc" for url in found if url.endswith("ListContents")}
    prefix = f"oai:{the_library().oai_namespace}:"
    found |= {f"/oai?verb=GetRecord&metadataPrefix=oai_dc&identifier={prefix}{h}" for h in handles}
    return sorted(found | {"/oai?verb=ListRecords&metadataPrefix=oai_dc"})


def filled(route, values):
    placeholder = re.compile(r"<(?:\w+:)?(\w+)>")
    choices = [values.get(name, ["1"]) for name in placeholder.findall(route)]
    return [placeholder.sub("{}", route).format(*chosen) for chosen in itertools.product(*choices)]


def secrets_seen(client, addresses, who=None):
    if who:
        client.force_login(who)
    seen = {}
    for url in addresses:
        response = client.get(url, headers=basic(who.username) if who else None)
        assert response.status_code != 500, url
        content = body(response)
        seen |= {secret: url for secret in SECRETS if secret in content}
    return seen


@pytest.mark.parametrize("role", ["stranger", None, "submitter", "librarian"])
def test_no_door_shows_a_draft_a_closed_record_or_an_embargoed_file(client, addresses, role):
    own = "other" if role == "librarian" else "sample"
    who = None if role == "stranger" else user("sample-user", role, of=own)
    assert secrets_seen(client, addresses, who) == {}


def test_the_same_requests_show_all_three_to_their_librarian(client, addresses, librarian):
    assert set(secrets_seen(client, addresses, librarian)) == SECRETS
