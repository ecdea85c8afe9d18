import pytest

from apps.libmgt import actions as libmgt
from apps.libmgt.models import Request
from tests.support.community import acting, venue
from tests.support.samples import pdf_with
from tests.support.shelves import authority, draft, user

OUTSIDE = {"baseURL": "https://archive.example/oai", "id": "oai:far:1", "metadataPrefix": "oai_dc"}


@pytest.fixture
def do(odl):
    authority()
    user("root", is_superuser=True), user("chief"), user("ana", "submitter"), user("rex")

    def do(login, path, actor=None, **fields):
        outer, inner = path.split("/")
        said = "".join(f"<{name}>{value}</{name}>" for name, value in fields.items())
        record = f"<actor>{odl.prefix}user/{actor or login}</actor>"
        record += f"<{outer}><{inner}>{said}</{inner}></{outer}>"
        return odl.put("Review", login, "odl_review", f"<odl_review>{record}</odl_review>")

    return do


def test_all_eight_transactions_and_all_the_reports(odl, do):
    def titles(login, report, subject=""):
        reply = odl(
            "Review",
            "ListRecords",
            login,
            metadataPrefix=report,
            **{"set": f"1/10/{subject}"} if subject else {},
        )
        return [each.xpath("(.//title)[last()]/text()")[0] for each in reply.root.iter("metadata")]

    def summary(login):
        return odl(
            "Review", "GetRecord", login, identifier=paper, metadataPrefix="resource_summary"
        )

    top = do(
        "root", "resource/addsection", name="Letters", section=f"{odl.prefix}review/top"
    ).stored
    do("root", "editor/assign", role="Managing Editor", id=f"{odl.prefix}user/chief", resource=top)
    one, two = (
        do("chief", "resource/addsection", name=each, section=top).stored for each in ("One", "Two")
    )
    paper = do("ana", "resource/submit", title="On Herons", section=one, **OUTSIDE).stored
    do("chief", "resource/move", id=paper, section_id=two)
    do("chief", "resource/status", id=one, status="underreview")
    ask = {"role": "Reviewer", "id": "rex", "resource": paper, "deadline": "2999-12-12"}
    do("rex", "editor/decline", id=do("chief", "editor/assign", **ask).stored)
    do("chief", "editor/revoke", id=do("chief", "editor/assign", **ask).stored)
    assert summary("rex").error == "idDoesNotExist"
    do("chief", "editor/assign", **ask)
    do(
        "rex",
        "review/submit",
        resource_id=paper,
        recommendation="minor",
        comments="Good",
        confidential="Hm",
    )
    do("chief", "resource/status", id=paper, status="resubmit")
    assert (
        do("ana", "resource/submit", title="On Grey Herons", section=paper, **OUTSIDE).stored
        == paper
    )
    do("chief", "resource/status", id=paper, status="accepted")
    assert Request.objects.waiting().get().title == "On Grey Herons"

    whole, authors = summary("chief"), summary("ana")
    assert whole["section/title"] + whole["resource/title"] + whole["draft/title"] == [
        "Letters",
        "Two",
        "On Grey Herons",
        "On Herons",
    ]
    assert (whole["resource/baseURL"], whole["resource/id"], whole["confidential"]) == (
        [OUTSIDE["baseURL"]],
        ["oai:far:1"],
        ["Hm"],
    )
    assert (authors["comments"], authors["confidential"], authors["editor/name"]) == (
        ["Good"],
        [],
        ["chief"],
    )
    assert titles(None, "open_summary") == ["Letters", "Two"]
    assert titles(None, "notclosed_summary") == ["Letters", "One", "Two"]
    assert (titles(None, "children_summary", two), titles("chief", "children_summary", two)) == (
        [],
        ["On Grey Herons"],
    )
    assert titles("chief", "editing_summary", "chief") == [
        "Letters",
        "One",
        "Two",
        "On Grey Herons",
    ]
    assert (
        titles("rex", "reviewing_summary", "rex")
        == titles("ana", "submitted_summary")
        == ["On Grey Herons"]
    )
    assert (
        odl(
            "Review", "ListRecords", "root", metadataPrefix="reviewing_summary", set="1/9/rex"
        ).status
        == 401
    )
    counts = [len(odl.all("Review", who)) for who in (None, "ana", "rex", "root")]
    assert counts == [0, 2, 2, 17]


def test_a_double_blind_paper_is_one_of_the_callers_deposits(client, odl, do):
    top = f"{odl.prefix}review/section-{venue().pk}"
    assert (
        "deposit of yours"
        in do("ana", "resource/submit", title="T", section=top, **OUTSIDE).message
    )
    deposit = libmgt.submit(
        acting(user("bo", "submitter")), authority(), draft("T", {"bo.pdf": pdf_with("x")})
    )
    named = {"title": "T", "section": top, "id": f"{odl.prefix}sample/{deposit.doc_id}"}
    assert do("ana", "resource/submit", **named).status == 400
    paper = do("bo", "resource/submit", **named).stored
    do("root", "editor/assign", role="Reviewer", id="rex", resource=paper)
    seen = odl("Review", "GetRecord", "rex", identifier=paper, metadataPrefix="resource_summary")
    assert (seen["submitter"], seen["creator"], len(seen["file"])) == ([], [], 1)


def test_nobody_acts_as_another_and_a_wrong_transaction_is_named(odl, do):
    top = f"{odl.prefix}review/section-{venue().pk}"
    assert do("root", "resource/addsection", actor="chief", name="X", section=top).status == 401
    assert do("ana", "resource/addsection", name="X", section=top).status == 401
    for reply, cause in (
        (do("root", "resource/burn", id=top), "one transaction, out of"),
        (do("root", "resource/addsection", section=top), "needs <name>"),
        (do("root", "resource/status", id=top, status="ajar"), "not a valid choice"),
        (do("root", "editor/assign", role="King", id="rex", resource=top), "The roles are"),
        (
            do("root", "editor/assign", role="Reviewer", id="rex", resource=top, deadline="soon"),
            "YYYY-MM-DD",
        ),
    ):
        assert reply.status == 400
        assert cause in reply.message
