from urllib.parse import quote

import pytest

from apps.annotation import actions as annotations
from apps.annotation.notes import Note
from apps.registry.actors import SYSTEM, actor_for
from apps.repository.access import CLOSED, OPEN
from apps.thesaurus import sessions
from tests.support import shelves, thesauri
from tests.support.pages import page_of, text_of
from tests.support.shelves import PASSWORD, body, publish, record

UI = "/OLP/UserInterface/1.0"
pytestmark = pytest.mark.django_db


def titles(response):
    return sorted(
        each.text_content() for each in page_of(response).xpath("//ol[@class='entries']//h3")
    )


@pytest.fixture
def shelf():
    publish(record("Herons on film", type="motion_picture"), sets=["birds"])
    publish(record("Herons in print", type="book"), sets=["birds"])
    publish(record("Herons of no kind", type=""))
    publish(record("Storks in print", type="book"))
    shelves.work()


@pytest.mark.parametrize(
    ("call", "found"),
    [
        (
            "submitSearchForm/All/All?q=herons",
            ["Herons in print", "Herons of no kind", "Herons on film"],
        ),
        ("submitSearchForm/All/Text?q=herons", ["Herons in print", "Herons of no kind"]),
        ("submitSearchForm/All/Text?q=film OR storks", ["Storks in print"]),
        ("submitSearchForm/All/Text?q=film OR(storks)", ["Storks in print"]),
        ("submitSearchForm/All/Multimedia?q=herons OR", ["Herons on film"]),
        ("submitSearchForm/All/Multimedia?q=herons NOT", ["Herons on film"]),
        ("submitSearchForm/All/Multimedia?q=herons", ["Herons on film"]),
        ("submitSearchForm/birds/book?title=herons", ["Herons in print"]),
        ("submitSearchForm/All/All?title=print&none=storks&author=sample", ["Herons in print"]),
        ("GenerateSearchForm/birds/Text", ["Herons in print"]),
        ("generateFrameSet?collectionState=birds", ["Herons in print", "Herons on film"]),
        (
            "generateFrameSet?functionState=Browse&collectionState=birds",
            ["Herons in print", "Herons on film"],
        ),
        (
            "generateFrameSet?functionState=Browse&typeState=book",
            ["Herons in print", "Storks in print"],
        ),
    ],
)
def test_collection_type_and_fields_all_narrow_the_list(client, shelf, call, found):
    assert titles(client.get(f"{UI}/{call}", follow=True)) == found


@pytest.mark.parametrize(
    ("call", "status", "cause"),
    [
        ("submitSearchForm/All/All?colour=red", 400, "no field 'colour'"),
        ("submitSearchForm/All/All?first=spring", 400, "first: Write a date"),
        ("submitSearchForm/nowhere/All", 404, "collection"),
        ("generateSubmissionForm/Smell", 400, "Multimedia"),
        ("generateFrameSet?functionState=Dance", 400, "functionState"),
        ("displaySearchResults?XMLStream=<a>", 400, "well-formed"),
        (
            "displayTextDocument?DocLink=https://elsewhere.example/documents/a/b/c",
            400,
            "testserver",
        ),
        ("displayTextDocument?DocLink=//elsewhere.example/documents/a/b/c", 400, "testserver"),
        ("downloadTextDocument?DocLink=/documents/../../admin", 400, "testserver"),
        ("downloadMMDocument?MMLink=/documents/a/b/c&Start=000009&End=000002", 400, "ends after"),
        ("downloadMMDocument?MMLink=/documents/a/b/c&Start=9", 400, "hhmmss"),
        ("displayThesaurus?target=Birds", 400, "needs a thesaurusname"),
        ("submitThesaurusSearch/wrong/birds", 401, "Session"),
    ],
)
def test_a_wrong_argument_is_named(client, call, status, cause):
    shelves.work()
    response = client.get(f"{UI}/{call}")
    assert response.status_code == status
    assert cause in response.text


def test_initialize_overrides_the_other_states(client):
    assert client.get(f"{UI}/generateFrameSet?initialize=yes&functionState=Submit").url == "/"
    assert client.get("/OLP/UI/1.0/generateFrameSet?functionState=Administrate").url == "/admin/"


def test_login_signs_the_browser_in_unless_another_site_sent_it(client, reader):
    given = {"username": reader.username, "password": PASSWORD}
    assert client.post(f"{UI}/login", given | {"password": "wrong"}).status_code == 401
    foreign = client.post(f"{UI}/login", given, headers={"Sec-Fetch-Site": "cross-site"})
    assert foreign.url == "/accounts/login/"
    assert client.get("/account/").status_code == 302
    client.post(f"{UI}/login", given)
    assert client.get("/account/").status_code == 200


def test_a_search_reply_is_shown_as_the_catalogue_has_it(client, shelf):
    asked = '<search-condition><filtering-condition value="print"/></search-condition>'
    reply = client.post("/OLP/QM/1.0/SearchSimple", asked, "text/xml").text
    closed = publish("A closed report", access=CLOSED).handle
    reply = reply.replace("</result-set>", f'<document handle="{closed}"/></result-set>')
    for sent in ({"data": {"XMLStream": reply}}, {"data": reply, "content_type": "text/xml"}):
        shown = client.post(f"{UI}/displaySearchResults", **sent)
        assert titles(shown) == ["Herons in print", "Storks in print"]


def test_a_record_from_elsewhere_is_shown_as_text_and_as_not_ours(client):
    sent = "<metadata><title>&lt;script&gt;Herons</title></metadata>"
    shown = client.post(f"{UI}/displayMetadata", {"XMLStream": sent})
    assert "not from this library" in text_of(shown)
    assert "<script>Herons" in text_of(shown)
    assert not page_of(shown).xpath("//main//script")


@pytest.mark.parametrize("verb", ["displayBrowseResult", "displaySearchResult", "displayMetadata"])
@pytest.mark.parametrize("opening", ["<?XML>", '<?xml version="1.0" encoding="ISO-8859-1"?>'])
def test_a_streams_text_is_shown_whole_whatever_it_declares(client, verb, opening):
    sent = {"XMLStream": f"{opening}<title>Hérons <i>and</i> storks</title>"}
    for send in (client.get, client.post):
        assert "Hérons storks" in text_of(send(f"{UI}/{verb}", sent))


def test_a_pages_address_needs_no_last_slash(client):
    shown = client.get(f"{UI}/displayMMDocument?MMLink=/documents/sample/talk")
    assert shown.url == "/documents/sample/talk/#player"


def test_a_stream_leads_to_what_it_names(client, reader):
    document = publish("Herons", files={"a.txt": b"a"})
    note = annotations.annotate(actor_for(reader), document.current, Note("Fine.", audience=OPEN))
    structure = client.get(f"/OLP/Repository/1.0/Structure/{document.handle}").text
    page = document.get_absolute_url()
    for verb, stream, address in (
        ("displayDocumentStructure", structure, f"{page}#contents"),
        ("displayMetadata", f"<dc><identifier>http://testserver{page}</identifier></dc>", page),
        (
            "displayAnnotation",
            f"<annotation><handle>{note.handle}</handle></annotation>",
            f"/annotations/{note.name}/#{note.name}",
        ),
    ):
        assert client.post(f"{UI}/{verb}", {"XMLStream": stream}).url == address


def test_a_file_is_shown_or_saved_under_its_own_rules(client):
    link = publish(files={"é 1.txt": b"words"}).get_absolute_url() + "%C3%A9%201.txt"
    shown = client.get(f"{UI}/displayTextDocument", {"MMLink": link}, follow=True)
    saved = client.get(
        f"{UI}/downloadTextDocument", {"DocLink": f"http://testserver{link}"}, follow=True
    )
    assert body(shown) == body(saved) == b"words"
    assert shown["Content-Disposition"].startswith("inline;")
    assert saved["Content-Disposition"].startswith("attachment; filename=")
    closed = publish(files={"a.txt": b"secret"}, file_access=CLOSED).get_absolute_url() + "a.txt"
    assert b"secret" not in body(
        client.get(f"{UI}/downloadTextDocument", {"DocLink": closed}, follow=True)
    )


def test_the_session_says_which_thesaurus_and_language(client, reader):
    thesauri.thesaurus(), thesauri.thesaurus(thesauri.GERMAN, "natur")
    secret, _ = sessions.begin(SYSTEM, reader, "natureen")
    shelves.work()

    def heading(call):
        return page_of(client.get(f"{UI}/{call}", follow=True)).findtext(".//h1").strip()

    assert heading(f"displayTermInfo/{secret}/Waders") == "Wading birds"
    assert heading("displayTermInfo?term=Cigognes") == "Cigognes"
    assert heading(f"displayTermTranslation/{secret}/Storks/natureru") == "Аисты"
    assert heading(f"displayTermTranslation/{secret}/Marshes/naturde") == "Sumpf"
    assert heading(f"displayTermTranslation/{secret}/Storks/naturde") == "Storks"
    found = text_of(client.get(f"{UI}/submitThesaurusSearch/{secret}/stor", follow=True))
    assert "Storks" in found
    assert "Places" not in found
    assert "Storks" in text_of(
        client.get(f"{UI}/submitThesaurusSearch/{secret}/stor*", follow=True)
    )
    assert "can only end" in client.get(f"{UI}/submitThesaurusSearch/{secret}/*ork").text
    listed = "typeofdisplay=hierarchical&option=ALLNT&target=Waders"
    assert heading(f"displayThesaurus/natureen?{listed}") == "Wading birds"
    client.get(f"{UI}/performThesaurusChange/naturefr?sessionid={secret}")
    assert "Lieux" in text_of(client.get(f"{UI}/displayThesaurus?sessionid={secret}", follow=True))


def test_a_concept_fills_the_editors_form(client):
    thesauri.thesaurus()
    client.force_login(shelves.user("sample-admin", is_superuser=True))
    concept = """<Concept><Definition><Name>Herons</Name><Scope_Note>Grey.</Scope_Note></Definition>
      <Broader_Term><Concept_Name>Wading birds</Concept_Name></Broader_Term></Concept>"""
    shown = client.post(
        f"{UI}/generateTermEditForm?thesaurusname=natureen", concept, "text/xml", follow=True
    )
    fields = page_of(shown).xpath("//form[.//*[@name='name-en']]")[0].fields
    assert [fields[n].strip() for n in ("name-en", "note-en", "broader")] == [
        "Herons",
        "Grey.",
        "Wading birds",
    ]
    one_line = quote(" ".join(concept.split()))
    in_path = client.get(f"{UI}/generateTermEditWindow/{one_line}", follow=True)
    assert page_of(in_path).xpath("//*[@name='name-en']/@value") == ["Herons"]
