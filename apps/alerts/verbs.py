"""PIDS. A topic's keywords and categories are a search like any other."""

import re
from urllib.parse import unquote

from lxml import etree

from apps.alerts import actions, letters, matching
from apps.alerts.models import Topic
from apps.alerts.queries import find_topic, question_of, topics_of
from apps.core.errors import Invalid, NotAllowed
from apps.index import follower
from apps.index.analysis import is_stop_word, terms
from apps.mediator.questions import MAX_VALUES, Question
from apps.metadata.text import clean_line
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.information import identity, offer_service, pointer
from apps.olp.replies import done, element
from apps.olp.services import Callers, Files, Reply
from apps.registry.actors import actor_for
from apps.registry.queries import find_authority, own_user, the_library
from apps.repository.handles import is_handle
from apps.repository.queries.documents import find_document

PIDS = offer_service("PIDS", "Tells readers of new documents that match their topics.")
PIDS.has_free_text = True
MOST_PUSHED = 1000


def _listed(given: str) -> list[str]:
    found = list(dict.fromkeys(filter(None, map(clean_line, given.split(",")))))
    if len(found) > MAX_VALUES:
        raise ValueError(f"at most {MAX_VALUES}, separated by commas")
    return found


USER = Argument("user-id", arguments.text, "The caller's login; for an administrator, anyone's.")
TOPIC = Argument("topic-id", arguments.text, "As in ListTopics.")
SAVED = Argument("topic-id", arguments.anything, "Empty, or `-`, for a new one with an id of ours.")
LABEL = Argument("topic-label", arguments.text, "Its name.")
FLAG = Argument("notification-flag", arguments.one_of("0", "1"), "`1` for mail.")
KEYWORDS = Argument(
    "keywords", _listed, "Separated by commas. A document needs all the words of one."
)
CATEGORIES = Argument(
    "categories", _listed, "Subjects or a thesaurus's terms, separated by commas. It needs one."
)
RECORDS = Argument(
    "metadata-record-list",
    arguments.names,
    "Handles, separated by commas. Or leave it out, and post the records.",
    may_be_omitted=True,
    takes_the_rest=True,
)
POSTED = Files(
    "file",
    "Instead: XML whose `handle` attributes or `identifier` elements name the documents.",
    aliases=(RECORDS.name,),
    are_needed=False,
)
_HANDLE = re.compile(r"(?:oai:[^:]+:|https?://[^/]+/documents/)?([^/\s]+)//?([^/\s]+)/?")


@PIDS.verb("Identify", "Says what this service is.", callers=Callers.ANYONE)
def identify(call: Call) -> Reply:
    library = the_library()
    return [
        *identity(call, library.name, library.admin_email),
        pointer(call, "submissionProcedure", "Readers keep topics here.", "/account/topics/"),
        pointer(call, "harvestInformation", "Harvest the Repository instead.", ""),
        element("useRestrictions", "A topic is for its reader and the administrators alone."),
        element("contentInfo", element("contentDescription", "Readers' topics.")),
    ]


@PIDS.verb(
    "CreateTopic",
    "Adds a topic, or replaces the one with that id. The reply has its id.",
    callers=Callers.ACCOUNTS,
    fixed=[USER, SAVED, LABEL, FLAG],
    optional=[KEYWORDS, CATEGORIES],
    changes=True,
    returns="text/plain",
)
def create_topic(call: Call) -> Reply:
    actor, code = actor_for(call.user), call[SAVED].strip(" -")
    user = own_user(actor, call[USER])
    topic = user.topics.filter(code=code).first() or Topic(user=user, mail=Topic.Mail.NEVER)
    topic.code, topic.label = code or topic.code, call[LABEL]
    if call[FLAG] == "0" or topic.mail == Topic.Mail.NEVER:
        topic.mail = Topic.Mail.NEVER if call[FLAG] == "0" else Topic.Mail.AT_ONCE
    keywords, categories = call.get(KEYWORDS) or [], call.get(CATEGORIES) or []
    question = None
    if not topic.pk and not (keywords or categories):
        raise Invalid("A new topic needs keywords or categories.")
    if (keywords or categories) and (keywords, categories) != _described(topic):
        topic.keywords, text = ", ".join(keywords), " OR ".join(map(_all_words, keywords))
        question = Question.asked_by(
            lambda name: {"q": [text], "category": categories}.get(name, [])
        )
    actions.save_topic(actor, topic, question)
    return done(topic.code)


def _all_words(keyword: str) -> str:
    """With operators, so that the search is never widened to some of them."""
    words = [each for each in re.sub(r'["“”„«»()]', " ", keyword).split() if terms(each)]
    if not words:
        raise Invalid(f"The keyword '{keyword}' has no word to look for.")
    telling = [each for each in words if not is_stop_word(each)] or words
    return " AND ".join(
        each if each.isalnum() or each.endswith("*") else f'"{each}"' for each in telling
    )


def _described(topic: Topic) -> tuple[list[str], list[str]]:
    """Its keywords and categories. One that was saved on the site has its search's words."""
    if not topic.pk:
        return [], []
    question = question_of(topic)
    keywords = [
        each.strip() for each in (topic.keywords or question.text).split(",") if each.strip()
    ]
    return keywords, question.values("category")


def _topic(call: Call, topic: Topic) -> etree._Element:
    keywords, categories = _described(topic)
    facts = {
        "topic-id": topic.code,
        "topic-label": topic.label,
        "keywords": ", ".join(keywords) or None,
        "categories": ", ".join(categories) or None,
        "notification-flag": "0" if topic.mail == Topic.Mail.NEVER else "1",
        "url": call.site + topic.search_path,
    }
    return element("topic", attributes=facts)


@PIDS.verb("ListTopics", "Lists a reader's topics.", callers=Callers.ACCOUNTS, fixed=[USER])
def list_topics(call: Call) -> Reply:
    return [_topic(call, each) for each in topics_of(own_user(actor_for(call.user), call[USER]).pk)]


@PIDS.verb(
    "EditTopic",
    "Describes a topic, which CreateTopic changes.",
    callers=Callers.ACCOUNTS,
    fixed=[TOPIC],
)
def edit_topic(call: Call) -> Reply:
    return [_topic(call, find_topic(actor_for(call.user), call[TOPIC]))]


@PIDS.verb(
    "DeleteTopic",
    "Deletes a topic.",
    callers=Callers.ACCOUNTS,
    fixed=[TOPIC],
    changes=True,
    returns="text/plain",
)
def delete_topic(call: Call) -> Reply:
    actor = actor_for(call.user)
    actions.delete_topic(actor, find_topic(actor, call[TOPIC]))
    return done()


@PIDS.verb(
    "MatchMetadata",
    "Matches documents of this library against all topics now, for their authorities' librarian.",
    callers=Callers.ACCOUNTS,
    fixed=[RECORDS],
    files=POSTED,
    changes=True,
    returns="text/plain",
)
def match_metadata(call: Call) -> Reply:
    if not (actor := actor_for(call.user)).is_librarian:
        raise NotAllowed("Only a librarian may call MatchMetadata.")
    handles = set(call.get(RECORDS) or (_handles_in(call.posted_xml()) if call.parts else ()))
    if not 0 < len(handles) <= MOST_PUSHED:
        raise Invalid(f"Name from 1 to {MOST_PUSHED} documents of this library by their handles.")
    documents = [find_document(actor, each) for each in sorted(handles)]
    for each in documents:
        actor.must_manage(each.authority_id)
    follower.catch_up_one(follower.OWN, wait=True)
    matching.offer([each.pk for each in documents])
    letters.write_due()
    return done()


def _handles_in(records: etree._Element) -> list[str]:
    texts = records.xpath("//@handle | //*[local-name()='identifier']/text()")
    found = (_HANDLE.fullmatch(unquote(str(each)).strip()) for each in texts)
    handles = (f"{each[1]}/{each[2]}" for each in found if each and find_authority(each[1]))
    return [each for each in handles if is_handle(each)]
