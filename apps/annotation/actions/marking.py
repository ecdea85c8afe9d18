"""Which annotations a version's Structure lists. New ones are marked by themselves."""

from django.utils.translation import gettext as _

from apps.annotation.models import Annotation, Mark
from apps.core.errors import Invalid, NotAllowed, NotFound
from apps.registry.actors import Actor
from apps.repository.models import Version
from apps.repository.queries.structure import find_part


def set_mark(actor: Actor, version: Version, part: str, handle: str) -> None:
    own = _judged(actor, version, part, handle)
    if own and own.version_id != version.pk:
        raise Invalid(_("That annotation was written on another document or version."))
    Mark.objects.get_or_create(
        version=version,
        part=part,
        handle=own.handle if own else handle,
        defaults={"annotation": own},
    )


def remove_mark(actor: Actor, version: Version, part: str, handle: str) -> None:
    own = _judged(actor, version, part, handle)
    marks = Mark.objects.filter(version=version, part=part, annotation=own)
    if not (marks if own else marks.filter(handle=handle)).delete()[0]:
        raise NotFound(_("It has no annotation %s.") % handle)


def _judged(actor: Actor, version: Version, part: str, handle: str) -> Annotation | None:
    """The annotation, if it is one of this library's."""
    if part:
        find_part(actor, version.document, version, part)
    own = Annotation.objects.visible_to(actor).with_handle(handle).first()
    is_author = own is not None and actor.user_id is not None and own.author_id == actor.user_id
    if not (is_author or actor.manages(version.document.authority_id)):
        raise NotAllowed(_("Only the annotation's author or a librarian may do that."))
    return own
