"""The verbs that lead to pages."""

from django.urls import reverse

from apps.collection.queries import find_collection
from apps.collection.verbs.service import COLLECTION, ID, named
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.pages import STEP, offer_admin_login_form, page_verb

USER = Argument("user", arguments.text, "Only those that this login owns.")

offer_admin_login_form(COLLECTION)


@page_verb(COLLECTION, "ListCollectionsForm", "Leads to the collections.", optional=[USER])
def list_collections_form(call: Call) -> str:
    return reverse("collections", query={"owner": call[USER]} if call.get(USER) else None)


@page_verb(COLLECTION, "ShowCollectionMetadata", "Leads to a collection's page.", [ID])
def show_collection_metadata(call: Call) -> str:
    return named(call[ID], find_collection).get_absolute_url()


@page_verb(COLLECTION, "CreateCollectionForm", "Leads to the form for a new collection.")
def create_collection_form(call: Call) -> str:
    return reverse("admin:collection_collection_add")


def _to_the_list(call: Call) -> str:
    return reverse("admin:collection_collection_changelist")


page_verb(COLLECTION, "EditCollectionForm", "Leads to the list, to edit one.", [STEP])(_to_the_list)
page_verb(COLLECTION, "DeleteCollectionForm", "Leads to the list, to delete one.", [STEP])(
    _to_the_list
)
