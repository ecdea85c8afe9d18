"""Every door, tried by those who must see nothing of a draft or a closed document."""

import datetime
import re

import pytest
from django.utils import timezone
from msgspec import structs

from apps.libmgt import actions as libmgt
from apps.libmgt import outline
from apps.libmgt.models import Request
from apps.metadata.record import Name
from apps.registry.actors import actor_for
from apps.registry.queries import the_library
from apps.repository import actions
from apps.repository.access import CLOSED, Access
from apps.repository.drafts import view_of_file
from apps.repository.models import Change, ConvertedFile
from apps.usage.models import Tally
from tests.support.samples import pdf_with
from tests.support.shelves import (
    authority,
    collection,
    draft,
    publish,
    record,
    upload,
    user,
    work,
)
from tests.support.tours import Tour

# Requests ask for the bait. A reply must never hold what stands beside it in a hidden thing.
BAIT = "lure"
HIDDEN = ("draft", "waiting", "record", "author", "file", "filename", "part")


class Scene(Tour):
    def __init__(self):
        self.owner = user("sample-owner", "librarian")
        owner = actor_for(self.owner)
        described = record(f"{BAIT} recordsecret", creators=(Name(f"{BAIT}authorsecret"),))
        closed = publish(
            described, name="closed", files=text("record"), access=CLOSED, owner=self.owner
        )
        pdf = upload("a.pdf", pdf_with(f"{BAIT} filesecret"))
        embargo = Access(opens_on=datetime.date(2999, 1, 1))
        part = structs.replace(view_of_file(1, pdf, embargo), display="filenamesecret")
        views = (outline.described(part, record(f"{BAIT} partsecret")),)
        embargoed = publish(name="embargoed", views=views, owner=self.owner)
        waiting = libmgt.submit(
            owner, authority(), draft(f"{BAIT} waitingsecret", files=text("waiting"))
        )
        unsent = libmgt.submit(
            owner, authority(), draft(f"{BAIT} draftsecret", files=text("draft"))
        )
        libmgt.take_back(owner, unsent)
        Tally.objects.create(document=closed, day=timezone.localdate(), views=1, downloads=1)
        collection("All", "authority:sample")
        actions.convert_due()
        work()
        self.secrets = {f"{name}secret".encode() for name in HIDDEN} | {b"\xff\xd8\xff"}  # a JPEG
        self.handles = [closed.handle, embargoed.handle]
        ids = sorted({closed.pk, embargoed.pk, waiting.pk, unsent.pk})
        self.values = {
            "authority": ["sample"],
            "name": ["closed", "embargoed", "all", "Sample, Ana"],
            "field": ["author", "title", "subject", "year"],
            "CollectionId": ["all"],
            "filename": ["a.txt", "a.pdf", "a.pdf.text.txt", "a.pdf.thumbnail.jpg"],
            "handle": [*self.handles, f"sample/{waiting.doc_id}"],
            "DocumentID": self.handles,
            "view": ["body", "bibdata", "body;about", "%23oams", "body%23oams"],
            "content-type": ["txt", "pdf", "xml", "text", "jpeg", "jpeg?pageimage=1"],
            "manifestation": ["txt", "pdf", "dc", "text", "thumbnail", "pageimage(1)"],
            "object_id": ids,
            "pk": ids,
            "id": ids,
            "place": [0],
            "login": ["sample-owner"],
            "user-id": ["sample-owner"],
            "doc-id": [waiting.doc_id],
            "partitionspec": ["-"],
            "type": ["submit", "keep", "withdraw"],
        }

    def addresses(self):
        found = super().addresses()
        found |= {
            f"{url}?q={BAIT}&field=creators"
            for url in found
            if not re.search(r"\d|OLP|Dienst", url.removeprefix("/api/v1"))
        }
        # One letter away from a word that only a hidden record has.
        found |= {f"{url}?q=recordsecre" for url in ("/search", "/search/suggestions")}
        found |= {f"{url}?q=recordsekret&across=true" for url in ("/search", "/api/v1/search")}
        found |= {f"/statistics?document={handle}" for handle in self.handles}
        found |= {"/statistics?export=documents"}
        found |= {
            f"/documents/{h}/?export={e}" for h in self.handles for e in ("json-ld", "linkset")
        }
        found |= {f"/sitemap-{self.values['pk'][0] // 50_000 + 1}.xml"}
        found |= {f"/search?like={handle}" for handle in self.handles}
        found |= {f"{url}?meta-format=dc" for url in found if url.endswith("Contents")}
        found |= {f"{url}?keywords={BAIT}" for url in found if url.endswith("SearchBoolean")}
        prefix = f"oai:{the_library().oai_namespace}:"
        found |= {
            f"/oai?verb=GetRecord&metadataPrefix=oai_dc&identifier={prefix}{h}"
            for h in self.handles
        }
        return found | {"/oai?verb=ListRecords&metadataPrefix=oai_dc"}

    @staticmethod
    def state():
        return Change.objects.count(), list(Request.objects.order_by("pk").values_list("revision"))


def text(name):
    return {"a.txt": f"{BAIT} {name}secret".encode()}


@pytest.fixture
def scene(db):
    return Scene()


@pytest.mark.parametrize("role", ["stranger", "patron", "another authority's librarian"])
def test_no_door_shows_or_changes_a_draft_a_closed_record_or_an_embargoed_file(client, scene, role):
    who = (
        None
        if role == "stranger"
        else user("sample-user", None if role == "patron" else "librarian", of="other")
    )
    assert scene.tour(client, who) == ({}, [])


def test_the_same_tour_shows_everything_to_its_owner_and_notices_changes(client, scene):
    assert ConvertedFile.objects.exists()
    seen, changed = scene.tour(client, scene.owner, methods=())
    assert set(seen) == scene.secrets
    assert "/OLP/Repository/1.0/Withdraw/sample/closed" in changed
