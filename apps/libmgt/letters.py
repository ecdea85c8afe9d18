"""The mail that each step of a request sends."""

from django.urls import reverse
from django.utils.translation import gettext as _

from apps.libmgt.models import Step
from apps.registry.mail import in_the_librarys_language, write_to
from apps.registry.queries import librarians_of


@in_the_librarys_language()
def announce(step: Step) -> None:
    request = step.request
    subject = f"{step.get_kind_display()}: {request}"
    facts = f"{request.get_kind_display()} · {request.authority} · {request.doc_id}"
    if request.owner:
        path = reverse("deposits:status", args=[request.pk])
        if request.document and step.kind == Step.Kind.APPROVED:
            path = request.document.get_absolute_url()
        text = "\n\n".join(filter(None, [facts, _for_the_author(step), step.note]))
        write_to([request.owner], subject, text, path)
    if step.kind in (Step.Kind.SUBMITTED, Step.Kind.TAKEN_BACK):
        others = [user for user in librarians_of(request.authority) if user != request.owner]
        text = f"{facts}\n\n" + _("From %s.") % (request.owner or _("the command line"))
        is_waiting = step.kind == Step.Kind.SUBMITTED
        path = reverse("admin:libmgt_request_change", args=[request.pk]) if is_waiting else ""
        write_to(others, subject, text, path, about=request.owner)


def _for_the_author(step: Step) -> str:
    return {
        Step.Kind.SUBMITTED: _("A librarian will look at it, and you will hear the decision."),
        Step.Kind.TAKEN_BACK: _("It is a draft again. Send it once more when it is ready."),
        Step.Kind.RETURNED: _("Please make these changes and send it again:"),
        Step.Kind.APPROVED: _("It has been done."),
        Step.Kind.REJECTED: _("Your draft and its files are kept. The librarian's reason:"),
        Step.Kind.DELETED: _("Its description and files were deleted. The librarian's reason:"),
    }[Step.Kind(step.kind)]
