from django.urls import reverse

from apps.olp.calls import Call
from apps.olp.information import identity, pointer
from apps.olp.pages import STEP, offer_admin_login_form, page_verb
from apps.olp.replies import element
from apps.olp.services import Callers, Reply
from apps.registry.queries import the_library
from apps.registry.verbs.service import REGISTRY

offer_admin_login_form(REGISTRY)


@REGISTRY.verb("Identify", "Says what this registry is.", callers=Callers.ANYONE)
def identify(call: Call) -> Reply:
    library, describe = the_library(), REGISTRY.path("DescribeVerb")
    return [
        *identity(call, library.name, library.admin_email),
        pointer(call, "submissionProcedure", "Visitors register here.", reverse("account_signup")),
        pointer(call, "harvestInformation", "Lists the public groups.", f"{describe}/ListGroups"),
        element("useRestrictions", "Personal data is for its owner and administrators alone."),
        element(
            "contentInfo",
            pointer(call, "userProfile", "A user.", f"{describe}/AddUser", "userprofile.dtd"),
            pointer(call, "groupProfile", "A group.", f"{describe}/AddGroup", "groupprofile.dtd"),
        ),
    ]


@page_verb(
    REGISTRY, "EditUserRightsForm", "Leads to the list of users, to edit their rights.", [STEP]
)
def edit_user_rights_form(call: Call) -> str:
    return reverse("admin:registry_user_changelist")
