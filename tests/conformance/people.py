"""Calls of the services that keep what is people's own: Registry, PIDS and HAS."""

from apps.alerts.models import Topic
from apps.annotation import models as annotation
from apps.annotation.models import Annotation
from apps.registry.models import Group, Letter, User
from apps.repository.models import Document
from tests.conformance.calls import Valid
from tests.conformance.documents import ADMIN_LOGIN, DESK, more


def some(model, **facts):
    return lambda: model.objects.filter(**facts)


def no(model, **facts):
    return lambda: not model.objects.filter(**facts)


def profile(**said):
    return "<profile>{}</profile>".format("".join(f"<{n}>{text}</{n}>" for n, text in said.items()))


def in_group(login):
    return {"groupname": "birders", "login": login}


REGISTRY = {
    "AddUser": Valid(
        "",
        "login='cy'",
        some(User, username="cy"),
        "root",
        profile(fullname="Cy", email="cy@example.org", password="a long phrase"),
    ),
    "AuthenticateUser": Valid(
        "", "login='ana' and authorities/authority='sample'", by="ana", is_anyones=True
    ),
    "DisplayUserInfo": Valid("/ana", "phone=555", by="ana"),
    "ListUserHandles": Valid("/ana", "//@handle='sample/a'", by="ana"),
    "ModifyUserInfo": Valid(
        "",
        "200",
        some(User, phone="556"),
        "ana",
        profile(
            login="ana", fullname="Ana", email="ana@example.org", password="{password}", phone=556
        ),
    ),
    "DeleteUser": Valid("", "200", no(User, username="ben"), "root", fields={"login": "ben"}),
    "AddUserHandle": Valid(
        "",
        "200",
        some(Document, owner__username="ben"),
        "root",
        fields={"owner": "ben", "handle": "sample/talk"},
    ),
    "AuthenticateUserHandle": Valid(
        "", "200", by="ana", fields={"owner": "ana", "handle": "sample/a"}
    ),
    "DeleteUserHandle": Valid(
        "",
        "200",
        some(Document, key="sample/a", owner=None),
        "root",
        fields={"owner": "ana", "handle": "sample/a"},
    ),
    "ListUsers": Valid("", "//login='ben'", by="root"),
    "AdminLogin": ADMIN_LOGIN,
    "AdminLoginForm": DESK,
    "EditUserRightsForm": Valid("/1", "stranger", by="root"),
    "EditUserRights": Valid(
        "/ben",
        "200",
        some(User, username="ben", administers_collections=True),
        "root",
        '<rights><collection-adm value="1"/></rights>',
    ),
    "AddGroup": Valid(
        "",
        "200",
        some(Group, name="geo"),
        "ana",
        profile(groupname="geo", description="Rocks"),
        is_anyones=True,
    ),
    "DisplayGroupInfo": Valid("/birders", "description='Birds'", by="ana", is_anyones=True),
    "ModifyGroupInfo": Valid(
        "",
        "200",
        some(Group, comment="Hush"),
        "ana",
        fields={"groupname": "birders", "uploaded_file": profile(comment="Hush")},
    ),
    "DeleteGroup": Valid("", "200", no(Group), "ana", fields={"groupname": "birders"}),
    "AddUserToGroup": Valid(
        "", "200", some(Group, members__username="root"), "ana", fields=in_group("root")
    ),
    "AuthenticateGroupUser": Valid("/birders/ben", "200", by="ana"),
    "DeleteUserFromGroup": Valid(
        "", "200", no(Group, members__username="ben"), "ana", fields=in_group("ben")
    ),
    "ListGroups": Valid("", "//groupname='birders'", by="ben", is_anyones=True),
    "ListGroupUsers": Valid("/birders", "//login='ben'", by="ana"),
    "ListUserGroups": Valid("/ben", "//groupname='birders'", by="ben"),
}

PIDS = {
    "MatchMetadata": Valid(
        "/sample/new", "200", some(Letter, body__contains="Egrets, not yet"), "root"
    ),
    "CreateTopic": Valid("/ana/t2/Storks/1?keywords=storks", "200", some(Topic, code="t2"), "ana"),
    "ListTopics": Valid("/ana", "*/@*='Egrets'", by="ana"),
    "EditTopic": Valid("/t1", "*/@*='Egrets'", by="ana"),
    "DeleteTopic": Valid("/t1", "200", no(Topic), "ana"),
}

NOTE = "<annotation><description><type>Question</type><text>Why?</text></description></annotation>"
HAS = {
    "BeginSession": Valid("/ana", "sessionid", more(annotation.Session, 1), "ana"),
    "EndSession": Valid("/{has}", "@status='OK'", no(annotation.Session)),
    "FetchAnnotation": Valid("/{has}/{note}", "annotation/description/text='A remark'"),
    "CreateAnnotation": Valid("/{has}/sample/b", "handle", some(Annotation, text="Why?"), xml=NOTE),
    "UpdateAnnotation": Valid(
        "/{has}/{note}", "@status='OK'", no(Annotation, text="A remark"), xml=NOTE
    ),
    "SearchAnnotation": Valid("/{has}", "//handle='{note}'", xml="<s><text>remark</text></s>"),
    "GetRefDocuments": Valid("/{has}/{note}", "*/handle='sample/a'"),
    "GetAnnotationsofDocument": Valid("/{has}/sample/a", "*/handle='{note}'"),
    "DeleteAnnotation": Valid("/{has}/{note}", "@status='OK'", no(Annotation, text="A remark")),
    "DisplayAnnotations": Valid("/{has}?document-handle=sample/a", "//text='A remark'"),
}
