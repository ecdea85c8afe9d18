"""What an author does."""

import datetime
from collections.abc import Iterable

from django.utils.translation import gettext as _

from apps.annotation import notes
from apps.annotation.actions.limits import must_not_flood
from apps.annotation.links import link_for, links_open_to
from apps.annotation.models import Annotation, Link, Mark
from apps.annotation.notes import Note
from apps.core.errors import Conflict, Invalid, NotAllowed, NotFound
from apps.index.analysis import STEMS, spaced
from apps.meta.routing import must_serve
from apps.meta.services import Kind
from apps.metadata.text import clean_line, clean_paragraphs, is_legible
from apps.registry.actors import STRANGER, Actor
from apps.repository import access, changelog
from apps.repository.access import Access
from apps.repository.models import Version
from apps.repository.queries.structure import find_part

MAX_PAGE = 1_000_000


def annotate(actor: Actor, version: Version, note: Note, part: str = "") -> Annotation:
    document = version.document
    if not access.may_read(actor, document, document.readers):
        raise NotFound(_("There is no document %s.") % document.handle)
    if part:
        find_part(actor, document, version, part)
    with changelog.writing(actor) as log:
        if not Version.objects.filter(pk=version.pk, withdrawn_at=None).exists():
            raise Invalid(_("This version is withdrawn, and takes no more annotations."))
        made = Annotation(document=document, version=version, part=part)
        made.readers = _readers(actor, note.audience or access.CLOSED)
        _create(actor, made, note, log.now)
        Mark.objects.create(version=version, part=part, handle=made.handle, annotation=made)
    return made


def reply(actor: Actor, parent: Annotation, note: Note) -> Annotation:
    with changelog.writing(actor) as log:
        open_ones = Annotation.objects.visible_to(actor).as_seen_by(actor)
        fresh = open_ones.filter(pk=parent.pk, state=Annotation.State.SHOWN).first()
        if fresh is None or not fresh.is_in_reach:
            raise Conflict(_("That annotation can no longer be answered."))
        if fresh.readers != parent.readers:
            raise Conflict(_("Who can read this discussion has just changed. Look at it again."))
        made = Annotation(document=fresh.document, version_id=fresh.version_id, part=fresh.part)
        made.parent, made.root_id = fresh, fresh.root_id or fresh.pk
        made.readers = _reply_readers(actor, fresh, note.audience)
        _create(actor, made, note, log.now)
    return made


def edit(actor: Actor, annotation: Annotation, note: Note, revision: int | None = None) -> None:
    """With no audience in the note, it keeps the one that it has."""
    with changelog.writing(actor) as log:
        _reload_own(actor, annotation)
        if annotation.state == Annotation.State.REMOVED:
            raise NotAllowed(_("A librarian has removed this annotation. It can only be deleted."))
        if revision not in (None, annotation.revision):
            raise Conflict(_("You changed this annotation elsewhere after opening this page."))
        if note.audience is not None and list(note.audience.readers) != annotation.readers:
            _change_audience(actor, annotation, note.audience, log.now)
        annotation.revision, annotation.edited_at = annotation.revision + 1, log.now
        _fill(actor, annotation, note, log.now)


def delete(actor: Actor, annotation: Annotation) -> None:
    with changelog.writing(actor) as log:
        _reload_own(actor, annotation)
        erase([annotation.pk], log.now)


def erase(ids: Iterable[int], now: datetime.datetime) -> None:
    """All but their places in their discussions."""
    ids = list(ids)
    Link.objects.filter(annotation__in=ids).delete()
    Mark.objects.filter(annotation__in=ids).delete()
    lists = dict.fromkeys(("subjects", "programs", "terms", "quote_terms"), ())
    Annotation.objects.filter(pk__in=ids).update(
        state=Annotation.State.DELETED, text="", quote="", page=None, changed_at=now, **lists
    )


def _reload_own(actor: Actor, annotation: Annotation) -> None:
    must_serve(Kind.HAS, annotation.handle.partition("/")[0])
    annotation.refresh_from_db()
    if actor.user_id is None or actor.user_id != annotation.author_id:
        raise NotAllowed(_("Only its author may change an annotation."))
    if annotation.state == Annotation.State.DELETED:
        raise Conflict(_("This annotation has been deleted."))


def _create(actor: Actor, made: Annotation, note: Note, now: datetime.datetime) -> None:
    must_serve(Kind.HAS, made.handle.partition("/")[0])
    if actor.user_id is None:
        raise NotAllowed(_("Sign in to write an annotation."))
    must_not_flood(Annotation.objects.filter(author=actor.user_id))
    made.author_id, made.created_at = actor.user_id, now
    _fill(actor, made, note, now)


def _readers(actor: Actor, audience: Access) -> list[str]:
    if audience == access.OPEN:
        return [access.PUBLIC]
    if not actor.group_ids.issuperset(audience.group_ids):
        raise NotAllowed(_("You can share an annotation only with groups that you are in."))
    return list(Access.for_groups(audience.group_ids).readers)


def _reply_readers(actor: Actor, parent: Annotation, audience: Access | None) -> list[str]:
    if audience == access.CLOSED:
        return []
    if audience is not None and list(audience.readers) != parent.readers:
        raise Invalid(_("A reply is private, or has the readers of what it answers."))
    if parent.readers and access.keys_of(actor).isdisjoint(parent.readers):
        raise NotAllowed(_("You are no longer in this discussion's group."))
    return parent.readers


def _change_audience(
    actor: Actor, annotation: Annotation, audience: Access, now: datetime.datetime
) -> None:
    """Replies were written for the readers that it had, so those of others hold it as it is."""
    parent = annotation.parent
    readers = _reply_readers(actor, parent, audience) if parent else _readers(actor, audience)
    below, level = list[Annotation](), [annotation]
    while level := list(Annotation.objects.filter(parent__in=level).exclude(readers=[])):
        below += level
    if any(e.author_id != actor.user_id and e.state != Annotation.State.DELETED for e in below):
        raise Invalid(_("Others have replied, so who can read it can no longer be changed."))
    for each in (annotation, *below):
        each.readers = readers
        stamp(each, now)


def _fill(actor: Actor, annotation: Annotation, note: Note, now: datetime.datetime) -> None:
    text, quote = clean_paragraphs(note.text), clean_line(note.quote)
    for what, given, most in (
        (_("text"), text, notes.MAX_TEXT),
        (_("passage"), quote, notes.MAX_QUOTE),
    ):
        if len(given) > most:
            raise Invalid(
                _("The %(what)s is over %(most)d characters.") % {"what": what, "most": most}
            )
    if note.page is not None and not 0 < note.page <= MAX_PAGE:
        raise Invalid(_("There is no page %d.") % note.page)
    if len(note.links) > notes.MOST_LISTED:
        raise Invalid(_("An annotation has at most %d links.") % notes.MOST_LISTED)
    links = [link_for(actor, each) for each in dict.fromkeys(note.links)]
    annotation.subjects, annotation.programs = _keywords(note.subjects), _keywords(note.programs)
    if not (is_legible(text + quote) or links or annotation.subjects or note.kind != Note.kind):
        raise Invalid(_("The annotation is empty."))
    annotation.kind, annotation.text = note.kind, text
    annotation.page, annotation.quote = note.page, quote
    annotation.starts_at, annotation.ends_at = note.interval or (None, None)
    annotation.project_ids = [pk for pk in note.project_ids if pk in annotation.group_ids]
    annotation.terms = _terms(" ".join([text, *annotation.subjects, *annotation.programs]))
    annotation.quote_terms = _terms(quote)
    stamp(annotation, now)
    # Links to what is closed to the author for now are not on the form, and stay.
    links_open_to(actor).filter(annotation=annotation).delete()
    for link in links:
        link.annotation = annotation
    Link.objects.bulk_create(links)


def stamp(annotation: Annotation, now: datetime.datetime) -> None:
    """Saves it, and notes whether harvesters may have seen it."""
    annotation.changed_at = now
    annotation.save()
    Annotation.objects.visible_to(STRANGER).filter(pk=annotation.pk).update(was_public=True)


def _keywords(given: Iterable[str]) -> list[str]:
    found = list(dict.fromkeys(filter(None, map(clean_line, given))))
    if len(found) > notes.MOST_LISTED or any(len(each) > notes.MAX_KEYWORD for each in found):
        facts = {"most": notes.MOST_LISTED, "length": notes.MAX_KEYWORD}
        raise Invalid(_("Give at most %(most)d keywords, of up to %(length)d characters.") % facts)
    return found


def _terms(text: str) -> list[str]:
    return list(dict.fromkeys(STEMS.analyze(spaced(text))))
