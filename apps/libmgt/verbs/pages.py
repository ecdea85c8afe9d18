"""The verbs that the specification gives pages of their own. Each leads to ours for that job."""

from dataclasses import replace

from django.urls import reverse

from apps.libmgt.models import Request
from apps.libmgt.pages.locating import located
from apps.libmgt.verbs.service import LIBMGT
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.pages import STEP, offer_admin_login_form, page_verb
from apps.repository.verbs.service import HANDLE, VERSION

PLACE = Argument(
    "type",
    arguments.one_of("incoming", "repository"),
    "`incoming` (the default) for a request, or `repository`.",
)
MODALITY = Argument("modality", arguments.one_of("view", "edit"), "`view` (the default) or `edit`.")
USER = Argument("user", arguments.text, "The login of the request's author.", may_be_omitted=True)
REQUEST = replace(HANDLE, may_be_omitted=True)

offer_admin_login_form(LIBMGT)


@page_verb(LIBMGT, "IncomingSubmitForm", "Leads to the waiting deposits, versions and corrections.")
def incoming_submit_form(call: Call) -> str:
    kinds = ",".join(kind for kind in Request.Kind if kind != Request.Kind.WITHDRAWAL)
    return f"{reverse('admin:libmgt_request_changelist')}?kind__in={kinds}"


@page_verb(LIBMGT, "IncomingWithdrawForm", "Leads to the waiting requests for withdrawal.")
def incoming_withdraw_form(call: Call) -> str:
    return f"{reverse('admin:libmgt_request_changelist')}?kind__exact={Request.Kind.WITHDRAWAL}"


@page_verb(
    LIBMGT,
    "RejectForm",
    "Leads to the page on which a request is decided or, without arguments, to the inbox.",
    [REQUEST, replace(VERSION, may_be_omitted=True), USER],
)
def reject_form(call: Call) -> str:
    if not (handle := call.get(REQUEST)):
        return reverse("admin:libmgt_request_changelist")
    return located(handle, "decision", "incoming", user=call.get(USER) or "")


@page_verb(
    LIBMGT, "ShowBibRecord", "Leads to a record, or to its form.", [HANDLE], [PLACE, MODALITY]
)
def show_bib_record(call: Call) -> str:
    return located(
        call[HANDLE], "record" if call.get(MODALITY) == "edit" else "view", call.get(PLACE)
    )


@page_verb(
    LIBMGT,
    "ShowStructureRecord",
    "Leads to a structure, or to its editor.",
    [HANDLE],
    [PLACE, MODALITY],
)
def show_structure_record(call: Call) -> str:
    return located(
        call[HANDLE], "structure" if call.get(MODALITY) == "edit" else "view", call.get(PLACE)
    )


@page_verb(LIBMGT, "UserSubmitForm", "Leads to the deposit form.")
def user_submit_form(call: Call) -> str:
    return reverse("deposits:new")


@page_verb(LIBMGT, "UserEditForm", "Leads to an author's documents, to change one.", [STEP])
def user_edit_form(call: Call) -> str:
    return reverse("deposits:all") + "#documents"


@page_verb(LIBMGT, "UserWithdrawForm", "Leads to an author's documents, to withdraw one.", [STEP])
def user_withdraw_form(call: Call) -> str:
    return reverse("deposits:all") + "#documents"
