"""Verbs that describe one document."""

from collections.abc import Iterator

from django.dispatch import Signal
from lxml import etree

from apps.core.errors import NotFound
from apps.metadata.record import Record
from apps.metadata.times import decimal
from apps.olp.calls import Call
from apps.olp.replies import element
from apps.olp.services import Callers, Reply
from apps.registry.actors import Actor
from apps.repository.drafts import DraftManifestation, ViewKind
from apps.repository.models import Document, Version
from apps.repository.models.structure import RECORD_VIEW
from apps.repository.queries.formats import library_formats
from apps.repository.queries.structure import Part, find_part, flatten, structure_of
from apps.repository.verbs.service import HANDLE, REPOSITORY, VERSION, VIEW, addressed

# Sent with the `actor`, the `version`, the `view` asked for and the reply's `element`, to add to.
structure_described = Signal()


@REPOSITORY.verb(
    "ListVersions",
    "Lists a document's versions, newest first.",
    callers=Callers.ANYONE,
    fixed=[HANDLE],
)
def list_versions(call: Call) -> Reply:
    _, document, _ = addressed(call)
    return [version_element(version) for version in document.versions.order_by("-number")]


def version_element(version: Version) -> etree._Element:
    withdrawn = str(version.withdrawn_at.date()) if version.withdrawn_at else None
    return element(
        "version",
        element("date", version.created_at.date().isoformat()),
        element("comment", " ".join(version.comment.split())),
        attributes={"id": version.number, "withdrawn": withdrawn},
    )


@REPOSITORY.verb(
    "Terms",
    "States the terms on which the current version may be used.",
    callers=Callers.ANYONE,
    versions=["4.0"],
    fixed=[HANDLE],
)
def terms(call: Call) -> Reply:
    actor, document, version = addressed(call)
    record = version.record
    lines = (
        [f"Licence: {record.licence.name} {record.licence.url}".strip()] if record.licence else []
    )
    lines += [text.value for text in record.rights]
    for part in flatten(structure_of(actor, document, version)):
        if part.readable and not part.view.downloading:
            lines.append(f"'{part.view}' may not be downloaded.")
        if part.readable and not part.view.delivering:
            lines.append(f"'{part.view}' is for your own use: do not pass it on.")
    return [element("text", "\n".join(lines) or "No terms of use are stated.")]


@REPOSITORY.verb(
    "Manifestations",
    "Lists the manifestations of a version or of one view, each with the view that has it.",
    callers=Callers.ANYONE,
    versions=["1.0", "4.0"],
    fixed=[HANDLE],
    optional=[VERSION, VIEW],
)
def manifestations(call: Call) -> Reply:
    document = _described(*addressed(call), call.get(VIEW))
    listed = []
    for each in list(document.iter("manifestation")):
        names = [view.get("name", "") for view in each.iterancestors("view")][::-1]
        each.set("view", ";".join([call.get(VIEW) or names[0], *names[1:]]))
        listed.append(each)
    return [element("document", *listed, attributes=dict(document.attrib))]


@REPOSITORY.verb(
    "Structure",
    "Describes the views and manifestations of a version that are open to the caller.",
    callers=Callers.ANYONE,
    fixed=[HANDLE],
    optional=[VERSION, VIEW],
)
def structure(call: Call) -> Reply:
    actor, document, version = addressed(call)
    described = _described(actor, document, version, call.get(VIEW))
    structure_described.send(
        Version, actor=actor, version=version, element=described, view=call.get(VIEW)
    )
    return [described]


def _described(
    actor: Actor, document: Document, version: Version, wanted: str | None
) -> etree._Element:
    if not version.record.title:
        raise NotFound(f"Version {version.number} of {document.handle} was deleted.")
    if wanted is None:
        views = [
            _record_view(version.record),
            *_views(structure_of(actor, document, version), version),
        ]
    elif wanted == RECORD_VIEW or (wanted == "DC" and not version.views.filter(path="DC")):
        views = [_record_view(version.record)]
    else:
        views = list(_views([find_part(actor, document, version, wanted)], version))
    attributes = {"handle": document.handle, "version": str(version.number)}
    return element("document", *views, attributes=attributes)


def _record_view(record: Record) -> etree._Element:
    attributes = {"name": RECORD_VIEW, "type": ViewKind.METADATA, "display": "Bibliographic record"}
    return element(
        "view", *_record_formats(record), attributes=attributes | _flags(True, True, True)
    )


def _record_formats(record: Record) -> list[etree._Element]:
    return [
        element("manifestation", attributes={"name": each.name, "content-type": "text/xml"})
        for each in library_formats().served.values()
        if not each.lack_in(record)
    ]


def _flags(downloading: bool, transcoding: bool, delivering: bool) -> dict[str, str]:
    flags = {"downloading": downloading, "transcoding": transcoding, "delivering": delivering}
    return {name: "yes" if allowed else "no" for name, allowed in flags.items()}


def _views(parts: list[Part], version: Version) -> Iterator[etree._Element]:
    for part in parts:
        if not part.readable:
            continue
        view, target = part.view, part.target
        held = [] if version.withdrawn_at else part.manifestations
        yield element(
            "view",
            *(_record_formats(view.record) if view.record else ()),
            *map(_manifestation, held),
            *_views(part.parts, version),
            attributes={
                "name": view.name,
                "type": view.kind,
                "display": view.display or None,
                "min": view.first_page,
                "max": view.last_page,
                "begin": None if view.starts_at is None else decimal(view.starts_at),
                "end": None if view.ends_at is None else decimal(view.ends_at),
                "ord": view.position,
                "ref-handle": target.version.document.handle if target else None,
                "ref-version": target.version.number if target else None,
                "ref-view": target.path if target else None,
                **_flags(view.downloading, view.transcoding, view.delivering),
            },
        )


def _manifestation(manifestation: DraftManifestation) -> etree._Element:
    uploads = manifestation.files
    attributes: dict[str, str | int | None] = {
        "name": manifestation.name,
        "content-type": manifestation.content_type,
        "display": manifestation.display or None,
    }
    if manifestation.uri:
        attributes |= {"type": "outside", "uri": manifestation.uri}
    else:
        attributes |= {"type": "inside", "size": sum(upload.size for upload in uploads)}
    if manifestation.multiple:
        attributes |= {"multiple": "true", "min": 1, "max": len(uploads)}
    return element("manifestation", attributes=attributes)
