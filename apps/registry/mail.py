"""Mail is written in the transaction that causes it, and delivered by the worker until it is."""

import datetime
import email.utils
import logging
import smtplib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends import base, smtp
from django.db import transaction
from django.db.models import QuerySet
from django.dispatch import Signal
from django.utils import timezone, translation

from apps.metadata.text import clean_line
from apps.registry.actors import Actor
from apps.registry.models import Letter, User
from apps.registry.queries import the_library

logger = logging.getLogger(__name__)

MAX_ATTEMPTS = 12  # with the waits doubling from a minute, about three days

letter_written = Signal()


@contextmanager
def in_the_librarys_language() -> Iterator[None]:
    """For a letter to someone else, who need not read the language of whoever caused it."""
    with translation.override(settings.LANGUAGE_CODE):
        yield


def gettext(message: str) -> str:
    with in_the_librarys_language():
        return translation.gettext(message)


def write_to(
    users: Iterable[User],
    subject: str,
    text: str,
    path: str = "",
    about: User | None = None,
    unsubscribe: str = "",
) -> None:
    """One letter each, so that nobody learns another's address."""
    body = "\n\n".join(filter(None, [text, settings.SITE_URL + path if path else ""]))
    _post([user.email for user in users if user.email], subject, body, about, unsubscribe)


class Outbox(base.BaseEmailBackend):
    """Puts the mail that Django and allauth send on the same way."""

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        for message in email_messages:
            _post(message.recipients(), str(message.subject), str(message.body))
        return len(email_messages)


def _post(
    addresses: Sequence[str],
    subject: str,
    body: str,
    about: User | None = None,
    unsubscribe: str = "",
) -> None:
    for address in addresses:
        Letter.objects.create(
            recipient=address,
            subject=clean_line(subject)[:200],
            body=body,
            about=about,
            unsubscribe=unsubscribe,
        )
    if addresses:
        letter_written.send(Letter)


def try_again(actor: Actor, letters: QuerySet[Letter]) -> None:
    actor.must_administer()
    letters.update(attempts=0, due_at=timezone.now())
    letter_written.send(Letter)


def deliver_due() -> None:
    while _deliver_one():
        pass


@transaction.atomic
def _deliver_one() -> bool:
    """Returns whether to go on. A crash can send a letter twice, but cannot lose it."""
    due = Letter.objects.filter(due_at__lte=timezone.now(), attempts__lt=MAX_ATTEMPTS)
    letter = due.select_for_update(skip_locked=True).order_by("due_at", "pk").first()
    if letter is None:
        return False
    try:
        _send(letter)
    except (OSError, ValueError) as error:  # smtplib's errors are OSErrors
        logger.warning("Mail could not be delivered: %s", type(error).__name__)
        letter.problem = clean_line(str(error))
        letter.due_at = timezone.now() + datetime.timedelta(minutes=2**letter.attempts)
        letter.attempts += 1
        letter.save()
        # If the server is down, the rest wait too, and do not hold the worker for a timeout each.
        return isinstance(error, smtplib.SMTPRecipientsRefused | ValueError)
    letter.delete()
    return True


def _send(letter: Letter) -> None:
    library = the_library()
    name = clean_line(library.name)
    message = EmailMessage(
        f"[{name}] {letter.subject}",
        letter.body,
        email.utils.formataddr((name, settings.MAIL_SENDER or library.admin_email)),
        [letter.recipient],
        headers={
            "Auto-Submitted": "auto-generated",
            "Message-ID": email.utils.make_msgid(domain=library.oai_namespace),
        },
    )
    if letter.unsubscribe:
        message.extra_headers["List-Unsubscribe"] = f"<{letter.unsubscribe}>"
        message.extra_headers["List-Unsubscribe-Post"] = "List-Unsubscribe=One-Click"
    if settings.MAIL_SERVER:
        smtp.EmailBackend(**settings.MAIL_SERVER).send_messages([message])
    else:
        folder = Path(settings.MAIL_FOLDER)
        folder.mkdir(mode=0o700, exist_ok=True)
        draft = folder / f"{letter.written_at:%Y%m%d-%H%M%S}-{letter.pk}.part"
        draft.write_bytes(message.message().as_bytes())
        draft.replace(draft.with_suffix(".eml"))
