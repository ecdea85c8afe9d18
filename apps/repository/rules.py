"""What the document model demands of a draft."""

import re
from collections.abc import Collection, Sequence

from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.metadata.record import Record
from apps.repository.drafts import Draft, DraftManifestation, DraftView, ViewKind
from apps.repository.models import Set
from apps.repository.models.structure import RECORD_VIEW

MAX_DEPTH = 20
_NAME = re.compile(r"[A-Za-z0-9_-]{1,100}")
_CONTENT_TYPE = re.compile(r"[\w.+-]+/[\w.+-]+", re.ASCII)


def check_record(record: Record) -> None:
    if not record.title.strip():
        raise Invalid(_("A document needs a title."))


def check_sets(ids: Collection[int]) -> None:
    if ids and Set.objects.filter(pk__in=ids).count() != len(set(ids)):
        raise Invalid(_("One of the chosen sets no longer exists."))


def check_draft(draft: Draft) -> None:
    check_record(draft.record)
    if draft.views:
        _check_names([RECORD_VIEW, *(view.name for view in draft.views)])
        for view in draft.views:
            _check_view(view, depth=1)


def _check_names(names: Sequence[str]) -> None:
    seen = set()
    for name in names:
        if not _NAME.fullmatch(name):
            raise Invalid(_("The name '%s' may have only letters, digits, _ and -.") % name)
        if name in seen:
            raise Invalid(_("The name '%s' is used twice in one place.") % name)
        seen.add(name)


def _check_view(view: DraftView, depth: int) -> None:
    if problem := _problem_with(view, depth):
        raise Invalid(
            _("The view '%(name)s' %(problem)s.") % {"name": view.name, "problem": problem}
        )
    _check_names([part.name for part in view.parts])
    _check_names([manifestation.name for manifestation in view.manifestations])
    for manifestation in view.manifestations:
        _check_manifestation(manifestation)
    for part in view.parts:
        _check_view(part, depth + 1)


def _problem_with(view: DraftView, depth: int) -> str:
    has_content = bool(view.parts or view.manifestations)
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
    if not has_content and view.record is None:
        return _("has neither parts nor a manifestation")
    if not 0 <= (view.first_page or 0) <= (view.last_page or view.first_page or 0):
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
