"""Verbs that make again what is derived from the records and files."""

from apps.core.errors import NotAllowed
from apps.meta.routing import authorities_served, must_serve
from apps.meta.services import Kind
from apps.metadata.formats.catalogue import XML_FORMATS
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.replies import done
from apps.olp.services import Callers, Reply
from apps.registry.actors import Actor, actor_for
from apps.registry.queries import named_authority
from apps.repository import actions
from apps.repository.models import Document
from apps.repository.models.documents import DocumentQuerySet
from apps.repository.queries.documents import find_document, find_version
from apps.repository.verbs.contents import AUTHORITIES
from apps.repository.verbs.service import HANDLE, REPOSITORY, VERSION

REBUILD = Argument("rebuild", arguments.flag, "Write them all anew, and index the documents again.")
NOSAVE = Argument(
    "nosave", arguments.flag, "No effect: nothing is replaced that would need a copy."
)


@REPOSITORY.verb(
    "LoadHandlesDbs",
    "Adds missing stored XML and derived files, for the authorities' librarian.",
    callers=Callers.ACCOUNTS,
    optional=[AUTHORITIES, REBUILD, NOSAVE],
    changes=True,
    returns="text/plain",
)
def load_handles_dbs(call: Call) -> Reply:
    actor = actor_for(call.user)
    actions.refresh(actor, _of_authorities(call, actor), rebuild=bool(call.get(REBUILD)))
    return done()


@REPOSITORY.verb(
    "BuildMetadataFormats",
    "Stores every format of one document or of authorities, for their librarian.",
    callers=Callers.ACCOUNTS,
    optional=[HANDLE, VERSION, AUTHORITIES],
    changes=True,
    returns="text/plain",
)
def build_metadata_formats(call: Call) -> Reply:
    actor = actor_for(call.user)
    if handle := call.get(HANDLE):
        document = find_document(actor, handle)
        actor.must_manage(document.authority_id)
        find_version(document, call.get(VERSION))  # earlier ones are written when asked for
        actions.refresh(actor, Document.objects.filter(pk=document.pk), formats=XML_FORMATS)
    else:
        actions.refresh(actor, _of_authorities(call, actor), formats=XML_FORMATS)
    return done()


def _of_authorities(call: Call, actor: Actor) -> DocumentQuerySet:
    if not actor.is_librarian:
        raise NotAllowed(f"Only a librarian may call {call.verb.name}.")
    named = [named_authority(name) for name in call.get(AUTHORITIES) or ()]
    for authority in named:
        actor.must_manage(authority.pk)
        must_serve(Kind.REPOSITORY, authority.name)
    return Document.objects.filter(authority__in=named or authorities_served(Kind.REPOSITORY))
