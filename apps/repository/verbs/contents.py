"""ListContents: whole in version 1.0, a page at a time in 1.1."""

import datetime
from collections.abc import Iterator

from django.conf import settings
from msgspec import Struct, structs

from apps.core.errors import Invalid
from apps.core.tokens import seal, unseal
from apps.meta.routing import authorities_served, current_route, must_serve
from apps.meta.services import Kind
from apps.metadata.formats.serving import XmlFormat
from apps.metadata.xml import tag
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.replies import streamed_response
from apps.olp.services import Callers, Reply
from apps.registry.actors import actor_for
from apps.registry.models import Authority
from apps.registry.queries import named_authority
from apps.repository.models import Document, Set
from apps.repository.models.documents import DocumentQuerySet
from apps.repository.models.sets import SEPARATOR
from apps.repository.queries.documents import catalogue
from apps.repository.queries.formats import format_named
from apps.repository.queries.renditions import Listed, listed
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
    selection = selected(call)
    pages = map(_written, all_pages(call, selection, _format(selection)))
    return streamed_response(call.verb, {"count": _documents(call, selection).count()}, pages)


@REPOSITORY.verb(
    "ListContents",
    "Lists the documents that the caller may read, a page at a time.",
    callers=Callers.ANYONE,
    versions=["1.1"],
    optional=[*FILTERS, TOKEN],
)
def list_contents_in_pages(call: Call) -> Reply:
    token = call.get(TOKEN)
    selection = unseal(token, Selection) if token else selected(call)
    if selection is None:
        raise Invalid("The resumption-token was not issued by this library.")
    found, rest = _page(call, selection, _format(selection))
    page = _written(found)
    if rest:
        page += tag("resumption-token", seal(rest)) + "\n"
    return streamed_response(call.verb, {"count": _documents(call, selection).count()}, [page])


def selected(call: Call) -> Selection:
    authority_ids = [named_authority(name).pk for name in call.get(AUTHORITIES) or ()]
    spec = (call.get(PARTITION) or "").replace(";", SEPARATOR)
    if spec and not Set.objects.filter(spec=spec).exists():
        raise Invalid(f"There is no set '{call[PARTITION]}'.")
    name = call.get(FORMAT) or ""
    return Selection(tuple(authority_ids), spec, call.get(AFTER), call.get(BEFORE), name)


def _format(selection: Selection) -> XmlFormat | None:
    found = format_named(selection.format) if selection.format else None
    if selection.format and not found:
        raise Invalid(f"There is no meta-format '{selection.format}'. See ListMetaFormats.")
    return found


def _documents(call: Call, selection: Selection) -> DocumentQuerySet:
    documents = catalogue(actor_for(call.user))
    if selection.authority_ids:
        documents = documents.filter(authority_id__in=selection.authority_ids)
    if current_route():
        served = authorities_served(Kind.REPOSITORY)
        named = Authority.objects.filter(pk__in=selection.authority_ids)
        for authority in named or served:  # a list with a part missing would pass for whole
            must_serve(Kind.REPOSITORY, authority.name)
        documents = documents.filter(authority__in=served)
    if selection.set_spec:
        documents = documents.in_set(selection.set_spec)
    if selection.after:
        documents = documents.filter(modified_at__gte=selection.after)
    if selection.before:
        documents = documents.filter(modified_at__lt=selection.before)
    return documents


def all_pages(
    call: Call, selection: Selection, xml_format: XmlFormat | None
) -> Iterator[list[Listed]]:
    """The first is read at once, so that a refusal comes before the reply has begun."""

    def from_on(page: list[Listed], rest: Selection | None) -> Iterator[list[Listed]]:
        yield page
        while rest:
            page, rest = _page(call, rest, xml_format)
            yield page

    return from_on(*_page(call, selection, xml_format))


def _page(
    call: Call, selection: Selection, xml_format: XmlFormat | None
) -> tuple[list[Listed], Selection | None]:
    """With the selection of what is left, if anything is."""
    size = settings.OAI_PAGE_SIZE
    documents = _documents(call, selection).filter(pk__gt=selection.last_id).order_by("pk")
    found = listed(actor_for(call.user), documents, xml_format, size + 1, call.site)
    rest = structs.replace(selection, last_id=found[size - 1].id) if len(found) > size else None
    return found[:size], rest


def _written(found: list[Listed]) -> str:
    page = Document.objects.published().filter(pk__in=[each.id for each in found])
    numbers = dict(page.values_list("pk", "current__number"))
    lines = []
    for each in found:
        if each.id in numbers:
            opening = f'<document handle="{each.handle}" version="{numbers[each.id]}"'
            lines.append(f"{opening}>{each.xml}</document>\n" if each.xml else f"{opening}/>\n")
    return "".join(lines)
