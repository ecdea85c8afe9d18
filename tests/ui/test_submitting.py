import pytest
from django.core.cache import cache
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.alerts.models import Topic
from apps.annotation.models import Annotation
from apps.libmgt.models import Request
from apps.registry import actions as registry
from apps.registry.actors import actor_for
from apps.registry.models import Group, User
from tests.support import shelves
from tests.support.olp import basic
from tests.support.pages import page_of, submit, text_of

UI = "/OLP/UserInterface/1.0"
PAPER = {"title": "Herons", "creators-family": ["Sample", "Example"], "issued": "2021"}
# Each verb's fields, the button of its form, and whether its work has been done.
FORMS = {
    "submitTopicForm": (
        {"label": "Birds", "q": "herons", "mail": "weekly"},
        None,
        lambda: Topic.objects.filter(label="Birds", mail="weekly", pairs=[["q", "herons"]]),
    ),
    "submitUserProfile": (
        {"institution": "Sample <University>"},
        "Save",
        lambda: User.objects.filter(institution="Sample <University>", full_name="Sample Reader"),
    ),
    "submitGroupCreationForm": (
        {"name": "birders", "description": "Birds", "is_public": "0"},
        None,
        lambda: Group.objects.filter(name="birders", description="Birds", is_public=False),
    ),
    "submitGroupChanges": (
        {"name": "own", "comment": "Fridays"},
        "Save",
        lambda: Group.objects.filter(name="own", description="Kept", comment="Fridays"),
    ),
    "submitAnnotationForm/{handle}": (
        {"text": "Clear.\nAnd short.", "audience": "private"},
        "Post",
        lambda: Annotation.objects.filter(text="Clear.\nAnd short.", readers=[]),
    ),
    "sendWithdrawRequest/{handle}": (
        {"reason": "Wrong", "delete": "no"},
        None,
        lambda: [
            e
            for e in Request.objects.waiting()
            if (e.withdrawal.reason, e.withdrawal.delete) == ("Wrong", False)
        ],
    ),
    "submitSubmissionForm/birds/thesis": (
        PAPER,
        "send",
        lambda: [
            each
            for each in Request.objects.waiting().filter(title="Herons")
            if (each.draft.record.type, len(each.draft.record.creators), len(each.draft.set_ids))
            == ("thesis", 2, 1)
        ],
    ),
}


@pytest.fixture
def handle(reader):
    reader.full_name = "Sample Reader"
    registry.save_group(actor_for(reader), Group(name="own", description="Kept", owner=reader))
    document = shelves.publish(owner=reader, sets=["birds"])
    registry.set_rights(shelves.SYSTEM, reader, [(document.authority, "submitter")])
    shelves.work()
    return document.handle


@pytest.mark.parametrize("verb", FORMS)
def test_with_credentials_a_verb_does_its_forms_work(client, handle, verb):
    fields, _button, done = FORMS[verb]
    address = f"{UI}/{verb.format(handle=handle)}"
    foreign = basic("sample-reader") | {"Sec-Fetch-Site": "cross-site"}
    assert client.post(address, fields, headers=foreign).status_code == 401
    wrong = client.post(address, fields | {"colour": "red"}, headers=basic("sample-reader"))
    assert "no field 'colour'" in wrong.text
    assert not done()
    response = client.post(address, fields, headers=basic("sample-reader"))
    assert response.status_code == 303, response.text
    assert done()


@pytest.mark.parametrize("verb", FORMS)
def test_with_a_cookie_alone_it_only_fills_the_form_in(browser, handle, verb):
    fields, button, done = FORMS[verb]
    form = browser.post(f"{UI}/{verb.format(handle=handle)}", fields, follow=True)
    assert "A link filled in this form." in text_of(form)
    assert "not used" not in text_of(form)
    assert not done()
    submit(browser, form, button)
    assert done()


def test_a_deposit_brings_its_files_or_is_refused_whole(client, handle):
    def deposit(headers, **changes):
        fields = PAPER | {"files": SimpleUploadedFile("a.txt", b"words")} | changes
        return client.post(f"{UI}/submitSubmissionForm/All/book", fields, headers=headers)

    assert deposit({}).status_code == 401
    assert "issued: This is not a date" in deposit(basic("sample-reader"), issued="x").text
    assert not Request.objects.exists()
    deposit(basic("sample-reader"), **{"files-audience": "librarians"})
    (view,) = Request.objects.get().draft.views
    assert (view.manifestations[0].files[0].size, view.terms.access.readers) == (5, ())


def test_only_its_owner_changes_a_groups_members(client, handle):
    other = shelves.user("sample-other")
    address, group = f"{UI}/submitGroupChanges?name=own", Group.objects.get()
    assert client.get(f"{address}&add=sample-other", headers=basic("sample-other")).status_code in (
        401,
        404,
    )
    client.get(f"{address}&add=sample-other,nobody", headers=basic("sample-reader"))
    assert other not in group.members.all()
    client.get(f"{address}&add=sample-other", headers=basic("sample-reader"))
    assert other in group.members.all()
    client.get(f"{address}&remove=sample-other", headers=basic("sample-reader"))
    assert other not in group.members.all()


def test_registration_is_filled_in_without_the_password_or_done_by_an_administrator(client, reader):
    address = f"{UI}/submitRegistrationForm"
    fields = {
        "full_name": "Sample New",
        "email": "new@example.org",
        "username": "new",
        "password1": "a long sample phrase",
    }
    form = client.post(address, fields, follow=True)
    assert page_of(form).xpath("//input[@name='email']/@value") == ["new@example.org"]
    assert "sample phrase" not in form.text
    assert client.post(address, fields, headers=basic(reader.username)).status_code == 401
    client.post(address, fields, headers=basic(shelves.user("boss", is_superuser=True).username))
    assert User.objects.get(username="new").check_password("a long sample phrase")


def test_a_form_says_what_a_link_could_not_fill_in(browser):
    address = browser.get(f"{UI}/submitUserProfile?phone=1&colour=red").url
    assert "not used: colour." in text_of(browser.get(address))
    cache.clear()
    assert "has expired" in text_of(browser.get(address))


def test_a_link_without_its_relation_is_refused_and_not_dropped(client, handle):
    address = f"{UI}/submitAnnotationForm/{handle}?text=See&link=https://example.org/"
    assert "a relation for each link" in client.get(address, headers=basic("sample-reader")).text
    assert not Annotation.objects.exists()
    client.get(f"{address}&relation=explains", headers=basic("sample-reader"))
    assert Annotation.objects.get().links.count() == 1
