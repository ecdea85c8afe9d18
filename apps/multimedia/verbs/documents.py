from collections.abc import Iterator
from urllib.parse import quote

from django.urls import reverse
from lxml import etree

from apps.core.errors import Conflict
from apps.libmgt import actions as libmgt
from apps.libmgt.models import Request
from apps.multimedia import holdings
from apps.multimedia.models import Recording
from apps.multimedia.playback import playables
from apps.multimedia.processing import HIGH, LOW
from apps.multimedia.queries import recordings_in
from apps.multimedia.showing import play_path
from apps.multimedia.verbs.service import Sitting, in_session
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.replies import element
from apps.registry.actors import Actor
from apps.repository.drafts import Upload
from apps.repository.models import Document
from apps.repository.queries.documents import find_version
from apps.repository.queries.structure import flatten, structure_of

DOCUMENT_ID = Argument("documentid", arguments.text, "From RequestUpload or GetListOfDocuments.")


def _variant(
    name: str, upload: Upload, url: str | None, status: str = "OK", bit_rate: float = 0
) -> etree._Element:
    facts = {
        "url": url,
        "status": status,
        "type": upload.content_type,
        "name": name,
        "file": upload.filename,
    }
    return element(
        "variant",
        attributes=facts | {"bitrate": f"{bit_rate / 1000:.0f}kbps" if bit_rate else None},
    )


def _awaited(
    recording: Recording | None, original: Upload, when_done: str = ""
) -> Iterator[etree._Element]:
    """Its copies, while they cannot be had."""
    if recording and recording.may_be_copied:
        states = {
            Recording.State.FAILED: f"Error: {recording.problem}",
            Recording.State.DONE: when_done,
        }
        if status := states.get(
            Recording.State(recording.state), f"processing {recording.progress:.0%}"
        ):
            yield from (_variant(name, original, None, status) for name in (HIGH, LOW))


def _of_deposit(call: Call, deposit: Request) -> Iterator[etree._Element]:
    for place, each in enumerate(deposit.draft.uploads):
        yield _variant(
            "original",
            each,
            call.site + reverse("deposits:file", args=[deposit.pk, place]),
            "pending",
        )
    for _place, each, recording in recordings_in(deposit):
        yield from _awaited(recording, each, "pending")


def _of_document(call: Call, actor: Actor, document: Document) -> Iterator[etree._Element]:
    parts = structure_of(actor, document, version := find_version(document))
    recordings = playables(version, parts)
    lengths = {each.original: each.facts.seconds for each in recordings}
    for part in flatten(parts):
        for each in (upload for held in part.deposited for upload in held.files):
            url = call.site + document.get_absolute_url() + quote(each.filename, safe="")
            rate = each.size * 8 / lengths[each] if lengths.get(each) else 0
            status = "OK" if part.downloadable else "withheld"
            yield _variant("original", each, url if part.downloadable else None, status, rate)
    for playable in recordings:
        for variant in playable.facts.variants:
            for each in playable.made(variant.name):
                url = call.site + play_path(document.handle, each)
                yield _variant(variant.name, each, url, bit_rate=variant.bit_rate)
        yield from _awaited(playable.recording, playable.original)
    yield element("references", str(holdings.references_to(document)))


@in_session(
    "GetDocumentInfo",
    "Lists a document's files and their variants.",
    DOCUMENT_ID,
    echoes=[DOCUMENT_ID],
)
def get_document_info(call: Call, sitting: Sitting) -> Iterator[etree._Element]:
    found = holdings.find(sitting.actor, call[DOCUMENT_ID])
    return (
        _of_deposit(call, found)
        if isinstance(found, Request)
        else _of_document(call, sitting.actor, found)
    )


@in_session(
    "GetListOfDocuments", "Lists the recordings that are open to the caller, and deposits of them."
)
def get_list_of_documents(call: Call, sitting: Sitting) -> Iterator[etree._Element]:
    for each in holdings.listed(sitting.actor):
        yield element("document", attributes=each._asdict() | {"handle": each.handle or None})


@in_session(
    "ApproveDocument",
    "Publishes it, in an approver's session.",
    DOCUMENT_ID,
    changes=True,
    echoes=[DOCUMENT_ID],
)
def approve_document(call: Call, sitting: Sitting) -> list[etree._Element]:
    sitting.must_approve()
    if not isinstance(found := holdings.find(sitting.actor, call[DOCUMENT_ID]), Request):
        raise Conflict("It is approved already.")
    return [element("handle", libmgt.approve(sitting.actor, found).handle)]


@in_session(
    "WithdrawDocument",
    "Erases all its files for good, in an approver's session.",
    DOCUMENT_ID,
    changes=True,
    echoes=[DOCUMENT_ID],
)
def withdraw_document(call: Call, sitting: Sitting) -> list[etree._Element]:
    sitting.must_approve()
    holdings.withdraw(sitting.actor, holdings.find(sitting.actor, call[DOCUMENT_ID]))
    return []
