from pathlib import Path

import pytest

from apps.metadata import xml
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.information import offer_service
from apps.olp.reference import reference
from apps.olp.replies import element
from apps.olp.services import SERVICES, Callers
from tests.support.olp import basic

WORD = Argument("word", arguments.text, "What to say.")
TIMES = Argument("times", arguments.ordinal, "How often.", aliases=("tiems",))


@pytest.fixture
def echo():
    service = offer_service("Echo", "Repeats.")

    @service.verb(
        "Say",
        "Says it.",
        callers=Callers.ANYONE,
        versions=["1.0", "2.0"],
        fixed=[WORD],
        optional=[TIMES],
    )
    def say(call):
        return [element("said", call[WORD] * (call.get(TIMES) or 1))]

    @service.verb("Greet", "Greets the caller.", callers=Callers.ACCOUNTS)
    def greet(call):
        return [element("hello", call.user.username)]

    yield service
    del SERVICES["Echo"]


def test_one_declaration_routes_lists_describes_and_documents_a_verb(client, echo):
    response = client.get("/OLP/Echo/2.0/Say/%3Ca%03%26?tiems=2")
    assert response.content.startswith(b'<?xml version="1.0" encoding="UTF-8"?>')
    reply = xml.parse(response.content)
    assert (reply.tag, dict(reply.attrib), reply[0].text) == ("Say", {"version": "2.0"}, "<a&<a&")
    verbs = xml.parse(client.get("/OLP/Echo/1.0/ListVerbs").content)
    assert [verb.text for verb in verbs] == ["DescribeVerb", "Greet", "ListVerbs", "Say"]
    described = xml.parse(client.get("/OLP/Echo/1.0/DescribeVerb/Say?version=2.0").content)
    assert described.xpath("//version/@id | //fixed/*/@name | //optional/*/@name") == [
        "2.0",
        "word",
        "times",
    ]
    assert described.findtext(".//example") == "http://testserver/OLP/Echo/2.0/Say/<word>"
    assert "| `times` | optional | How often. |" in reference()


@pytest.mark.parametrize(
    ("path", "status", "cause"),
    [
        ("", 400, "/OLP/<Service>/<version>/<Verb>"),
        ("Nothing/1.0/Say/a", 501, "no service 'Nothing'"),
        ("Echo/1.0/Shout", 501, "no verb 'Shout'"),
        ("Echo/3.0/Say/a", 501, "It has 1.0, 2.0"),
        ("Echo/1.0/Say", 400, "'word' is missing"),
        ("Echo/1.0/Say/a/b", 400, "too many"),
        ("Echo/1.0/Say/a%00", 400, "NUL"),
        ("Echo/1.0/Say/a?colour=red", 400, "no argument 'colour'"),
        ("Echo/1.0/Say/a?times=0", 400, "whole number"),
        ("Echo/1.0/Say/a?times=1&tiems=2", 400, "more than once"),
        ("Echo/1.0/Say/a?times=%0D%0AX:%20%E5%9B%BE", 400, "not '??X: ?'"),
        ("Echo/1.0/DescribeVerb/Shout", 400, "no verb 'Shout'"),
        ("Echo/1.0/Greet", 401, "needs credentials"),
    ],
)
def test_an_error_names_its_cause_in_the_reason_phrase(db, client, echo, path, status, cause):
    response = client.get(f"/OLP/{path}")
    assert response.status_code == status
    assert cause in response.reason_phrase
    assert response["Content-Type"].startswith("text/plain")


def test_a_password_is_a_credential_and_a_cookie_is_not(desk, echo):
    def greet(headers=None):
        return desk.get("/OLP/Echo/1.0/Greet", headers=headers)

    assert b"<hello>sample-librarian</hello>" in greet(basic("sample-librarian")).content
    assert greet()["WWW-Authenticate"].startswith("Basic")
    for wrong in (basic("sample-librarian", ""), basic("a\0"), {"Authorization": "Basic é"}):
        assert greet(wrong).status_code == 401


def test_a_verb_cannot_be_declared_twice(echo):
    with pytest.raises(ValueError, match="twice"):
        echo.verb("Say", "Again.", callers=Callers.ANYONE)(print)


def test_the_reference_in_the_docs_is_current():
    assert (Path(__file__).parents[2] / "docs" / "olp-verbs.md").read_text() == reference()


def test_in_free_text_a_plus_is_a_space_and_an_alias_is_described(client, echo):
    echo.has_free_text, echo.aliases["Speak"] = True, "Say"
    address = "/OLP/Echo/1.0/Say/in+C%2B%2B"
    assert xml.parse(client.get(address, RAW_URI=address).content)[0].text == "in C++"
    assert xml.parse(client.get("/OLP/Echo/1.0/DescribeVerb/Speak").content)[0].get("name") == "Say"
