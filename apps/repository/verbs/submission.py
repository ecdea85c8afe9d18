"""Verbs by which librarians change the repository directly, without a request to approve."""

from collections.abc import Iterable
from dataclasses import replace

from django.db.models import Q
from lxml import etree
from msgspec import structs

from apps.core.errors import Invalid, NotAllowed
from apps.meta.routing import authorities_served, must_serve
from apps.meta.services import Kind
from apps.metadata.text import clean_line, clean_paragraphs
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.replies import element
from apps.olp.services import Callers, Reply
from apps.registry.actors import Actor, actor_for
from apps.registry.models import Authority
from apps.registry.queries import named_authority
from apps.repository import actions, changelog, handles
from apps.repository.models import Document, Set
from apps.repository.models.sets import SEPARATOR, lineage
from apps.repository.packages import PACKAGE, Package
from apps.repository.queries.documents import find_document, find_version
from apps.repository.queries.structure import file_access_of
from apps.repository.verbs.service import HANDLE, REPOSITORY, VERSION
from apps.repository.verbs.structure import version_element

ID = Argument("id", arguments.text, "The second half of the handle; by default a number.")
REVISED = replace(
    HANDLE, description="`authority/name`. Left out, the structure's.", may_be_omitted=True
)
AUTHORITY = Argument("authority", arguments.text, "Needed if the caller has several.")
SETS = Argument(
    "partitionspec", arguments.names, "Sets, separated by commas: `cs;ai,eng`.", ("partiotionspec",)
)
COMMENT = Argument("comment", clean_line, "What is new in this version.", ("description",))
REASON = Argument("reason", clean_paragraphs, "Why. Readers see it in the document's place.")
NEW_ADDRESS = Argument("new-addr", arguments.text, "Where the document can now be found.")
NOSAVE = Argument("nosave", arguments.flag, "Erase the files that nothing else shares.")
DELETE = Argument("delete", arguments.flag, "Erase the record too.")


@REPOSITORY.verb(
    "Submit",
    "Publishes a new document, for a librarian of its authority. All or nothing.",
    callers=Callers.ACCOUNTS,
    optional=[ID, SETS, AUTHORITY],
    files=PACKAGE,
    changes=True,
)
def submit(call: Call) -> Reply:
    return placement(submitted(call, call.get(AUTHORITY), call.get(ID) or ""))


def submitted(call: Call, authority_name: str | None, name: str) -> Document:
    actor = actor_for(call.user)
    if not actor.is_librarian:
        raise NotAllowed("Only a librarian may call Submit. Authors call LibMgt's UserSubmit.")
    own = authorities_served(Kind.REPOSITORY).filter(
        Q() if actor.is_administrator else Q(pk__in=actor.librarian_of)
    )
    authority = chosen_authority(authority_name, own)
    actor.must_manage(authority.pk)
    must_serve(Kind.REPOSITORY, authority.name)
    if name and not handles.is_legal_name(name):
        raise Invalid(
            f"The id may have up to {handles.MAX_NAME_LENGTH} letters, digits, _, . and -."
        )
    set_ids = named_sets(call.get(SETS) or ())
    with Package.of(call.parts).unpacked(actor) as (draft, source), changelog.writing(actor):
        if Document.objects.with_handle(f"{authority.name}/{name}").exists():
            raise Invalid(f"The handle {authority.name}/{name} is taken.")
        new = actions.NewDocument(
            structs.replace(draft, name=name, set_ids=set_ids), source, actor.user_id
        )
        return actions.publish(actor, authority, new)


@REPOSITORY.verb(
    "NewVersion",
    "Publishes a new version, for a librarian of the document's authority. All or nothing.",
    callers=Callers.ACCOUNTS,
    fixed=[REVISED],
    optional=[COMMENT],
    files=PACKAGE,
    changes=True,
)
def new_version(call: Call) -> Reply:
    actor, package = actor_for(call.user), Package.of(call.parts)
    document = revised(actor, call.get(REVISED) or call.get(HANDLE), package)
    actor.must_manage(document.authority_id)
    access = file_access_of(find_version(document))
    with package.unpacked(actor, access) as (draft, source):
        draft = structs.replace(draft, comment=call.get(COMMENT) or "")
        return [version_element(actions.add_version(actor, document, draft, source))]


@REPOSITORY.verb(
    "Withdraw",
    "Withdraws one version, for a librarian of the document's authority.",
    callers=Callers.ACCOUNTS,
    fixed=[HANDLE],
    optional=[VERSION, REASON, NEW_ADDRESS, NOSAVE, DELETE],
    changes=True,
)
def withdraw(call: Call) -> Reply:
    actor = actor_for(call.user)
    document = find_document(actor, call[HANDLE])
    actions.withdraw(
        actor,
        document,
        call.get(REASON) or "",
        number=find_version(document, call.get(VERSION)).number,
        new_address=call.get(NEW_ADDRESS) or "",
        delete=bool(call.get(DELETE)),
        nosave=bool(call.get(NOSAVE)),
    )
    return [element("handle", document.handle)]


def revised(actor: Actor, named: str | None, package: Package) -> Document:
    if not (handle := named or package.handle):
        raise Invalid("Give the document's handle, in the structure or as an argument.")
    return find_document(actor, handle)


def chosen_authority(name: str | None, candidates: Iterable[Authority]) -> Authority:
    if name:
        return named_authority(name)
    found = list(candidates)
    if len(found) != 1:
        raise Invalid(f"Name the authority: {', '.join(each.name for each in found)}.")
    return found[0]


def named_sets(specs: Iterable[str]) -> tuple[int, ...]:
    ids = []
    for spec in specs:
        if (found := Set.objects.filter(spec=spec.replace(";", SEPARATOR)).first()) is None:
            raise Invalid(f"There is no set '{spec}'. See ListSets.")
        ids.append(found.pk)
    return tuple(ids)


def placement(document: Document, tag: str = "set") -> list[etree._Element]:
    """The handle, and the document's sets within their hierarchies."""
    specs = {above for each in document.sets.all() for above in lineage(each.spec)}
    top, elements = [element("handle", document.handle)], {}
    for each in Set.objects.filter(spec__in=specs).order_by("spec"):
        elements[each.pk] = element(
            tag, element("display", each.title), attributes={"name": each.name}
        )
        (elements[each.parent_id] if each.parent_id else top).append(elements[each.pk])
    return top
