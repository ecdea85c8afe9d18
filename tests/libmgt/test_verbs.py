import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.libmgt import actions
from apps.libmgt.models import Request
from apps.registry.actors import SYSTEM, actor_for
from apps.registry.models import User
from apps.repository import actions as repository
from apps.repository.drafts import Withdrawal
from apps.repository.models import Document
from tests.support.olp import DC, basic, package, valid
from tests.support.pages import text_of
from tests.support.shelves import PASSWORD, authority, draft, letters, publish, user

URL = "/OLP/LibMgt/1.0"


@pytest.fixture
def call(client, librarian):
    user("sample-author", "submitter")

    def call(path, who="librarian", **options):
        return client.post(
            f"{URL}/{path}", headers=basic(f"sample-{who}") if who else None, **options
        )

    return call


@pytest.fixture
def author(call):
    return User.objects.get(username="sample-author")


def test_the_service_introduces_itself(call):
    assert (
        valid(call("Identify", None))
        .findtext("submissionProcedure/olp_base_url")
        .endswith("UserSubmitForm")
    )
    assert valid(call("ListAuthorities", None)).xpath("authority/@name") == ["sample"]
    described = valid(call("DescribeVerb/UserSubmit", None))
    assert described.xpath("//fixed_post/*/@name | //optional_post/*/@name") == [
        "file",
        "login",
        "password",
        "session-id",
    ]


def test_a_document_goes_from_submission_to_a_second_version_by_verbs_alone(call):
    repository.ensure_set(SYSTEM, "cs:ai")
    doc_id = valid(
        call("UserSubmit", "author", **package("First", files={"a.txt": "one"}))
    ).findtext("doc-id")
    assert not Document.objects.exists()
    approval = f"ApproveSubmit/submit/{doc_id}/cs;ai/sample"
    assert (call(approval, "author").status_code, call(approval, None).status_code) == (401, 401)
    login = valid(
        call("AdminLogin", None, data={"login": "sample-librarian", "password": PASSWORD})
    )
    assert login.xpath("//authority/text()") == ["sample"]
    reply = valid(call(approval, None, data={"session-id": login.findtext("session-id")}))
    assert reply.xpath("handle/text() | //set/@name") == [f"sample/{doc_id}", "cs", "ai"]
    assert call(approval).reason_phrase == "No such request is waiting."
    structure = f'<Structure><document handle="sample/{doc_id}" version="2"/></Structure>'
    valid(call("UserSubmitNewVersion", "author", **package("Second", structure)))
    valid(call(f"ApproveSubmit/edit/{doc_id}/-/sample?comment=Shorter"))
    current = Document.objects.get().current
    assert (current.number, current.comment, current.originals.count()) == (2, "Shorter", 1)


def test_a_form_with_a_posted_password_will_do_for_a_submission(call):
    files = [
        SimpleUploadedFile("m.xml", DC.format("By form").encode()),
        SimpleUploadedFile("a.txt", b"x"),
    ]
    valid(
        call(
            "UserSubmit", None, data={"login": "sample-author", "password": PASSWORD, "file": files}
        )
    )
    assert (Request.objects.get().title, len(Request.objects.get().draft.uploads)) == ("By form", 1)


def test_a_withdrawal_is_asked_for_by_the_owner_and_granted_by_a_librarian(call, author):
    publish(name="theirs")
    publish(name="TR-1", owner=author)
    assert call("UserWithdraw/withdraw/sample/theirs", "author").status_code == 401
    reply = valid(
        call("UserWithdraw/delete/sample/TR-1?new-addr=https://example.org/&reason=Moved", "author")
    )
    assert [each.text for each in reply] == ["sample/TR-1", "delete"]
    assert call("ApproveWithdraw/theirs/sample").status_code == 400
    valid(call("ApproveWithdraw/TR-1/sample/1?type=nodelete"))
    version = Document.objects.get(handle="sample/TR-1").versions.get()
    assert (version.withdrawal_reason, version.new_address, version.record.title) == (
        "Moved",
        "https://example.org/",
        "A sample report",
    )


@pytest.mark.parametrize(("query", "title"), [("", "A sample report"), ("?type=delete", "")])
def test_a_record_is_erased_only_if_the_librarian_says_so(call, author, query, title):
    document = publish(name="TR-1", owner=author)
    valid(call("UserWithdraw/delete/sample/TR-1", "author"))
    valid(call(f"ApproveWithdraw/TR-1/sample{query}"))
    assert document.versions.get().record.title == title


def test_reject_never_guesses_which_request_is_meant(call, author):
    for title in ("Soil", "Rain"):
        actions.submit(actor_for(author), authority(), draft(title))
    user("sample-outsider", "librarian", of="other")
    assert "Several" in call("Reject/keep/sample-author").reason_phrase
    assert call("Reject/keep/sample-author?title=Soil", "outsider").status_code == 400
    assert call("Reject/keep/sample-author?title=Soil", "author").status_code == 401
    reply = valid(call("Reject/delete/sample-author?title=soil&reason=Spam&date=21-04-2001"))
    assert [each.text for each in reply] == ["Soil", "delete"]
    assert "Spam" in letters()[-1][1]
    assert Request.objects.waiting().get().title == "Rain"


@pytest.mark.parametrize(
    ("path", "shown", "hidden"),
    [
        ("IncomingSubmitForm", "Waiting paper", "Published paper"),
        ("IncomingWithdrawForm", "Published paper", "Waiting paper"),
        ("RejectForm/sample/{id}/1/sample-author", "Message to the author", "Published paper"),
        ("ShowBibRecord/sample/{id}", "Ana Sample", "Published paper"),
        ("ShowBibRecord/sample/{id}?modality=edit", "Terms of use", "Published paper"),
        ("ShowBibRecord/sample/a?type=repository", "Permanent link", "Waiting paper"),
        (
            "ShowBibRecord/sample/a?type=repository&modality=edit",
            "Correct “Published paper”",
            "Waiting",
        ),
        (
            "ShowStructureRecord/sample/{id}?modality=edit",
            "Structure of “Waiting paper”",
            "Published",
        ),
        ("UserSubmitForm", "Send for approval", "paper”"),
        ("UserEditForm/1", "Your deposits", "Waiting paper"),
        ("UserWithdrawForm/3", "Your deposits", "Waiting paper"),
    ],
)
def test_each_gui_verb_leads_to_the_page_for_its_job(desk, author, path, shown, hidden):
    request = actions.submit(actor_for(author), authority(), draft("Waiting paper"))
    actions.ask_for_withdrawal(
        actor_for(author), publish("Published paper", name="a", owner=author), Withdrawal("Why")
    )
    url = f"{URL}/{path.format(id=request.doc_id)}"
    page = text_of(desk.get(url, follow=True))
    assert (shown in page, hidden in page) == (True, False)
    desk.logout()
    assert "login" in desk.get(url, follow=True).request["PATH_INFO"]
