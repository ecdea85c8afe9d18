import datetime

import pytest
from django.contrib.auth import authenticate
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from apps.registry.actors import actor_for
from apps.registry.models import Group, Token, User
from apps.repository.models import Document
from tests.support.olp import basic, valid
from tests.support.shelves import PASSWORD, authority, letters, publish, user

pytestmark = pytest.mark.django_db
ANA = "<fullname>Ana &amp; Co</fullname><email>{email}</email><password>{password}</password>"


@pytest.fixture
def call(client):
    for login in ("sample-ana", "sample-ben"):
        user(login, phone="555")
    user("sample-admin", is_superuser=True)

    def call(path, who=None, file=None, **posted):
        if file:
            posted["uploaded_file"] = SimpleUploadedFile(
                "a.xml", f"<profile>{file}</profile>".encode()
            )
        send = client.post if posted else client.get
        return send(
            f"/OLP/Registry/1.0/{path}", posted, headers=basic(f"sample-{who}") if who else None
        )

    return call


def owner(login="ana"):
    return {"owner": f"sample-{login}", "password": PASSWORD}


def test_identify_names_the_profiles_dtds(call, client):
    for url in valid(call("Identify")).xpath("//olp_dtd_url/text() | //olp_base_url/text()"):
        assert client.get(url).status_code == 200


def test_an_administrator_adds_a_user_who_can_sign_in(call):
    file = ANA.format(email="New.One@example.org", password="a long password")
    assert call("AddUser", "ana", file).status_code == 401
    assert valid(call("AddUser", "admin", file)).findtext("login") == "new_one"
    assert authenticate(username="new_one", password="a long password").full_name == "Ana & Co"
    assert "Another account" in call("AddUser", "admin", file).reason_phrase
    assert (
        "too short"
        in call("AddUser", "admin", ANA.format(email="b@example.org", password="x")).reason_phrase
    )
    assert (
        "needs email and password"
        in call("AddUser", "admin", "<fullname>A</fullname>").reason_phrase
    )


def test_a_profile_is_for_its_owner_and_administrators(call):
    assert valid(call("DisplayUserInfo/sample-ana", password=PASSWORD)).findtext("phone") == "555"
    assert valid(call("DisplayUserInfo/sample-ana", "admin")).tag == "DisplayUser"
    assert valid(call("ListUsers?format=long", "admin")).xpath("//phone/text()") == ["555", "555"]
    assert valid(call("ListUsers", "admin")).xpath("//phone") == []
    for path in (
        "DisplayUserInfo/sample-ana",
        "DisplayUserInfo/nobody",
        "ListUsers",
        "ListUserHandles/sample-ana",
        "ListUserGroups/sample-ana",
    ):
        assert (call(path).status_code, call(path, "ben").status_code) == (401, 401)


def test_a_password_never_goes_in_the_url(call):
    response = call(f"DisplayUserInfo/sample-ana?password={PASSWORD}")
    assert response.status_code == 400
    assert PASSWORD not in response.reason_phrase


def test_a_user_changes_their_profile_but_must_confirm_a_new_address(call):
    file = "<login>sample-ana</login><institution>Sample College</institution>" + ANA.format(
        email="new@example.org", password=PASSWORD
    )
    assert call("ModifyUserInfo", file=file.replace(PASSWORD, "wrong")).status_code == 401
    assert call("ModifyUserInfo", "ben", file).status_code == 401
    assert call("ModifyUserInfo", file=file).status_code == 200
    ana = User.objects.get(username="sample-ana")
    assert (ana.institution, ana.phone, ana.email) == (
        "Sample College",
        "555",
        "sample-ana@example.org",
    )
    assert [login for login, _ in letters()] == ["new"]


def test_a_changed_profile_may_be_posted_under_the_name_in_the_report(call):
    file = ANA.format(email="sample-ana@example.org", password=PASSWORD)
    assert call("ModifyUserInfo", "ana", DisplayUserInfo=f"<p>{file}</p>").status_code == 200
    assert User.objects.get(username="sample-ana").full_name == "Ana & Co"


def test_only_the_old_password_sets_a_new_one(call):
    file = ANA.format(email="sample-admin@example.org", password="another password")
    session = valid(call("AdminLogin", login="sample-admin", password=PASSWORD)).findtext(
        "session-id"
    )
    assert call("ModifyUserInfo", file=file, **{"session-id": session}).status_code == 401
    assert call("ModifyUserInfo", "admin", file).status_code == 200
    assert authenticate(username="sample-admin", password="another password")
    assert call("AuthenticateUser", **{"session-id": session}).status_code == 401


def test_a_session_works_until_it_expires(call):
    assert call("AdminLogin", "ana").status_code == 401
    session = {"session-id": valid(call("AdminLogin", "admin")).findtext("session-id")}
    assert valid(call("AuthenticateUser", **session)).findtext("login") == "sample-admin"
    Token.objects.update(expires_at=timezone.now() - datetime.timedelta(seconds=1))
    assert call("AuthenticateUser", **session).status_code == 401


def test_rights_are_edited_and_read_back(call):
    authority("maps"), authority("soil")
    rights = """<authorities><authority>soil</authority></authorities><collection-adm value="1"/>
      <libmgt-adm><authorities><authority>maps</authority></authorities></libmgt-adm>"""
    assert call("EditUserRights/sample-ana", "ana", rights).status_code == 401
    assert (
        call(
            "EditUserRights/sample-ana", file=rights, admin="sample-admin", admpass=PASSWORD
        ).status_code
        == 200
    )
    reply = valid(call("AuthenticateUser", login="sample-ana", password=PASSWORD))
    assert reply.xpath("authorities/*/text()") == ["maps", "soil"]
    assert reply.xpath("libmgt-adm//authority/text() | //@value") == ["1", "maps", "0", "0"]
    assert [each.tag for each in valid(call("AuthenticateUser?service=libmgt", "ana"))] == [
        "login",
        "libmgt-adm",
    ]
    assert User.objects.get(username="sample-ana").is_staff
    assert (
        "only administrator"
        in call("EditUserRights/sample-admin", "admin", '<registry-adm value="0"/>').reason_phrase
    )


def test_a_librarian_gives_and_takes_ownership(call):
    publish(name="a")
    user("sample-keeper", "librarian")
    own = {"owner": "sample-ana", "handle": "sample/a"}
    assert call("AddUserHandle", admin="sample-ana", adminpass=PASSWORD, **own).status_code == 401
    assert call("AuthenticateUserHandle", "ana", **own).status_code == 400
    assert (
        call("AddUserHandle", admin="sample-keeper", adminpass=PASSWORD, **own).status_code == 200
    )
    assert [
        call("AuthenticateUserHandle", who, **own).status_code
        for who in ("ana", "keeper", "ben", None)
    ] == [200, 200, 401, 401]
    by_login = {"login": "sample-ana", "handle": "sample/a"}
    assert call("AuthenticateUserHandle", "keeper", **by_login).status_code == 200
    assert valid(call("ListUserHandles/sample-ana", "ana")).xpath("//@handle") == ["sample/a"]
    assert call("DeleteUserHandle", "keeper", **own).status_code == 200
    assert Document.objects.get().owner is None


def test_a_user_is_deleted_by_themselves_or_an_administrator(call):
    assert call("DeleteUser", "ben", login="sample-ana").status_code == 401
    assert call("DeleteUser", login="sample-ana", password=PASSWORD).status_code == 200
    assert call("DeleteUser", "admin", login="sample-ben").status_code == 200
    assert [each.username for each in User.objects.all()] == ["sample-admin"]


def test_a_group_is_run_by_its_owner(call):
    group = {"groupname": "geo"}
    assert (
        call(
            "AddGroup", file="<groupname>geo</groupname><description>Rocks</description>", **owner()
        ).status_code
        == 200
    )
    for verb, more in (
        ("AddUserToGroup", {"login": "sample-ben"}),
        ("DeleteGroup", {}),
        ("ModifyGroupInfo", {"file": "<comment/>"}),
    ):
        assert call(verb, **owner("ben"), **group, **more).status_code == 401
    assert (
        call("AddGroup", "ben", "<groupname>x</groupname>", owner="sample-ana").status_code == 401
    )
    assert call("ListGroupUsers/geo", "ben").status_code == 401
    assert call("AuthenticateGroupUser/geo/sample-ben", "ben").status_code == 400
    assert call("AddUserToGroup", **owner(), **group, login="sample-ben").status_code == 200
    assert call("AuthenticateGroupUser/geo/sample-ben", "ana").status_code == 200
    members = valid(call("ListGroupUsers/geo?format=long", "ben"))
    assert members.xpath("//login/text() | //phone/text()") == ["sample-ana", "sample-ben", "555"]
    assert (
        valid(call("ListUserGroups/sample-ben?format=long", "ben")).findtext("group/owner")
        == "sample-ana"
    )
    assert (
        call("DeleteUserFromGroup", **owner("ben"), **group, login="sample-ben").status_code == 200
    )
    assert not actor_for(User.objects.get(username="sample-ben")).group_ids
    assert call("DeleteGroup", **owner(), **group).status_code == 200
    assert not Group.objects.exists()


def test_a_profiles_userlist_sets_the_members(call):
    def members_after(*logins, more=""):
        listed = "".join(f"<login>sample-{each}</login>" for each in logins)
        file = f"{more}<userlist>{listed}</userlist>"
        status = call("ModifyGroupInfo", "ana", file, groupname="geo").status_code
        names = Group.objects.values_list("members__username", flat=True)
        return status, sorted(each.removeprefix("sample-") for each in names)

    call("AddGroup", "ana", "<groupname>geo</groupname><description>Rocks</description>")
    assert members_after("ben") == (200, ["ana", "ben"])
    assert members_after("admin", "nobody") == (400, ["ana", "ben"])
    assert members_after("admin", more="<owner>sample-ben</owner>") == (400, ["ana", "ben"])
    assert members_after("admin") == (200, ["admin", "ana"])


def test_a_private_group_does_not_exist_for_outsiders(call):
    call("AddGroup", file="<groupname>geo</groupname><description>Rocks</description>", **owner())
    assert valid(call("ListGroups", "ben")).xpath("//groupname/text()") == ["geo"]
    assert (
        call(
            "ModifyGroupInfo",
            file='<public value="0"/><comment>Hush</comment>',
            **owner(),
            groupname="geo",
        ).status_code
        == 200
    )
    assert len(valid(call("ListGroups", "ben"))) == 0
    assert call("DisplayGroupInfo/geo", "ben").reason_phrase == "There is no group 'geo'."
    assert valid(call("DisplayGroupInfo/geo", "ana")).findtext("comment") == "Hush"


def test_the_login_form_verb_starts_a_session_only_for_a_password(call, client):
    assert call("AdminLoginForm", "admin").url == "/admin/"
    assert client.get("/admin/").status_code == 302
    call("AdminLoginForm", login="sample-admin", password=PASSWORD)
    assert client.get(call("EditUserRightsForm/2").url).status_code == 200
