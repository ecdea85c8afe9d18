"""ODL-Submit: the library's archive, with PutRecord as a request that waits for approval."""

import json

from django.db import transaction
from msgspec import structs

from apps.core.errors import Invalid, NotFound
from apps.libmgt import actions
from apps.libmgt.models import Request as Deposit
from apps.libmgt.queries import likely_authority
from apps.meta.routing import must_serve
from apps.meta.services import Kind
from apps.metadata.formats.single import read_record
from apps.metadata.reading import Source, UnreadableFile
from apps.metadata.record import Identifier, Record
from apps.metadata.text import clean_line
from apps.oai import records
from apps.oai.arguments import Request
from apps.oai.views import VERBS
from apps.odl.component import Component, contain, putting, sets_given
from apps.odl.identifiers import Names
from apps.odl.listing import catalogue, list_verbs
from apps.registry.actors import Actor
from apps.repository.access import OPEN
from apps.repository.drafts import Draft, Withdrawal
from apps.repository.models import Document
from apps.repository.queries.formats import reading_settings
from apps.repository.verbs.submission import named_sets


def own_deposit(actor: Actor, names: Names, identifier: str) -> Deposit | None:
    """Of a new document: by the identifier that PutRecord gave it, or the one that it came with."""
    own = Deposit.objects.filter(owner=actor.user_id or 0, kind=Deposit.Kind.DOCUMENT)
    own = own.exclude(state=Deposit.State.DELETED)
    if names.is_ours(identifier):
        authority, _, name = names.local(identifier).partition("/")
        return own.filter(authority__name__iexact=authority).named(name).last()
    is_it = f'@.scheme == "oai" && @.value == {json.dumps(identifier)}'
    return own.filter(draft__meets=f"exists($.record.identifiers[*] ? ({is_it}))").last()


@transaction.atomic
def put(request: Request) -> str:
    actor, names, identifier = (
        request.actor,
        Names(),
        clean_line(request.arguments.get("identifier", "")),
    )
    deposit = own_deposit(actor, names, identifier) if identifier else None
    document = deposit.document if deposit else None
    if names.is_ours(identifier) and deposit is None:
        document = names.document(actor, identifier)
    is_deletion = "status" in request.arguments
    if document and is_deletion:
        actions.ask_for_withdrawal(actor, document, Withdrawal(""))
    elif document:
        _correct(request, document)
    elif is_deletion and deposit is None:
        raise NotFound(f"You have put no record {identifier}.")
    else:
        deposit = _replace(request, deposit, "" if names.is_ours(identifier) else identifier)
    contain(request, "state", "deleted" if is_deletion and not document else "waiting for approval")
    return names.of(document.handle) if document else deposit_identifier(names, deposit, identifier)


def deposit_identifier(names: Names, deposit: Deposit | None, otherwise: str) -> str:
    """That which it will have."""
    return names.of(f"{deposit.authority.name}/{deposit.doc_id}") if deposit else otherwise


def _read(request: Request) -> tuple[Record, Source]:
    records.find_format(request.arguments["metadataPrefix"])
    try:
        return read_record(request.arguments["metadata"].encode(), reading_settings())
    except UnreadableFile as error:
        raise Invalid(str(error)) from error


def _set_ids(request: Request) -> tuple[int, ...]:
    return named_sets(filter(None, map(str.strip, sets_given(request).split(","))))


def _correct(request: Request, document: Document) -> None:
    correction = actions.begin_change(request.actor, document, Deposit.Kind.CORRECTION)
    if (wanted := set(_set_ids(request))) and wanted != {each.pk for each in document.sets.all()}:
        raise Invalid("Only a librarian changes the sets of a published document.")
    with actions.edit(request.actor, correction):
        record = _with_origins(_read(request)[0], correction.draft.record.identifiers)
        correction.draft = structs.replace(correction.draft, record=record)
    actions.send(request.actor, correction)


def _replace(request: Request, deposit: Deposit | None, foreign: str) -> Deposit | None:
    actor = request.actor
    if deposit and deposit.state == Deposit.State.WAITING:
        actions.take_back(actor, deposit)
    if deposit and "status" in request.arguments:
        actions.discard(actor, deposit)
        return None
    record, source = _read(request)
    if deposit is None:
        authority = likely_authority(actor)
        must_serve(Kind.LIBMGT, authority.name)
        record = _with_origins(record, (Identifier("oai", foreign),) if foreign else ())
        return actions.submit(actor, authority, Draft(record, (), OPEN, _set_ids(request)), source)
    with actions.edit(actor, deposit):
        record = _with_origins(record, deposit.draft.record.identifiers)
        deposit.draft = structs.replace(deposit.draft, record=record, set_ids=_set_ids(request))
        deposit.source, deposit.source_type = source.content, source.content_type
    actions.send(actor, deposit)
    return deposit


def _with_origins(record: Record, known: tuple[Identifier, ...]) -> Record:
    origins = (each for each in known if each.scheme == "oai")
    return structs.replace(
        record, identifiers=tuple(dict.fromkeys([*record.identifiers, *origins]))
    )


COMPONENT = Component(
    "Submit",
    {
        **{name: VERBS[name] for name in ("ListMetadataFormats", "ListSets", "GetRecord")},
        **list_verbs(catalogue),
        "PutRecord": putting(put),
    },
)
