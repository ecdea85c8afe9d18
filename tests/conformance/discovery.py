"""Calls of the services by which things are found: Collection, Browse, Index, QM, MTS and Meta."""

from django.test import Client

from apps.collection.models import Collection
from apps.index import follower
from apps.meta.models import State
from apps.thesaurus import models as thesaurus
from apps.thesaurus.models import Thesaurus
from apps.thesaurus.queries import draft_of, releases
from tests.conformance.calls import Valid
from tests.conformance.documents import ADMIN_LOGIN, DESK, more
from tests.conformance.people import no, some
from tests.conformance.world import SEARCH
from tests.support import shelves
from tests.support.federations import federate, make


def specification(name, description=""):
    return f"""<collection name="{name}" description="{description}"><membership><pair>
      <authorities><authority name="sample"/></authorities><filtering-condition/>
    </pair></membership></collection>"""


def hold_a_slave_back():
    federate()
    make("held", "collection-south")
    shelves.collection("Later", "herons")


def slave_has_it():
    return "Later" in Client().get("/i/collection-south/OLP/Collection/1.0/ListCollections").text


COLLECTION = {
    "AdminLogin": ADMIN_LOGIN,
    "CreateDefaultCollection": Valid(
        "",
        "200",
        some(Collection, name="birds"),
        "root",
        prepare=lambda: Collection.objects.filter(name="birds").delete(),
    ),
    "CreateCollection": Valid(
        "", "200", some(Collection, title="Made"), "root", specification("Made")
    ),
    "EditCollection": Valid(
        "/{chosen}",
        "200",
        some(Collection, description="Few"),
        "root",
        '<collection name="Chosen" description="Few"/>',
    ),
    "DeleteCollection": Valid("/{chosen}", "200", no(Collection, title="Chosen"), "root"),
    "ListCollections": Valid("", "collection[@name='Chosen']"),
    "GetCollectionMetadata": Valid("/{chosen}", "//@value='storks'"),
    "Synchronise": Valid(
        "/collection-north/80",
        "200",
        slave_has_it,
        "root",
        prepare=hold_a_slave_back,
        at="collection-south",
    ),
    "SynchroniseCollection": Valid("", "//@name='Chosen'", by="root"),
    "AdminLoginForm": DESK,
    "ListCollectionsForm": Valid("", "Chosen"),
    "ShowCollectionMetadata": Valid("/{chosen}", "Herons and storks"),
    "CreateCollectionForm": Valid("", "Add collection", by="root"),
    "EditCollectionForm": Valid("/1", "Chosen", by="root"),
    "DeleteCollectionForm": Valid("/1", "Chosen", by="root"),
}

FORMATS = Valid("", "meta-format/format[@name='short']/field='dc:title'")
UPDATE = Valid("/olms", "200", lambda: not follower.pending(), "root")
BROWSE = {
    "ListBrowsableFields": Valid("", "meta-format/field[@name='creator']"),
    "ListResultFormats": FORMATS,
    "Browse": Valid("/title?range=H-H", "count(document)=2 and document/@handle='sample/a'"),
    "BrowseUpdate": UPDATE,
}

FIELDED = """<search-condition><filtering value="en" name="dc:language"><filtering-condition {}>
  <leaf attribute="dc:title" value="storks" rel-op=""/></filtering-condition></filtering>
</search-condition>"""
FEEDBACK = """<feedback-condition><result-set name="{results}"/>
  <rel_documents><document handle="sample/talk"/></rel_documents></feedback-condition>"""
SEARCHES = {
    "ListResultFormats": FORMATS,
    "SearchFielded": Valid("", "*[@count=1]/document/@handle='sample/b'", xml=FIELDED.format("")),
    "SearchSimple": Valid("", "*[@count=3]/document[1]/@handle='sample/a'", xml=SEARCH),
    "SearchFeedback": Valid("", "*/document[position()<3]/@handle='sample/talk'", xml=FEEDBACK),
}
INDEX = SEARCHES | {
    "ListIndexedFields": Valid("", "meta-format/field[@name='dc:title']/rel-op"),
    "GetMetadataDocuments": Valid(
        "", "document/*/*='Herons'", xml='<documents><document handle="sample/a"/></documents>'
    ),
    "IndexUpdate": UPDATE,
}
QM = SEARCHES | {
    "ListSearchMethods": Valid("", "//@name='SearchAcross'"),
    "SearchAcross": Valid("", "*/document/@handle='sample/b'", xml=FIELDED.format('target="fr"')),
    "GetMetadataDocuments": Valid(
        "/{results}?start=1&results=1", "count(document)=1 and document/@handle='sample/b'"
    ),
}


def names():
    scheme = draft_of(Thesaurus.objects.get()).scheme
    return {e.labels["en"]: e for e in (*scheme.concepts.values(), *scheme.facets.values())}


def drafted(name):
    return lambda: name in names()


def gone(name):
    return lambda: name not in names()


NOTE = "<Concept><Definition><Scope_Note>Tall.</Scope_Note></Definition></Concept>"
MTS = {
    "BeginSession": Valid("/ana/natureen", "sessionid", more(thesaurus.Session, 1), "ana"),
    "EndSession": Valid("/{mts}", "@status='OK'", no(thesaurus.Session)),
    "CreateTerm": Valid("/{mts}/Herons/Waders", "new_term='Herons'", drafted("Herons")),
    "UpdateTerm": Valid("/{mts}/Storks", "updated_term", lambda: names()["Storks"].notes, xml=NOTE),
    "RenameTerm": Valid("/{mts}/Storks/Ciconias", "new_name='Ciconias'", drafted("Ciconias")),
    "DeleteTerm": Valid("/{mts}/Storks", "deleted_term='Storks'", gone("Storks")),
    "ListTerms": Valid("/{mts}/alphabetic/ALLTERMS", "contains(., 'Marshes')"),
    "ListTerm": Valid("/{mts}/Wading birds", "//Scope_Note='With long legs.'"),
    "ListTranslations": Valid(
        "/{mts}/naturefr", "contains(., 'Cigognes')", xml="<terms><term>Storks</term></terms>"
    ),
    "ListThesauri": Valid("/{mts}", "thesaurus='naturefr'"),
    "SetThesaurus": Valid(
        "/{mts}/naturefr", "newthesaurus='naturefr'", some(thesaurus.Session, language="fr")
    ),
    "SearchTerm": Valid("/{mts}/stor*", "contains(., 'Storks')"),
    "MoveHierarchy": Valid(
        "/{mts}/Storks/Birds/Places/Marshes",
        "moved_term",
        lambda: names()["Storks"].broader == (names()["Marshes"].uri,),
    ),
    "CreateNewHierarchy": Valid("/{mts}/Fish/Life", "newhierarchy='Fish'", drafted("Fish")),
    "CreateHierarchy": Valid(
        "/{mts}/Birds", "new_term='Owls'", drafted("Owls"), xml="<terms><term>Owls</term></terms>"
    ),
    "DeleteHierarchy": Valid("/{mts}/Places", "deleted_hierarchy='Places'", gone("Marshes")),
    "CreateFacet": Valid("/{mts}/Time", "facet='Time'", drafted("Time")),
    "ReleaseThesaurus": Valid(
        "/{mts}/natureen",
        "thesaurus/@release=2",
        lambda: "unreleased" in releases()[0].scheme.by_key,
    ),
}

SERVER = Valid("", "*[@host='testserver'][@port=80]")
META = {
    "ListServices": Valid(
        "", "contains(., 'Repository') or //@*='Repository' or //@*='repository'"
    ),
    "ListRepositories": Valid("?auths", "*//authority/@name='sample'"),
    "ListMultimediaStorages": SERVER,
    "ListLibMgts": SERVER,
    "ListIndices": SERVER,
    "ListQueryMediators": Valid("?verbs", "contains(., 'SearchAcross') or //@*='SearchAcross'"),
    "ListBrowsers": SERVER,
    "ListAnnotations": SERVER,
    "ListCollections": SERVER,
    "ListRegionalMetaServers": SERVER,
    "ListRegions": Valid("", "*/@instance='meta-south'", prepare=federate),
    "ListAuthorities": Valid("", "//@*='sample'"),
    "MDFDetails": Valid("", "//@*='olms'"),
    "RegionDescription": Valid(
        "?region=east", "//qm/indexer/@instance='index-mirror'", prepare=federate
    ),
    "ServerBugReport": Valid(
        "/indexer/index-north/80",
        "200",
        some(State, events__isnull=False),
        "ana",
        is_anyones=True,
        prepare=federate,
    ),
    "ServiceConfigDescription": Valid("/indexer", "//field/@name='dc:title'"),
}
