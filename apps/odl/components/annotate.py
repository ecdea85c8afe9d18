"""ODL-Annotate: a set is `start/stop/parent`, or a parent alone."""

import dataclasses
import re
from collections.abc import Iterator, Sequence

from django.db.models import Q
from django.db.models.functions import Greatest
from lxml import etree

from apps.annotation import actions, queries
from apps.annotation.models import Annotation
from apps.annotation.notes import Note, Pointer
from apps.annotation.queries import Turn, annotations_for, find_annotation, find_target
from apps.annotation.records import kept_from, number_in, read_note
from apps.core.errors import Invalid
from apps.metadata.xml import tag
from apps.metadata.xml_fields import Fields
from apps.oai import records
from apps.oai.arguments import TOKEN, Request, Verb
from apps.odl.component import (
    Component,
    listing_formats,
    no_sets,
    posted_record,
    putting,
    sets_given,
)
from apps.odl.components.annotation_formats import DISCUSS, FORMATS, item_of
from apps.odl.formats import DUBLIN_CORE, Item, format_among
from apps.odl.identifiers import Names
from apps.odl.listing import ALL, Listing, listing_of, lists, span
from apps.registry.actors import Actor
from apps.registry.features import Feature
from apps.repository.access import OPEN
from apps.repository.models import Document
from apps.repository.queries.documents import find_version

_RANGED = re.compile(r"(\d+)/(\d+)/(.*)")


def put(request: Request) -> str:
    actor, names, identifier = request.actor, Names(), request.arguments.get("identifier")
    old = find_annotation(actor, names.local(identifier)) if identifier else None
    if old and "status" in request.arguments:
        actions.delete(actor, old)
        return names.of(old.handle)
    fields = Fields(record := posted_record(request))
    said = {name for name, text in fields.pairs if text}
    for each in record.iter("{*}access", "{*}group", "{*}project"):
        if (name := etree.QName(each).localname) not in said:  # and it would have been public
            raise Invalid(f"<{name}> must have a value, and stand beside the text, not in it.")
    note = _note(request, names, fields)
    if old:
        actions.edit(actor, old, kept_from(old, note, fields))
        return names.of(old.handle)
    if not (parent := sets_given(request)):
        raise Invalid("Give the identifier of what is annotated, as sets.")
    target = find_target(actor, names.local(parent))
    if isinstance(target, Annotation):
        return names.of(actions.reply(actor, target, note).handle)
    note = dataclasses.replace(note, audience=note.audience or OPEN)  # this is a discussion board
    version = find_version(target, number_in(fields, "version"))
    return names.of(actions.annotate(actor, version, note, fields.first("view")).handle)


def _note(request: Request, names: Names, fields: Fields) -> Note:
    writable = [each for each in FORMATS if each != DUBLIN_CORE]
    is_discuss = format_among(writable, request.arguments["metadataPrefix"]) == DISCUSS
    # In odl_annotate the subject is who writes.
    people = [each for each in fields.all("subject") if each.startswith("oai:") and not is_discuss]
    for each in [*people, *fields.all("userid")]:
        names.own_user(dataclasses.replace(request.actor, is_administrator=False), each)
    note = read_note(request.actor, fields)
    subjects = (each for each in fields.all("subject", "keyword") if each not in people)
    links = (Pointer(each.relation, names.local(each.value)) for each in note.links)
    return dataclasses.replace(note, subjects=tuple(subjects), links=tuple(links))


def get(request: Request) -> list[str]:
    actor, names, identifier = request.actor, Names(), request.arguments["identifier"]
    wanted = format_among(FORMATS, request.arguments["metadataPrefix"])
    found = find_annotation(actor, names.local(identifier.removeprefix("parent/")))
    if identifier.startswith("parent/") and not found.parent_id:
        document = {**request.arguments, "identifier": names.of(found.target_handle)}
        return records.get_record(dataclasses.replace(request, arguments=document))
    if identifier.startswith("parent/"):
        found = find_annotation(actor, found.target_handle)
    return [item_of(request, names, wanted, Turn(found, 0, False), with_level=False).record()]


def results(listing: Listing) -> list[str]:
    actor, names, wanted = listing.actor, Names(), format_among(FORMATS, listing.prefix)

    def items(turns: Sequence[Turn]) -> Iterator[Item]:
        return (
            item_of(listing.request, names, wanted, e, with_level=bool(listing.set)) for e in turns
        )

    if not listing.set:
        known = Q(was_public=True) | Q(pk__in=annotations_for(actor).values("pk"))
        rows, stamp = (
            Annotation.objects.filter(known),
            Greatest("changed_at", "document__datestamp"),
        )
        return listing.dated(
            rows.select_related("document"), stamp, lambda page: items(_as_now(actor, page))
        )
    ranged = _RANGED.fullmatch(listing.set)
    target = find_target(actor, names.local(ranged[3] if ranged else listing.set))
    turns = [each for each in queries.discussion_of(actor, target) if not each.is_gap]
    return listing.sliced(
        span(ranged[1], ranged[2]) if ranged else ALL,
        turns,
        lambda page: listing.lines(items(page)),
    )


def _as_now(actor: Actor, page: list[Annotation]) -> list[Turn]:
    """What was public and is not is deleted, to a harvester."""
    seen = annotations_for(actor).in_bulk([each.pk for each in page])
    return [Turn(seen.get(each.pk, each), 0, each.pk not in seen) for each in page]


def parents(request: Request) -> list[str]:
    seen, names = Annotation.objects.visible_to(request.actor), Names()
    documents = Document.objects.visible_to(request.actor).filter(pk__in=seen.values("document"))
    answered = (
        seen.filter(pk__in=seen.values("parent"))
        .select_related("document")
        .only("name", "document__handle")
    )
    found = [
        *documents.order_by("pk").values_list("handle", "title"),
        *((e.handle, e.name) for e in answered.order_by("pk")),
    ]
    lines = [
        f"<set>{tag('setSpec', names.of(handle))}{tag('setName', title)}</set>"
        for handle, title in found
    ]
    return listing_of(request).sliced(ALL, lines, list) if lines else no_sets(request)


COMPONENT = Component(
    "Annotate",
    {
        "ListMetadataFormats": listing_formats(FORMATS),
        "ListSets": Verb(parents, optional=(TOKEN,)),
        "GetRecord": Verb(get, required=("identifier", "metadataPrefix")),
        "PutRecord": putting(put),
        **lists(results),
    },
    Feature.ANNOTATIONS,
    deletions="transient",
)
