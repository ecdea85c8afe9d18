"""ListContents: whole in version 1.0, a page at a time in 1.1."""

import datetime
from collections.abc import Iterator

from django.conf import settings
from msgspec import Struct, structs

from apps.core.errors import Invalid
from apps.core.tokens import seal, unseal
from apps.metadata.xml import tag
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.replies import streamed_response
from apps.olp.services import Callers, Reply
from apps.registry.actors import actor_for
from apps.registry.queries import named_authority
from apps.repository.models import Document, Set
from apps.repository.models.documents import DocumentQuerySet
from apps.repository.models.sets import SEPARATOR
from apps.repository.queries.documents import catalogue
from apps.repository.queries.formats import format_named
from apps.repository.queries.renditions import listed
from apps.repository.verbs.service import REPOSITORY

AUTHORITIES = Argument("authorities", arguments.names, "Only these, separated by spaces or commas.")
PARTITION = Argument(
    "partitionspec",
    arguments.text,
    "Only this set and those below it: `cs;reports`.",
    aliases=("partiotionspec",),
)
AFTER = Argument("file-after", arguments.moment, "Only those changed on or after this date (UTC).")
BEFORE = Argument("file-before", arguments.moment, "Only those last changed before this date.")
FORMAT = Argument("meta-format", arguments.text, "Add each record, in this format.")
TOKEN = Argument("resumption-token", arguments.text, "Continue a list; the rest are then ignored.")
FILTERS = (AUTHORITIES, PARTITION, AFTER, BEFORE, FORMAT)


class Selection(Struct, frozen=True, omit_defaults=True):
    authority_ids: tuple[int, ...] = ()
    set_spec: str = ""
    after: datetime.datetime | None = None
    before: datetime.datetime | None = None
    format: str = ""
    last_id: int = 0


@REPOSITORY.verb(
    "ListContents",
    "Lists all the documents that the caller may read.",
    callers=Callers.ANYONE,
    optional=FILTERS,
)
def list_contents(call: Call) -> Reply:
    def pages(selection: Selection | None) -> Iterator[str]:
        while selection:
            page, selection = _page(call, selection)
            yield page

    first = _selection(call)
    return streamed_response(call.verb, {"count": _documents(call, first).count()}, pages(first))


@REPOSITORY.verb(
    "ListContents",
    "Lists the documents that the caller may read, a page at a time.",
    callers=Callers.ANYONE,
    versions=["1.1"],
    optional=[*FILTERS, TOKEN],
)
def list_contents_in_pages(call: Call) -> Reply:
    token = call.get(TOKEN)
    selection = unseal(token, Selection) if token else _selection(call)
    if selection is None:
        raise Invalid("The resumption-token was not issued by this library.")
    page, rest = _page(call, selection)
    if rest:
        page += tag("resumption-token", seal(rest)) + "\n"
    return streamed_response(call.verb, {"count": _documents(call, selection).count()}, [page])


def _selection(call: Call) -> Selection:
    authority_ids = [named_authority(name).pk for name in call.get(AUTHORITIES) or ()]
    spec = (call.get(PARTITION) or "").replace(";", SEPARATOR)
    if spec and not Set.objects.filter(spec=spec).exists():
        raise Invalid(f"There is no set '{call[PARTITION]}'. See ListSets.")
    name = call.get(FORMAT) or ""
    if name and not format_named(name):
        raise Invalid(f"There is no meta-format '{name}'. See ListMetaFormats.")
    return Selection(tuple(authority_ids), spec, call.get(AFTER), call.get(BEFORE), name)


def _documents(call: Call, selection: Selection) -> DocumentQuerySet:
    documents = catalogue(actor_for(call.user))
    if selection.authority_ids:
        documents = documents.filter(authority_id__in=selection.authority_ids)
    if selection.set_spec:
        documents = documents.in_set(selection.set_spec)
    if selection.after:
        documents = documents.filter(modified_at__gte=selection.after)
    if selection.before:
        documents = documents.filter(modified_at__lt=selection.before)
    return documents


def _page(call: Call, selection: Selection) -> tuple[str, Selection | None]:
    """One page as XML, and the selection of what is left, if anything is."""
    size, xml_format = (
        settings.OAI_PAGE_SIZE,
        format_named(selection.format) if selection.format else None,
    )
    documents = _documents(call, selection).filter(pk__gt=selection.last_id).order_by("pk")
    found = listed(actor_for(call.user), documents, xml_format, size + 1, call.url())
    page = Document.objects.published().filter(pk__in=[each.id for each in found])
    numbers = dict(page.values_list("pk", "current__number"))
    lines = []
    for each in found[:size]:
        if each.id in numbers:
            opening = f'<document handle="{each.handle}" version="{numbers[each.id]}"'
            lines.append(f"{opening}>{each.xml}</document>\n" if each.xml else f"{opening}/>\n")
    rest = structs.replace(selection, last_id=found[size - 1].id) if len(found) > size else None
    return "".join(lines), rest
