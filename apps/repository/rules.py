"""What the document model demands of a draft."""

import re
from collections.abc import Collection, Sequence

from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.metadata.record import Record
from apps.metadata.text import is_legible
from apps.registry.models import Authority
from apps.repository.drafts import Draft, DraftManifestation, DraftView, ViewKind
from apps.repository.models import Set
from apps.repository.models.structure import RECORD_VIEW

MAX_DEPTH = 20
_NAME = re.compile(r"[A-Za-z0-9_-]{1,100}")
_CONTENT_TYPE = re.compile(r"[\w.+-]+/[\w.+-]+", re.ASCII)


def check_record(record: Record) -> None:
    if not is_legible(record.title):
        raise Invalid(_("A document needs a title."))


def check_sets(authority: Authority, ids: Collection[int]) -> None:
    if not ids:
        return
    allowed = set(Set.objects.open_to(authority).filter(pk__in=ids).values_list("pk", flat=True))
    if refused := Set.objects.filter(pk__in=set(ids) - allowed).first():
        facts = {"authority": authority, "set": refused}
        raise Invalid(_("%(authority)s does not publish in the set '%(set)s'.") % facts)
    if len(allowed) != len(set(ids)):
        raise Invalid(_("One of the chosen sets no longer exists."))


def check_file_type(authority: Authority, filename: str, content_type: str) -> None:
    if not authority.accepts(content_type):
        facts = {"name": filename, "type": content_type, "authority": authority}
        raise Invalid(
            _("'%(name)s' is of the type %(type)s, and %(authority)s takes only: %(types)s.")
            % (facts | {"types": ", ".join(authority.accepted_types)})
        )


def check_draft(draft: Draft, authority: Authority) -> None:
    """All but its sets, which a batch checks at once."""
    check_record(draft.record)
    if draft.views:
        check_structure(draft.views)
        for upload in draft.uploads:
            check_file_type(authority, upload.filename, upload.content_type)


def check_structure(views: Sequence[DraftView]) -> None:
    _check_names([RECORD_VIEW, *(view.name for view in views)])
    for view in views:
        _check_view(view, depth=1, has_whole=False)


def _check_names(names: Sequence[str]) -> None:
    seen = set()
    for name in names:
        if not _NAME.fullmatch(name):
            raise Invalid(_("The name '%s' may have only letters, digits, _ and -.") % name)
        if name in seen:
            raise Invalid(_("The name '%s' is used twice in one place.") % name)
        seen.add(name)


def _check_view(view: DraftView, depth: int, has_whole: bool) -> None:
    """`has_whole`: a view above has a file, of which this one may be just pages or a segment."""
    if problem := _problem_with(view, depth, has_whole):
        raise Invalid(
            _("The view '%(name)s' %(problem)s.")
            % {"name": view.display or view.name, "problem": problem}
        )
    _check_names([part.name for part in view.parts])
    _check_names([manifestation.name for manifestation in view.manifestations])
    for manifestation in view.manifestations:
        _check_manifestation(manifestation)
    for part in view.parts:
        _check_view(part, depth + 1, has_whole or bool(view.manifestations))


def _problem_with(view: DraftView, depth: int, has_whole: bool) -> str:
    has_content = bool(view.manifestations or [part for part in view.parts if not part.record])
    is_extract = bool(view.first_page) or view.starts_at is not None
    if depth > MAX_DEPTH:
        return _("is nested more than %d deep") % MAX_DEPTH
    if (view.kind == ViewKind.REFERENCE) != (view.reference is not None):
        return _("must refer to another view if, and only if, it is a reference")
    if view.kind == ViewKind.REFERENCE:
        return _("is a reference, and can have no content of its own") if has_content else ""
    if view.record is not None and view.kind != ViewKind.METADATA:
        return _("has a record, but is not a metadata view")
    if view.kind == ViewKind.CHOICE and not view.parts:
        return _("is a choice with nothing to choose from")
    if not has_content and view.record is None and not (has_whole and is_extract):
        return _("has neither parts nor a manifestation")
    if not 0 <= (view.first_page or 0) <= (view.last_page or view.first_page or 0):
        return _("ends before it begins")
    if view.ends_at is not None and view.ends_at <= (view.starts_at or 0):
        return _("ends before it begins")
    return ""


def _check_manifestation(manifestation: DraftManifestation) -> None:
    name, count = manifestation.name, len(manifestation.files)
    if not _CONTENT_TYPE.fullmatch(manifestation.content_type):
        raise Invalid(_("The manifestation '%s' needs a MIME type.") % name)
    if bool(manifestation.uri) == bool(count):
        raise Invalid(_("The manifestation '%s' needs either files or an outside address.") % name)
    if count > 1 and not manifestation.multiple:
        raise Invalid(_("The manifestation '%s' has several files, but is not multiple.") % name)
