"""Writing a draft's tree of views to the database."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.registry.actors import Actor
from apps.repository.actions.conversions import plan_conversions
from apps.repository.drafts import DraftManifestation, DraftView, Reference
from apps.repository.files.naming import safe_filename, unused_filename
from apps.repository.models import Document, Item, Manifestation, StoredFile, View
from apps.repository.models.structure import PATH_SEPARATOR
from apps.repository.queries.structure import may_know


def create_views(
    actor: Actor, version_id: int, drafts: Sequence[DraftView], below: View | None = None
) -> None:
    """Those added `below` a view can have no files."""
    filenames: set[str] = set()

    def create(siblings: Sequence[DraftView], parent: View | None) -> None:
        for position, draft in enumerate(siblings, start=1):
            view = View(
                version_id=version_id,
                parent=parent,
                path=f"{parent.path}{PATH_SEPARATOR}{draft.name}" if parent else draft.name,
                position=position,
                kind=draft.kind.value,
                display=draft.display,
                first_page=draft.first_page,
                last_page=draft.last_page,
                cut_from=draft.cut_from,
                starts_at=draft.starts_at,
                ends_at=draft.ends_at,
                downloading=draft.downloading,
                transcoding=draft.transcoding,
                delivering=draft.delivering,
                record=draft.record,
                refers_to=find_target(actor, draft.reference) if draft.reference else None,
            )
            view.access = draft.access
            view.save()
            for manifestation in draft.manifestations:
                _create_manifestation(view, manifestation, filenames)
            create(draft.parts, view)

    create(drafts, below)
    plan_conversions([version_id])


def _create_manifestation(view: View, draft: DraftManifestation, filenames: set[str]) -> None:
    digests = {upload.sha256 for upload in draft.files}
    if StoredFile.objects.filter(pk__in=digests).count() != len(digests):
        raise Invalid(_("A file of '%s' is not in the store. Upload it again.") % view)
    manifestation = Manifestation.objects.create(
        view=view,
        name=draft.name,
        content_type=draft.content_type,
        display=draft.display,
        multiple=draft.multiple,
        uri=draft.uri,
    )
    items = []
    for ordinal, upload in enumerate(draft.files, start=1):
        filename = unused_filename(safe_filename(upload.filename), filenames)
        filenames.add(filename)
        items.append(
            Item(
                manifestation=manifestation,
                ordinal=ordinal,
                file_id=upload.sha256,
                filename=filename,
            )
        )
    Item.objects.bulk_create(items)


def find_target(actor: Actor, reference: Reference) -> View:
    target = View.objects.filter(
        version__document__in=Document.objects.visible_to(actor).with_handle(reference.handle),
        version__number=reference.version,
        path=reference.view,
    ).first()
    if target is None or not may_know(actor, target):
        raise Invalid(
            _("Version %(version)d of %(handle)s has no view '%(view)s' to refer to.")
            % {"version": reference.version, "handle": reference.handle, "view": reference.view}
        )
    return target
