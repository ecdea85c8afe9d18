"""Reports of abuse, and what librarians make of them."""

from django.urls import reverse
from django.utils.translation import gettext as _

from apps.annotation.actions.limits import must_not_flood
from apps.annotation.actions.writing import stamp
from apps.annotation.models import Annotation, Report
from apps.core.errors import Invalid, NotAllowed, NotFound
from apps.metadata.text import clean_paragraphs, is_legible
from apps.registry import mail
from apps.registry.actors import Actor
from apps.registry.mail import write_to
from apps.registry.queries import librarians_of
from apps.repository import changelog

MAX_REASON = 2000


def report(actor: Actor, annotation: Annotation, reason: str) -> Report:
    if actor.user_id is None:
        raise NotAllowed(_("Sign in to report an annotation."))
    if not is_legible(reason := clean_paragraphs(reason)) or len(reason) > MAX_REASON:
        raise Invalid(_("Say what is wrong with it, in up to %d characters.") % MAX_REASON)
    with changelog.writing(actor):
        seen = Annotation.objects.visible_to(actor).filter(pk=annotation.pk).first()
        if seen is None:
            raise NotFound(_("There is no annotation %s.") % annotation.handle)
        waiting = seen.reports.filter(outcome=Report.Outcome.OPEN)
        if own := waiting.filter(reporter=actor.user_id).first():
            return own
        must_not_flood(Report.objects.filter(reporter=actor.user_id))
        is_first = not waiting.exists()
        addresses = seen.links.exclude(address="").values_list("address", flat=True)
        said = [seen.quote and f"“{seen.quote}”", seen.text, *seen.subjects, *addresses]
        made = seen.reports.create(
            reporter_id=actor.user_id, reason=reason, seen="\n".join(filter(None, said))
        )
        if is_first and not actor.manages(seen.document.authority_id):
            path = reverse("admin:annotation_report_change", args=[made.pk])
            text = mail.gettext("A reader has reported an annotation on “%s”.") % seen.document
            write_to(
                librarians_of(seen.document.authority), mail.gettext("Report of abuse"), text, path
            )
    return made


def decide(actor: Actor, reported: Report, *, remove: bool, message: str = "") -> None:
    """For all the open reports on its annotation. Keeping one that was removed restores it."""
    annotation = reported.annotation
    actor.must_manage(annotation.document.authority_id)
    with changelog.writing(actor) as log:
        annotation.refresh_from_db()
        outcome = Report.Outcome.REMOVED if remove else Report.Outcome.KEPT
        undecided = annotation.reports.exclude(outcome=Report.Outcome.KEPT)
        (undecided | annotation.reports.filter(pk=reported.pk)).update(
            outcome=outcome, decided_by=actor.user_id
        )
        state = Annotation.State.REMOVED if remove else Annotation.State.SHOWN
        if annotation.state in (state, Annotation.State.DELETED):
            return
        annotation.state = state
        stamp(annotation, log.now)
        if annotation.author:
            subject = (
                mail.gettext("Your annotation was removed")
                if remove
                else mail.gettext("Your annotation is back")
            )
            text = (
                mail.gettext("Only you can see it now.")
                if remove
                else mail.gettext("Others can read it again.")
            )
            text = "\n\n".join(filter(None, [text, clean_paragraphs(message)]))
            write_to([annotation.author], subject, text, annotation.get_absolute_url())
