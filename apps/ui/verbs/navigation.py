"""Verbs that open a page."""

from django.http import HttpResponseRedirect, QueryDict
from django.urls import reverse

from apps.collection.models import Collection
from apps.core.errors import Invalid
from apps.core.filling import filled_in
from apps.metadata.types import TYPES
from apps.olp import arguments
from apps.olp.arguments import PASSWORD, Argument, SignIn
from apps.olp.calls import Call
from apps.olp.pages import RETURNS, page_verb, sign_in_browser
from apps.olp.services import Callers, Reply
from apps.repository.handles import page_path
from apps.ui.verbs.searching import search_page
from apps.ui.verbs.service import (
    ALL,
    ANNOTATIONS,
    COLLECTION,
    DOCUMENT,
    MULTIMEDIA,
    RECORDED_TYPES,
    TYPE,
    UI,
    collection_in,
    line,
)
from apps.web.links import SearchLinks

FUNCTIONS = ("search", "browse", "edit", "submit", "administrate")
FUNCTION = Argument(
    "functionState",
    lambda given: arguments.one_of(*FUNCTIONS)(given.lower()),
    "`Search`, `Browse`, `Edit`, `Submit` or `Administrate`.",
)
AFRESH = Argument(
    "initialize",
    arguments.flag,
    "`yes` for the front page, whatever else is given.",
    ("inititalize",),
)
USERNAME = Argument("username", arguments.text, "The visitor's login.")
GROUP = Argument("groupname", line, "A group's name.")
WORDS = Argument("searchList", line, "Only frames whose captions, chapter or slide have all these.")
ANCHOR = Argument("anchorFrameID", arguments.ordinal, "This frame first, then those most like it.")
ORDER = Argument("typeOfSort", arguments.one_of("time", "subject"), "`time` or `subject`.")


def _to_fixed_page(name: str, what: str, page: str) -> None:
    page_verb(UI, name, f"Leads to {what}.")(lambda call: page)


_to_fixed_page("initialize", "the front page. Nothing needs to be set up", "/")
_to_fixed_page("generateTopicForm", "the reader's topics", "/account/topics/")
_to_fixed_page("generateUserProfileEditForm", "the reader's profile", "/account/")
_to_fixed_page("generateGroupCreationForm", "the form for a new group", "/groups/#id_name")
_to_fixed_page("generateGroupMaintenanceForm", "the reader's groups", "/groups/")
_to_fixed_page("generateRegistrationForm", "the form for a new account", "/accounts/signup/")


@UI.verb(
    "login",
    "Signs the browser in, and leads to the front page. From another site's page it only leads "
    "to the sign-in form.",
    callers=Callers.ANYONE,
    posted=[USERNAME, PASSWORD],
    sign_in=SignIn(USERNAME, PASSWORD),
    returns=RETURNS,
)
def login(call: Call) -> Reply:
    return HttpResponseRedirect(reverse("home" if sign_in_browser(call) else "account_login"))


@page_verb(
    UI,
    "generateFrameSet",
    "Leads to the page for a function, in a collection and for a type of document.",
    optional=[COLLECTION, FUNCTION, TYPE, AFRESH],
)
def generate_frame_set(call: Call) -> str:
    if call.get(AFRESH):
        return reverse("home")
    function, collection, kind = call.get(FUNCTION), collection_in(call), call.get(TYPE) or ALL
    if function == "administrate":
        return reverse("admin:index")
    if function == "edit":
        is_notes = kind == ANNOTATIONS
        return "/annotations/?show=mine" if is_notes else reverse("deposits:all") + "#documents"
    if function == "submit":
        return filled_in(reverse("deposits:new"), deposit_of(kind, collection))
    if function == "browse" and kind == ALL:
        return SearchLinks("/browse/title").replaced(
            "collection", collection.name if collection else ""
        )
    if function is None and kind == ALL:
        return collection.get_absolute_url() if collection else reverse("home")
    return search_page(collection, kind, [("sort", "title")] if function == "browse" else [])


def deposit_of(kind: str, collection: Collection | None = None) -> QueryDict:
    """The deposit form's values. Only a set's collection is joined by choice."""
    if kind == ANNOTATIONS:
        raise Invalid("An annotation is written on its document. See generateAnnotationForm.")
    values = QueryDict(mutable=True)
    if kind in (*TYPES, MULTIMEDIA):
        values["type"] = RECORDED_TYPES[0] if kind == MULTIMEDIA else kind
    if collection and collection.set_id:
        values["sets"] = str(collection.set_id)
    return values


@page_verb(UI, "generateSubmissionForm", "Leads to the deposit form, for that type.", [TYPE])
def generate_submission_form(call: Call) -> str:
    return filled_in(reverse("deposits:new"), deposit_of(call[TYPE]))


@page_verb(UI, "generateAnnotationForm", "Leads to the form for annotating it.", [DOCUMENT])
def generate_annotation_form(call: Call) -> str:
    return f"/annotations/on/{call[DOCUMENT]}"


@page_verb(UI, "displayGroupInfo", "Leads to a group's page.", [GROUP])
def display_group_info(call: Call) -> str:
    return group_page(call[GROUP])


def group_page(name: str) -> str:
    if not name or "/" in name:
        raise Invalid("Give the group's name.")
    return reverse("group", args=[name])


@page_verb(
    UI,
    "generateKeyFrameMosaic",
    "Leads to a video's key frames.",
    [DOCUMENT],
    [WORDS, ANCHOR, ORDER],
)
def generate_key_frame_mosaic(call: Call) -> str:
    wishes = {"frames": call.get(WORDS), "frame": call.get(ANCHOR), "frames_by": call.get(ORDER)}
    pairs = [(name, str(value)) for name, value in wishes.items() if value]
    return SearchLinks(page_path(call[DOCUMENT]), pairs).page(1) + "#frames"


@page_verb(
    UI, "generateTimeIntervalForm", "Leads to the form for a part of a recording.", [DOCUMENT]
)
def generate_time_interval_form(call: Call) -> str:
    return f"{page_path(call[DOCUMENT])}?from=0:00#player"
