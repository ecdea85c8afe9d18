import email
import email.policy
import socket

import pytest
from aiosmtpd.controller import Controller
from django.db import transaction

from apps.registry import mail
from apps.registry.actors import SYSTEM
from apps.registry.models import Letter
from tests.support.shelves import user

pytestmark = pytest.mark.django_db
SUBJECT = "Café\r\nBcc: other@example.org"


class Mailbox:
    def __init__(self):
        self.received = []

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if address.startswith("sample-gone"):
            return "550 No such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.received.append((envelope.rcpt_tos, parsed(envelope.content)))
        return "250 OK"


def parsed(content):
    return email.message_from_bytes(content, policy=email.policy.default)


@pytest.fixture
def server(settings):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    settings.MAIL_SERVER = {"host": "127.0.0.1", "port": port, "timeout": 30}
    controller = Controller(Mailbox(), hostname="127.0.0.1", port=port, ready_timeout=60)
    yield controller
    controller.stop(no_assert=True)


def test_mail_waits_for_the_server_and_then_goes_as_text(server):
    mail.write_to([user("sample-ana")], SUBJECT, "Zürich", "/deposits/")
    mail.deliver_due()
    assert "refused" in Letter.objects.get().problem
    server.start()
    mail.deliver_due()
    assert server.handler.received == []  # not due yet
    mail.try_again(SYSTEM, Letter.objects.all())
    mail.deliver_due()
    ((recipients, message),) = server.handler.received
    assert (recipients, message["Bcc"]) == (["sample-ana@example.org"], None)
    assert message["Subject"] == "[OpenDLib] Café Bcc: other@example.org"
    assert message.get_content().split() == ["Zürich", "http://127.0.0.1:8000/deposits/"]
    assert not Letter.objects.exists()


def test_one_bad_address_holds_up_no_other_and_shows_in_the_admin(server, admin_client):
    server.start()
    mail.write_to([user("sample-gone"), user("sample-ana")], "Hello", "A secret link")
    mail.deliver_due()
    assert len(server.handler.received) == 1
    page = admin_client.get(f"/admin/registry/letter/{Letter.objects.get().pk}/change/").text
    assert ("No such user" in page, "A secret link" in page) == (True, False)


def test_without_a_server_mail_goes_to_a_folder(settings, tmp_path):
    settings.MAIL_FOLDER = tmp_path / "mail"
    mail.write_to([user("sample-ana")], "Hello", "Text")
    mail.deliver_due()
    (file,) = settings.MAIL_FOLDER.glob("*.eml")
    assert parsed(file.read_bytes())["To"] == "sample-ana@example.org"


def test_what_did_not_happen_sends_no_mail():
    with transaction.atomic():
        mail.write_to([user("sample-ana")], "Hello", "Text")
        transaction.set_rollback(True)
    assert not Letter.objects.exists()
