"""Verbs about the repository as a whole, and those that change it."""

from collections import defaultdict

from lxml import etree

from apps.core.errors import Invalid
from apps.dienst.formats import meta_formats
from apps.dienst.verbs.services import REPOSITORY
from apps.meta.routing import authorities_served
from apps.meta.services import Kind
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.replies import element, streamed_response
from apps.olp.services import Callers, Reply
from apps.registry.actors import actor_for
from apps.repository import actions
from apps.repository.drafts import Withdrawal
from apps.repository.models import Set
from apps.repository.packages import PACKAGE
from apps.repository.queries.documents import find_document
from apps.repository.verbs import contents, submission
from apps.repository.verbs.dissemination import GZIP, list_binders
from apps.repository.verbs.information import accepted_types
from apps.repository.verbs.service import HANDLE

ID = Argument("id", arguments.text, "The handle, or its second half; by default a number.")

REPOSITORY.verb("List-Binders", "Lists the binders for Disseminate.", callers=Callers.ANYONE)(
    list_binders
)
REPOSITORY.verb(
    "New-Version",
    "Publishes a new version, for a librarian of the document's authority.",
    callers=Callers.ACCOUNTS,
    fixed=[HANDLE],
    optional=[submission.COMMENT],
    files=PACKAGE,
    changes=True,
)(submission.new_version)


@REPOSITORY.verb("List-Encodings", "Lists the encodings for Disseminate.", callers=Callers.ANYONE)
def list_encodings(call: Call) -> Reply:
    return [element("Encoding", GZIP)]


@REPOSITORY.verb("List-Authorities", "Lists the authorities held here.", callers=Callers.ANYONE)
def list_authorities(call: Call) -> Reply:
    return [
        element("authority", element("name", each.name), element("display", each.title))
        for each in authorities_served(Kind.REPOSITORY)
    ]


@REPOSITORY.verb("List-Meta-Formats", "Lists the formats of records.", callers=Callers.ANYONE)
def list_meta_formats(call: Call) -> Reply:
    return [
        element("meta-format", attributes={"name": name, "namespace": each.namespace})
        for name, each in meta_formats().items()
    ]


@REPOSITORY.verb(
    "List-Partitions", "Lists the hierarchy of sets.", callers=Callers.ANYONE, versions=["2.0"]
)
def list_partitions(call: Call) -> Reply:
    children = defaultdict(list)
    for each in Set.objects.all():
        children[each.parent_id].append(each)

    def partition(held: Set) -> etree._Element:
        display, below = element("display", held.title), map(partition, children[held.pk])
        return element("partition", display, *below, attributes={"name": held.name})

    return list(map(partition, children[None]))


@REPOSITORY.verb(
    "List-Contents",
    "Lists all the documents that the caller may read.",
    callers=Callers.ANYONE,
    versions=["4.0"],
    optional=[contents.PARTITION, contents.AFTER, contents.BEFORE, contents.FORMAT],
)
def list_contents(call: Call) -> Reply:
    formats, name = meta_formats(), call.get(contents.FORMAT)
    if name and name not in formats:
        raise Invalid(f"There is no meta-format '{name}'. See List-Meta-Formats.")
    pages = contents.all_pages(call, contents.selected(call), formats[name] if name else None)
    lines = ("".join(f"<record>{e.handle}{e.xml}</record>\n" for e in page) for page in pages)
    return streamed_response(call.verb, {}, lines)


@REPOSITORY.verb(
    "Submit-Formats",
    "Lists the types of file that some authority takes. `*` stands for any.",
    callers=Callers.ANYONE,
)
def submit_formats(call: Call) -> Reply:
    return [element("format", each) for each in accepted_types()]


@REPOSITORY.verb(
    "Submit",
    "Publishes a new document, for a librarian of its authority.",
    callers=Callers.ACCOUNTS,
    optional=[ID, submission.SETS, submission.AUTHORITY],
    files=PACKAGE,
    changes=True,
)
def submit(call: Call) -> Reply:
    (first, _, name), named = (call.get(ID) or "").rpartition("/"), call.get(submission.AUTHORITY)
    if first and named and first.lower() != named.lower():
        raise Invalid(f"The id is of the authority '{first}', not of '{named}'.")
    return submission.placement(submission.submitted(call, named or first, name), "partition")


@REPOSITORY.verb(
    "Withdraw",
    "Withdraws a document with all its versions, for a librarian of its authority.",
    callers=Callers.ACCOUNTS,
    fixed=[HANDLE],
    optional=[submission.REASON, submission.DELETE, submission.NOSAVE],
    changes=True,
)
def withdraw(call: Call) -> Reply:
    actor = actor_for(call.user)
    document = find_document(actor, call[HANDLE])
    withdrawal = Withdrawal(
        call.get(submission.REASON) or "",
        delete=bool(call.get(submission.DELETE)),
        nosave=bool(call.get(submission.NOSAVE)),
    )
    actions.carry_out(actor, document, withdrawal)
    return [element("handle", document.handle)]
