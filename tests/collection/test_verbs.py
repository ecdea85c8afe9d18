import pytest

from apps.collection.models import Collection
from tests.collection.test_collections import held
from tests.support.olp import basic, valid
from tests.support.shelves import PASSWORD, body, user

URL = "/OLP/Collection/1.0"
SPECIFICATION = """<collection name="Chosen papers" description="Some" subject="soil">
  <parent-collection id=""/>
  <membership meta-format="olms">
    <pair><authorities><authority name="sample"/></authorities>
      <filtering-condition><condition>
        <leaf attribute="dc:creator" rel-op="" value="pagano"/><operator name="or"/>
        <leaf attribute="dc:title" rel-op="" value="rain"/>
      </condition></filtering-condition></pair>
    <pair><authorities><authority name="other"/></authorities><filtering-condition/></pair>
  </membership>
  <services><service name="search"><verb name="SearchSimple"/></service></services>
</collection>"""


@pytest.fixture
def post(client, shelf):
    keeper = user("sample-keeper", administers_collections=True)

    def post(path, xml="", who=keeper):
        return client.post(f"{URL}/{path}", xml, "text/xml", headers=basic(who.username))

    return post


def test_a_collection_is_created_described_edited_and_deleted(client, post):
    number = post("CreateCollection", SPECIFICATION).text.split()[1]
    made = Collection.objects.get(pk=number)
    assert held(made) == ["new", "rain"]
    assert client.get("/OLP/Browse/1.0/Browse/title?collection=" + number).status_code == 400
    reply = client.get(f"{URL}/GetCollectionMetadata/{number}")
    assert valid(reply).xpath("owner/login/text() | .//verb/@name") == [
        "sample-keeper",
        "SearchSimple",
    ]
    edited = (
        body(reply)
        .replace(b'"Some"', b'"Few"')
        .replace(b'collection id=""', b'collection id="earth"')
    )
    assert post(f"EditCollection/{number}", edited).status_code == 200
    assert (held(made), made.description) == ([], "Few")
    listed = valid(client.get(f"{URL}/ListCollections"))
    assert listed.xpath("collection[@name='earth']/collection/@name") == [
        "Chosen papers",
        "earth:soil",
    ]
    assert len(valid(client.get(f"{URL}/ListCollections?owner=sample-keeper"))) == 1
    assert post(f"DeleteCollection/{number}").status_code == 200
    for verb in ("GetCollectionMetadata", "ShowCollectionMetadata", "DeleteCollection"):
        reply = post(f"{verb}/{number}")
        assert (reply.status_code, "no collection" in reply.text) == (400, True)


def test_the_default_collections_are_listed_under_their_owner(client, post):
    post("CreateCollection", SPECIFICATION)
    listed = valid(client.get(f"{URL}/ListCollections?owner=Collection+Service"))
    defaults = Collection.objects.exclude(set=None).values_list("name", flat=True)
    assert sorted(listed.xpath("//@name")) == sorted(defaults) != []


def test_what_the_verbs_refuse(post, librarian):
    post("CreateCollection", SPECIFICATION)
    refusals = [
        post("EditCollection/chosen-papers", SPECIFICATION.replace("pagano", "castelli")),
        post("CreateCollection", SPECIFICATION),
        post("CreateCollection", '<collection name="Empty"/>'),
        post("DeleteCollection/earth", who=librarian),
        post("DeleteCollection/chosen-papers", who=librarian),
        post("CreateCollection", SPECIFICATION, who=user("sample-patron")),
    ]
    assert [each.status_code for each in refusals] == [400, 400, 400, 400, 401, 401]
    assert held(Collection.objects.get(set=None)) == ["new", "rain"]


def test_a_session_serves_as_credentials(client, post):
    reply = valid(
        client.post(f"{URL}/AdminLogin", {"login": "sample-keeper", "password": PASSWORD})
    )
    url = f"{URL}/CreateCollection?session-id={reply[0].get('value')}"
    assert client.post(url, {"collection-specification": SPECIFICATION}).status_code == 200


def test_missing_default_collections_are_made(post):
    Collection.objects.filter(name="earth:soil").delete()
    assert post("CreateDefaultCollections").status_code == 200
    assert held(Collection.objects.get(name="earth:soil")) == ["old"]


@pytest.mark.parametrize(
    "path",
    [
        "ListCollectionsForm?user=x",
        "ShowCollectionMetadata/earth",
        "CreateCollectionForm",
        "EditCollectionForm/1",
        "DeleteCollectionForm/1",
        "AdminLoginForm",
    ],
)
def test_the_forms_lead_to_pages_that_a_collections_administrator_can_use(client, post, path):
    client.login(username="sample-keeper", password=PASSWORD)
    reply = client.get(f"{URL}/{path}", follow=True)
    assert (reply.status_code, len(reply.redirect_chain)) == (200, 1)
