import datetime
import logging
from urllib.parse import quote

import pytest
from django.utils import timezone
from lxml import etree

from apps.registry.actors import actor_for
from apps.thesaurus.models import Session
from opendlib.logs import WithoutSecrets
from tests.support.olp import basic, valid
from tests.support.shelves import PASSWORD, user
from tests.support.thesauri import GERMAN, thesaurus

URL = "/OLP/MTS/1.0"


class Caller:
    def __init__(self, client, who, name="natureen"):
        self.client = client
        reply = client.get(f"{URL}/BeginSession/{who.username}/{name}", headers=basic(who.username))
        self.session = valid(reply).findtext("sessionid")

    def send(self, verb, *fixed, xml="", **query):
        url = "/".join([URL, verb, self.session, *(quote(each, safe="") for each in fixed)])
        return self.client.post(url, xml, "text/xml", query_params=query, RAW_URI=url)

    def __call__(self, *arguments, **options):
        reply = valid(self.send(*arguments, **options))
        assert reply.get("status") == "OK"
        return reply

    def texts(self, *arguments, path="*/text()", **options):
        return self(*arguments, **options).xpath(path)

    def refusal(self, *arguments, **options):
        reply = self.send(*arguments, **options)
        return reply.status_code, etree.fromstring(reply.content).get("status")

    def broader(self, name):
        return self.texts("ListTerm", name, path="//Broader_Term/*/text()")


@pytest.fixture
def editor(client, librarian):
    thesaurus(by=actor_for(librarian))
    thesaurus(GERMAN, "natur")
    return Caller(client, librarian)


@pytest.fixture
def reader(client, editor):
    return Caller(client, user("sample-patron"))


def test_a_session_needs_its_users_credentials_and_ends(client, reader, librarian):
    url = f"{URL}/BeginSession/sample-librarian/natureen"
    assert client.get(url).status_code == 401
    assert client.get(url, headers=basic("sample-patron")).status_code == 401
    assert valid(client.post(url, {"password": PASSWORD})).get("thesaurusname") == "natureen"
    by_address = f"{URL}/BeginSession/{librarian.email}/natureFrench"
    assert (
        valid(client.get(by_address, headers=basic(librarian.username))).get("thesaurusname")
        == "naturefr"
    )
    assert "naturefr" in valid(client.get(f"{URL}/Identify")).findtext(".//contentDescription")
    reader("EndSession")
    assert reader.refusal("ListThesauri") == (
        401,
        "Error: Session ID does not exist, or has expired.",
    )


def test_a_session_ends_with_time_or_a_new_password_and_stays_out_of_logs(
    editor, reader, librarian
):
    librarian.set_password("another-sample")
    librarian.save()
    assert (editor.refusal("ListThesauri")[0], reader.refusal("ListThesauri")[0]) == (401, 200)
    Session.objects.update(expires_at=timezone.now() - datetime.timedelta(seconds=1))
    assert reader.refusal("ListThesauri")[0] == 401
    record = logging.makeLogRecord({"msg": "Error: %s", "args": (f"/{reader.session}/a",)})
    WithoutSecrets().filter(record)
    assert record.getMessage() == "Error: /(secret)/a"


def test_each_language_is_a_thesaurus(reader):
    assert sorted(reader.texts("ListThesauri")) == ["naturde", "natureen", "naturefr", "natureru"]
    assert reader.texts("SetThesaurus", "naturefr") == ["natureen", "naturefr"]
    assert reader.texts("SearchTerm", "*ais") == ["Marais"]
    assert reader.refusal("SetThesaurus", "greek") == (
        400,
        "Error: 'greek' is not a valid thesaurus.",
    )


def test_terms_are_listed_in_each_way(reader):
    def listed(display, option, path="*/text()", **query):
        return reader.texts("ListTerms", display, option, path=path, **query)

    names = "term/Name/text()"
    assert listed("alphabetic", "ALLTERMS", names) == [
        "Birds",
        "Marshes",
        "Places",
        "Storks",
        "Wading birds",
    ]
    assert listed("hierarchical", "ALLTERMS", names) == [
        "Birds",
        "Wading birds",
        "Storks",
        "Places",
        "Marshes",
    ]
    assert listed("alphabetic", "TOPHIER") == ["Birds", "Places"]
    assert listed("alphabetic", "ALLTERMSBYHIER", target="Birds") == ["Storks", "Wading birds"]
    assert listed("alphabetic", "ALLBT", target="storks") == ["Birds", "Wading birds"]
    pairs = listed("hierarchical", "ALLNT", "term/*/text()", target="Birds")
    assert pairs == ["Birds", "Wading birds", "Wading birds", "Storks"]
    assert [reader.texts("SearchTerm", each) for each in ("bird*", "*birds", "ar")] == [
        ["Birds"],
        ["Birds", "Wading birds"],
        ["Marshes"],
    ]


def test_a_term_is_described_even_by_a_non_preferred_name(reader):
    assert reader.texts("ListTerm", "Waders", path="//text()[normalize-space()]") == [
        *("Wading birds", "With long legs.", "natureen", "natureenDescriptor", "Birds"),
        *("Birds", "Storks", "Marshes", "Waders", "naturefr", "Échassiers"),
    ]
    assert len(reader("ListTerm", "Storks", option="SHORT")[0]) == 1


def test_readers_see_only_releases_and_only_editors_change_the_draft(editor, reader):
    assert reader.refusal("CreateTerm", "Cranes", "Birds")[0] == 401
    editor("CreateTerm", "Cranes/rails", "Birds")
    editor("RenameTerm", "Storks", "Ciconia")
    editor("DeleteTerm", "Marshes")
    for status, names in (
        ("new", ["Cranes/rails"]),
        ("obsolete", ["Marshes"]),
        ("revised", ["Ciconia", "Wading birds"]),
    ):
        assert (
            editor.texts(
                "ListTerms", "alphabetic", "ALLTERMS", typeofterm=status, path="*/Name/text()"
            )
            == names
        )
    assert reader.texts("SearchTerm", "c*") == []
    assert editor.refusal("ReleaseThesaurus", "naturde")[0] == 401
    editor("ReleaseThesaurus", "naturefr")
    assert reader.texts("SearchTerm", "c*") == ["Ciconia", "Cranes/rails"]


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (("CreateTerm", "STORKS", "Places"), "already a term “Storks” in English"),
        (("CreateTerm", "Waders", "Places"), "“Waders” already stands for “Wading birds”"),
        (("CreateTerm", "Cranes", "None"), "natureen has no term “None”"),
        (("RenameTerm", "Storks", "Birds"), "already a term “Birds”"),
        (("DeleteTerm", "Waders"), "only stands for “Wading birds”"),
        (("MoveHierarchy", "Birds", "Birds", "Birds", "Storks"), "would be below itself"),
        (("MoveHierarchy", "Marshes", "Places", "Birds", "Storks"), "cannot be related"),
        (("MoveHierarchy", "Storks", "Places", "Places", "Marshes"), "not in the hierarchy"),
        (("DeleteHierarchy", "Storks"), "not the head of a hierarchy"),
        (("CreateFacet", "life"), "already a facet"),
        (("CreateNewHierarchy", "Fish", "None"), "no facet 'None'"),
        (("ListTerms", "alphabetic", "ALLNT"), "needs a target"),
        (("CreateTerm", "Cranes"), "'broaderterm' is missing"),
    ],
)
def test_cycles_and_clashes_are_refused_with_the_reason(editor, call, reason):
    status, said = editor.refusal(*call)
    assert (status, reason in said) == (400, True), said
    assert editor.texts("ListTerms", "alphabetic", "ALLTERMS", typeofterm="revised") == []


@pytest.mark.parametrize(
    ("option", "above_waders", "above_storks"),
    [
        ("MOVE_NODE_ONLY", ["Places"], ["Birds"]),
        ("MOVE_NODE_AND_SUBTREE", ["Places"], ["Wading birds"]),
        ("CONNECT_NODE_AND_SUBTREE", ["Birds", "Places"], ["Wading birds"]),
    ],
)
def test_a_term_is_moved_in_each_way(editor, option, above_waders, above_storks):
    editor("MoveHierarchy", "Wading birds", "Birds", "Places", "Places", option=option)
    assert (editor.broader("Wading birds"), editor.broader("Storks")) == (
        above_waders,
        above_storks,
    )


def test_a_hierarchy_is_built_and_deleted_without_what_another_has(editor):
    editor("CreateFacet", "Things")
    editor("CreateNewHierarchy", "Tools", "Things")
    assert (
        editor.refusal("CreateHierarchy", "Tools", xml="<a><term>Net</term><term>net</term></a>")[0]
        == 400
    )
    editor("CreateHierarchy", "Tools", xml="<a><term>Net</term><term>Hide</term></a>")
    editor("MoveHierarchy", "Hide", "Tools", "Places", "Places", Option="CONNECT_NODE_AND_SUBTREE")
    editor("DeleteHierarchy", "Tools")
    assert (editor.texts("SearchTerm", "Net"), editor.broader("Hide")) == ([], ["Places"])
    editor("DeleteTerm", "Wading birds")
    assert editor.broader("Storks") == ["Birds"]


def test_a_description_that_is_sent_back_changes_nothing(editor):
    for name in ("Marshes", "Wading birds"):
        editor("UpdateTerm", name, xml=etree.tostring(editor("ListTerm", name)))
    assert editor.texts("ListTerms", "alphabetic", "ALLTERMS", typeofterm="revised") == []


def test_equivalences_are_set_and_translated_by(editor):
    posted = """<Concept><Definition><Scope_Note>New.</Scope_Note></Definition><Inter_Thesauri>
      <Exact_Equivalence><Thesaurus>natureru</Thesaurus>
        <Concept_Name>Цапли</Concept_Name></Exact_Equivalence>
      <Narrower_Equivalence><Thesaurus>naturde</Thesaurus><Union><Concept_Name>Reiher</Concept_Name>
        <Intersection><Concept_Name>Vogel</Concept_Name><Concept_Name>Sumpf</Concept_Name></Intersection>
      </Union></Narrower_Equivalence></Inter_Thesauri></Concept>"""
    editor("UpdateTerm", "Wading birds", xml=posted)
    asked = "<ListTranslations><term>Wading birds</term><term>Marshes</term></ListTranslations>"
    waders, marshes = editor("ListTranslations", "naturde", xml=asked)
    assert waders.xpath(
        ".//@type | .//Union/Intersection/*/text() | .//Union/Concept_Name/text()"
    ) == ["narrower", "Vogel", "Sumpf", "Reiher"]
    assert marshes.xpath(".//@type | .//Concept_Name/text()") == ["inexact", "Sumpf"]
    waders, _ = editor("ListTranslations", "natureru", xml=asked, option="BOTH")
    assert waders.xpath(".//Concept_Name/text()") == ["Цапли", "Птицы", "Аисты"]
    assert editor.texts(
        "ListTerm", "Waders", path="//Scope_Note/text() | //Related_Term/*/text()"
    ) == ["New.", "Marshes"]


@pytest.mark.parametrize(
    ("xml", "reason"),
    [
        (
            "<Intra_Thesaurus><Broader_Term>Birds</Broader_Term></Intra_Thesaurus>",
            "not the text 'Birds'",
        ),
        ("<Definition><ScopeNote>A</ScopeNote></Definition>", "has no <ScopeNote>"),
        (
            "<Intra_Thesaurus><Used_For_Term><German>A</German></Used_For_Term></Intra_Thesaurus>",
            "not the text 'A'",
        ),
    ],
)
def test_a_description_that_is_not_understood_changes_nothing(editor, xml, reason):
    assert reason in editor.refusal("UpdateTerm", "Storks", xml=f"<Concept>{xml}</Concept>")[1]
    assert editor.broader("Storks") == ["Wading birds"]


def test_an_accent_makes_another_name(editor):
    editor("CreateTerm", "Résumé", "Birds")
    editor("CreateTerm", "Resume", "Places")
    assert (editor.broader("résumé"), editor.broader("resume")) == (["Birds"], ["Places"])


def test_namesakes_are_told_apart(client, librarian):
    thesaurus(""":a a skos:Concept; skos:prefLabel "Birds"@en .
      :b a skos:Concept; skos:prefLabel "Tools"@en .
      :c a skos:Concept; skos:prefLabel "Cranes"@en; skos:broader :a .
      :d a skos:Concept; skos:prefLabel "Cranes"@en; skos:broader :b .""")
    caller = Caller(client, librarian)
    assert "any of: Cranes (Birds); Cranes (Tools)" in caller.refusal("ListTerm", "Cranes")[1]
    assert caller.broader("Cranes (Tools)") == ["Tools"]
