"""Calls of the User Interface service."""

from django.contrib.sessions.models import Session

from apps.alerts.models import Topic
from apps.annotation.models import Annotation
from apps.registry.models import Group, User
from apps.thesaurus import models as thesaurus
from tests.conformance.calls import Valid
from tests.conformance.documents import waiting
from tests.conformance.people import some

LISTED = '<result><document handle="sample/b"/></result>'
TALK, TEXT = "?MMLink=/documents/sample/talk/talk.mp4", "?DocLink=/documents/sample/a/a.txt"
NEWCOMER = {
    "full_name": "Cy",
    "email": "cy@example.org",
    "username": "cy",
    "password1": "a long phrase",
}
PAPER = {"title": "Sent", "creators-family": "Sample", "issued": "2020", "authority": "{authority}"}


def sent(rest, has, effect, fields, is_anyones=True, by="ana"):
    return Valid(rest, has, effect, by, fields=fields, is_anyones=is_anyones)


USER_INTERFACE = {
    "initialize": Valid("", "Recently added"),
    "login": Valid(
        "", "Account", Session.objects.exists, fields={"username": "ana", "password": "{password}"}
    ),
    "generateFrameSet": Valid("?collectionState=chosen&functionState=Browse", "Herons and storks"),
    "generateTopicForm": Valid("", "Egrets", by="ana"),
    "generateUserProfileEditForm": Valid("", 'value="555"', by="ana"),
    "generateGroupCreationForm": Valid("", 'name="is_public"', by="ana"),
    "generateSearchForm": Valid("/chosen/report", 'name="collection" value="chosen"'),
    "generateAnnotationForm": Valid("/sample/a", "Annotate “Herons”", by="ana"),
    "generateSubmissionForm": Valid("/thesis", 'value="thesis" selected', by="ana"),
    "generateKeyFrameMosaic": Valid("/sample/talk?searchList=heron", 'value="heron"'),
    "generateTimeIntervalForm": Valid("/sample/talk", 'name="from" value="0:00"'),
    "generateTermEditForm": Valid(
        "",
        'value="Cigognes"',
        by="root",
        xml="<Concept><Definition><Name>Storks</Name></Definition></Concept>",
        needs_query=True,
    ),
    "generateGroupMaintenanceForm": Valid("", "birders", by="ana"),
    "generateRegistrationForm": Valid("", 'name="password1"'),
    "submitTopicForm": sent("", "Owls", some(Topic, label="Owls"), {"label": "Owls", "q": "owls"}),
    "submitUserProfile": sent("", "556", some(User, phone="556"), {"phone": "556"}),
    "submitGroupCreationForm": sent(
        "", "Rocks", some(Group, name="geo"), {"name": "geo", "description": "Rocks"}
    ),
    "submitGroupChanges": sent(
        "", "Hush", some(Group, comment="Hush"), {"name": "birders", "comment": "Hush"}, False
    ),
    "submitSearchForm": Valid("/All/All?title=storks", "/documents/sample/b/"),
    "submitThesaurusSearch": Valid("/{mts}/stor", "Storks"),
    "sendWithdrawRequest": sent(
        "/sample/a", "Herons", waiting(document__key="sample/a"), {}, False
    ),
    "submitAnnotationForm": sent(
        "/sample/b", "Why?", some(Annotation, text="Why?"), {"text": "Why?"}
    ),
    "submitSubmissionForm": sent("/birds/book", "Sent", waiting(title="Sent"), PAPER, False),
    "submitRegistrationForm": sent(
        "", "cy@example.org", some(User, username="cy"), NEWCOMER, False, "root"
    ),
    "displayThesaurus": Valid("/naturefr", "Lieux"),
    "displayTermTranslation": Valid("/{mts}/Storks/naturefr", "Échassiers"),
    "displayTermInfo": Valid("/{mts}/Waders", "With long legs.", needs_query=True),
    "displayDocumentStructure": Valid("/sample/a?expanded=body", "a.txt", needs_query=True),
    "displayGroupInfo": Valid("/birders", "Add a member", by="ana"),
    "displayBrowseResults": Valid("", "Herons and storks", xml=LISTED, needs_query=True),
    "displaySearchResults": Valid(
        "", "Herons and storks", fields={"XMLStream": LISTED}, needs_query=True
    ),
    "displayAnnotation": Valid(
        "", "A remark", xml="<a><handle>{note}</handle></a>", needs_query=True
    ),
    "displayMetadata": Valid("", "Permanent link", xml=LISTED, needs_query=True),
    "displayMMDocument": Valid(f"{TALK}&Start=000001&End=000002", "#t=1,2", needs_query=True),
    "downloadMMDocument": Valid(TALK, "ftyp", needs_query=True),
    "displayTextDocument": Valid(TEXT, "Reeds", needs_query=True),
    "downloadTextDocument": Valid(TEXT, "Reeds", needs_query=True),
    "performThesaurusChange": Valid(
        "/naturefr?sessionid={mts}", "Lieux", some(thesaurus.Session, language="fr")
    ),
}
