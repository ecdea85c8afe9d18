import pytest
from lxml import etree

from apps.annotation.kinds import Kind
from apps.annotation.notes import Pointer
from apps.repository.access import CLOSED, Access
from tests.support.community import group, note
from tests.support.federations import federate, make
from tests.support.olp import basic, valid
from tests.support.shelves import publish

URL = "/OLP/HAS/1.0"
RECORD = """<CreateAnnotation version="1.0"><annotation>
  <description><type>{kind}</type><subject>Birds</subject>
    <text>{text}</text><program>Marsh</program></description>
  <userinfo><author>Someone Else</author>{readers}</userinfo>{rest}<date>2001-10-2</date>
</annotation></CreateAnnotation>"""


def written(kind="Agreement", text="Herons &amp; egrets", readers="", rest=""):
    return RECORD.format(kind=kind, text=text, readers=readers, rest=rest)


class Session:
    def __init__(self, client, login, query="", at=""):
        self.client, self.url = client, at + URL
        self.id = valid(
            client.get(f"{self.url}/BeginSession/{login}{query}", headers=basic(login))
        ).findtext("sessionid")

    def call(self, verb, rest="", posted=None):
        url = f"{self.url}/{verb}/{self.id}{rest}"
        return self.client.post(url, posted, "text/xml") if posted else self.client.get(url)

    def __call__(self, *arguments):
        return valid(self.call(*arguments))


@pytest.fixture
def session(client, ana, paper):
    return Session(client, "ana")


def test_a_record_goes_in_comes_out_and_is_changed_and_deleted(client, session, ana):
    group("isl", ana), group("marsh", ana)
    publish(name="other")
    links = "<links><linktype>agrees with</linktype><tovalue>sample/other</tovalue></links>"
    rest = f"<target><view>body2</view><page>4</page></target>{links}"
    record = written(readers="<project>Marsh</project><group>ISL</group>", rest=rest)
    handle = session("CreateAnnotation", "/sample/herons", record).findtext("handle")
    fetched = session("FetchAnnotation", f"/{handle.upper()}")[0]
    facts = {each.tag: each.text for each in fetched.iter() if not len(each) and each.tag != "date"}
    assert facts == {
        "type": "Agreement",
        "subject": "Birds",
        "text": "Herons & egrets",
        "program": "Marsh",
        "author": "ana",
        "project": "marsh",
        "group": "isl",
        "access": "groups",
        "handle": "sample/herons",
        "version": "1",
        "view": "body2",
        "page": "4",
        "linktype": "agrees with",
        "tovalue": "sample/other",
    }
    session("UpdateAnnotation", f"/{handle}", etree.tostring(fetched))
    assert etree.tostring(session("FetchAnnotation", f"/{handle}")[0]) == etree.tostring(fetched)
    assert session("GetRefDocuments", f"/{handle}").xpath("*/handle/text()") == [
        "sample/herons",
        "sample/other",
    ]
    for end in ("herons", "other"):
        assert session("GetAnnotationsofDocument", f"/sample/{end}").xpath("*/handle/text()") == [
            handle
        ]
    session("UpdateAnnotation", f"/{handle}", written("question", "Why?"))
    changed = session("FetchAnnotation", f"/{handle}")
    assert [changed.findtext(f".//{e}") for e in ("type", "text", "page", "project")] == [
        "Question",
        "Why?",
        "4",
        "marsh",
    ]
    session("DeleteAnnotation", f"/{handle}")
    gone = session.call("FetchAnnotation", f"/{handle}")
    assert gone.status_code == 404
    assert etree.fromstring(gone.content).get("status").startswith("Error: There is no annotation")


def test_every_type_is_taken_and_is_private_unless_it_says_otherwise(client, session, ben):
    for kind in Kind.values:
        session("CreateAnnotation", "/sample/herons", written(kind))
    session("CreateAnnotation", "/sample/herons", written(readers="<access>public</access>"))
    query = "?DocumentID=sample/herons"
    assert session("DisplayAnnotation", query).xpath("//type/text()") == [*Kind.values, "Agreement"]
    assert len(Session(client, "ben")("DisplayAnnotations", query).xpath("//annotation")) == 1


def test_a_session_is_its_callers_own_only_narrows_and_ends(client, paper, ana, ben, admin_user):
    own, other = group("own", ana, ben), group("other", ben)
    for each in (own, other):
        note(ben, paper, each.name, audience=Access.for_groups([each.pk]))
    for query, texts in (
        ("", ["own"]),
        ("?grouplist=own,other", ["own"]),
        ("?projectlist=other", []),
    ):
        session = Session(client, "ana", query)
        assert session("SearchAnnotation", "", "<search/>").xpath("//text/text()") == texts
    for headers in (None, basic("ben"), basic("admin", "password")):
        assert client.get(f"{URL}/BeginSession/ana", headers=headers).status_code == 401
    assert (
        client.get("/api/v1/search", headers={"Authorization": f"Bearer {session.id}"}).status_code
        == 401
    )
    session("EndSession")
    assert session.call("EndSession").status_code == 401


def test_display_gives_one_level_or_all_for_a_document_an_annotation_or_an_address(
    session, paper, ana
):
    first = note(ana, paper, "first", links=(Pointer("refers to", "https://example.org/a"),))
    note(ana, note(ana, first, "answer"), "deeper")
    for query, texts in {
        "document-handle=sample/herons": ["first"],
        "document-handle=sample/herons&option=all": ["first", "answer", "deeper"],
        f"annotation-handle={first.handle}": ["answer"],
        "URL=https://example.org/a&format=long": ["first"],
    }.items():
        reply = session("DisplayAnnotations", f"?{query}")
        assert reply.xpath("//text/text()") == texts
        assert bool(reply.xpath("//author")) == ("long" in query)
    assert session.call("DisplayAnnotations").status_code == 400


@pytest.mark.parametrize(
    "condition",
    [
        "<text>waders</text>",
        "<type>question</type>",
        "<subject>bird</subject>",
        "<author>Ben Sample</author>",
        "<linktype>Rates</linktype>",
        "<tovalue>sample/herons</tovalue>",
        "<from>2001-10-2</from><type>Question</type>",
    ],
)
def test_each_element_of_a_search_narrows_it(session, paper, ana, ben, condition):
    note(ana, paper)
    links = (Pointer("rates", paper.handle),)
    wanted = note(ben, paper, "A wader", kind=Kind.QUESTION, subjects=("Birds",), links=links)
    found = session("SearchAnnotation", "", f"<search>{condition}</search>")
    assert found.xpath("//annotation/handle/text()") == [wanted.handle]


@pytest.mark.parametrize(
    ("verb", "posted", "cause"),
    [
        ("CreateAnnotation", written("Praise"), "no type 'Praise'"),
        ("CreateAnnotation", "<annotation>", "not well-formed"),
        ("CreateAnnotation", "<annotation/>", "needs a <type>"),
        ("CreateAnnotation", written(readers="<group>x</group>"), "no group or project 'x'"),
        ("CreateAnnotation", written(rest="<linktype>x</linktype>"), "needs one <tovalue>"),
        ("SearchAnnotation", "<s><colour>red</colour></s>", "cannot have <colour>"),
        ("SearchAnnotation", "<s><date>soon</date></s>", "not a date"),
    ],
)
def test_a_wrong_record_is_refused_with_the_cause(session, verb, posted, cause):
    response = session.call(verb, "/sample/herons" * (verb == "CreateAnnotation"), posted)
    assert response.status_code == 400
    assert cause in etree.fromstring(response.content).get("status")


def test_structure_lists_the_annotations_that_the_caller_may_read_and_annotate_changes_that(
    client, paper, ana, ben, librarian
):
    def listed(login=None, query=""):
        reply = valid(
            client.get(
                f"/OLP/Repository/1.0/Structure/sample/herons{query}",
                headers=login and basic(login),
            )
        )
        return {
            (e.xpath("../../../@name") or [""])[0]: e.get("uri")
            for e in reply.xpath("//*[@name='ref_annotation']")
        }

    def mark(login, rest):
        return client.get(
            f"/OLP/Repository/4.0/Annotate/sample/herons/{rest}", headers=basic(login)
        )

    public, private = note(ana, paper), note(ana, paper, part="body2", audience=CLOSED)
    assert listed() == {"": public.handle}
    assert listed("ana", "?view=body2") == {"body2": private.handle}
    assert (
        mark("ben", f"remove/{public.handle}").status_code
        == mark("ben", "set/ann_001").status_code
        == 401
    )
    assert valid(mark("ana", f"remove/{public.handle}")).xpath("//annotation_remove/*/@handle") == [
        public.handle
    ]
    valid(mark(librarian.username, "set/ann_001?view=body"))
    assert listed() == {"body": "ann_001"}
    assert mark(librarian.username, "remove/ann_002").status_code == 404


def test_an_instance_serves_its_own_authorities_and_a_page_stands_without_it(client, paper, ana):
    other = publish(under="other")
    own, foreign = note(ana, paper), note(ana, other)
    federate(
        """[instances]
        notes = { service = "HAS", authorities = ["sample"] }
        rest = { service = "HAS", authorities = ["*"] }"""
    )
    session = Session(client, "ana", at="/i/notes")
    assert session("SearchAnnotation", "", "<s/>").xpath("//annotation/handle/text()") == [
        own.handle
    ]
    assert session.call("FetchAnnotation", f"/{foreign.handle}").status_code == 404
    assert session.call("CreateAnnotation", f"/{other.handle}", written()).status_code == 404
    make("down", "notes")
    assert b"HAS service is out of order" in (page := client.get(paper.get_absolute_url())).content
    assert page.status_code == 200
