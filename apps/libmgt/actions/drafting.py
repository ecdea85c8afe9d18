"""Beginning a request and working on it. A draft may be as incomplete as it likes."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.utils.translation import gettext as _
from msgspec import structs

from apps.core.errors import Conflict, Invalid, NotAllowed
from apps.doi import actions as dois
from apps.libmgt import outline
from apps.libmgt.actions.steps import lock
from apps.libmgt.models import Request, Step
from apps.metadata.record import Record
from apps.registry.actors import Actor
from apps.registry.models import Authority
from apps.repository.access import OPEN, is_custodian
from apps.repository.actions import cut_again, provisional_files, release_files
from apps.repository.drafts import Draft, Terms, Upload
from apps.repository.models import Document, StoredFile
from apps.repository.queries.documents import find_version
from apps.repository.queries.structure import draft_views_of


def begin(actor: Actor, authority: Authority) -> Request:
    """A request for a new document. It is stored by the first `edit`."""
    must_be_submitter(actor, authority)
    return Request(
        kind=Request.Kind.DOCUMENT,
        authority=authority,
        owner_id=actor.user_id,
        draft=Draft(Record(), access=OPEN),
        file_terms=Terms(OPEN),
    )


def begin_change(actor: Actor, document: Document, kind: Request.Kind) -> Request:
    """Likewise for a published document, starting from its latest version and that one's files."""
    if not is_custodian(actor, document):
        raise NotAllowed(_("Only its depositor or a librarian may ask to change a document."))
    if kind == Request.Kind.VERSION:
        must_be_submitter(actor, document.authority)
    if kind == Request.Kind.CORRECTION and document.current is None:
        raise Invalid(_("This document is withdrawn. Deposit a new version instead."))
    last = find_version(document)
    views = draft_views_of(last)
    keeps_files = kind == Request.Kind.VERSION and not last.withdrawn_at
    draft = Draft(last.record, views if keeps_files else ())
    return Request(
        kind=kind,
        authority=document.authority,
        document=document,
        owner_id=actor.user_id,
        title=last.record.title,
        draft=draft,
        based_on=draft,
        file_terms=Terms.strictest([view.terms for view in views]),
    )


def must_be_submitter(actor: Actor, authority: Authority) -> None:
    if not actor.may_submit_to(authority.pk):
        raise NotAllowed(_("You may not deposit in %s.") % authority)


@contextmanager
def edit(actor: Actor, request: Request) -> Iterator[None]:
    """Change the request's draft inside this block, where it is fresh and nobody else can."""
    with transaction.atomic():
        if request.pk:
            lock(request)
        if not request.is_editable_by(actor):
            state = request.get_state_display()
            raise Conflict(_("You cannot edit this deposit now. It is: %s.") % state)
        record = request.draft.record
        yield
        if request.draft.record != record and not request.withdrawal:
            request.title = request.draft.record.title
        if request.pk:
            request.revision += 1
        request.save()
        keep_files(request)
        if request.state == Request.State.WAITING or request.owner_id != actor.user_id:
            _note_edit(actor, request)


def _note_edit(actor: Actor, request: Request) -> None:
    last = request.steps.last()
    if not (last and last.kind == Step.Kind.REVISED and last.user_id == actor.user_id):
        request.steps.create(kind=Step.Kind.REVISED, user_id=actor.user_id)


def attach(actor: Actor, request: Request, upload: Upload) -> None:
    with provisional_files() as made, edit(actor, request):
        if not request.has_files:
            raise Invalid(_("A correction changes no file. Deposit a new version instead."))
        views = outline.with_file(request.draft.views, upload, terms_for_new_files(request))
        old = {each.sha256 for each in request.draft.uploads if each.filename == upload.filename}
        replaced = old - {each.sha256 for each in Draft(Record(), views).uploads}
        views = cut_again(actor, views, dict.fromkeys(replaced, upload), made)
        request.draft = structs.replace(request.draft, views=views)


def reserve_doi(actor: Actor, request: Request) -> str:
    """So that it can be printed in the document. It leads nowhere until that is published."""
    with edit(actor, request):
        if request.kind != Request.Kind.DOCUMENT:
            raise Invalid(_("A DOI can be reserved only for a new document."))
        if typed := "".join(request.typed.get("doi", ())).strip():
            raise Invalid(_("It has a DOI already: %s.") % typed)
        record = dois.with_reserved(request.draft.record, request.pk)
        request.draft = structs.replace(request.draft, record=record)
        if request.typed:
            request.typed["doi"] = [record.doi]
    return record.doi


def terms_for_new_files(request: Request) -> Terms:
    views = request.draft.views
    return Terms.strictest([view.terms for view in views]) if views else request.file_terms


@transaction.atomic
def discard(actor: Actor, request: Request) -> None:
    """An author gives a request up."""
    lock(request)
    if request.state == Request.State.APPROVED:
        raise NotAllowed(_("It has been published. Ask for the document’s withdrawal instead."))
    if request.owner_id != actor.user_id or not request.is_with_author:
        raise NotAllowed(_("Only its author can discard a deposit, and not while it is waiting."))
    remove(request)


def remove(request: Request) -> None:
    empty(request)
    request.delete()


def empty(request: Request) -> None:
    """Drop the description and the files, and leave only the title and the history."""
    request.draft, request.based_on, request.typed = Draft(Record()), None, {}
    request.source, request.source_type = b"", ""
    dois.release(request.pk)
    keep_files(request)


def keep_files(request: Request, *, is_published: bool = False) -> None:
    """Hold the files that the draft names, and let go of the rest."""
    held = set(request.attachments.values_list("file", flat=True))
    wanted = set() if is_published else {upload.sha256 for upload in request.draft.uploads}
    new = StoredFile.objects.filter(pk__in=wanted - held)
    if len(new) != len(wanted - held):
        raise Invalid(_("A file is no longer in the store. Upload it again."))
    for file in new:
        request.attachments.create(file=file)
    if held - wanted:
        request.attachments.filter(file__in=held - wanted).delete()
        release_files(held - wanted)
