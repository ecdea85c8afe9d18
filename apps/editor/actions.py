"""Keeping schemas, and saving what was edited."""

from collections.abc import Mapping

from django.utils.translation import gettext as _
from lxml import etree
from msgspec import structs

from apps.core.errors import Conflict, Invalid
from apps.core.saving import save_valid
from apps.editor import loading
from apps.editor.models import Description, Schema
from apps.editor.tree import Tree
from apps.editor.validation import faults_of
from apps.libmgt import actions as libmgt
from apps.libmgt.models import Request
from apps.libmgt.queries import likely_authority
from apps.metadata.formats.single import read_record
from apps.metadata.holding import Holding
from apps.metadata.reading import Source, UnknownFormat, UnreadableFile
from apps.metadata.record import Record
from apps.registry.actors import Actor
from apps.repository import actions as repository
from apps.repository import changelog
from apps.repository.actions.revising import revising
from apps.repository.models import Change, Document
from apps.repository.queries.formats import library_formats, reading_settings


def save_schema(
    actor: Actor,
    schema: Schema,
    name: str,
    files: Mapping[str, str],
    main: str = "",
    root: str = "",
) -> None:
    actor.must_administer()
    schema.name, schema.files, schema.main = name, dict(files), loading.main_among(files, main)
    schema.root = loading.root_among(loading.compiled(files, schema.main), root).name
    save_valid(schema)


def written_from_record(document: Document, schema: Schema) -> str | None:
    """None unless the library writes this schema's format.

    Without added fields, which it would write as notes, and read back as notes.
    """
    for each in library_formats().served.values():
        if document.current and each.namespace == etree.QName(schema.root).namespace:
            record = structs.replace(document.current.record, added=())
            return each.write(record, Holding(document.handle, ""))
    return None


def _read(text: str | None) -> Record | None:
    """None if it is in no format that the library reads."""
    try:
        return read_record(text.encode(), reading_settings())[0] if text else None
    except UnknownFormat:
        return None
    except UnreadableFile as error:
        raise Invalid(str(error)) from error


def _valid_text(tree: Tree) -> str:
    if any(faults_of(tree).values()):
        raise Invalid(_("Correct what is marked below. All that you entered is kept."))
    return tree.text()


def save_description(
    actor: Actor,
    document: Document,
    schema: Schema,
    tree: Tree,
    revision: int,
    began_with: str | None,
) -> None:
    """Only what differs from the XML that it `began_with` changes the document's record.

    So a poorer format takes nothing from a richer record, and an older copy undoes no correction.
    """
    text = _valid_text(tree)
    with changelog.writing(actor):
        with revising(actor, document) as log:
            if revision != document.revision:
                raise Conflict(_("Someone else changed this document after you opened it."))
            if document.current is None:
                raise Invalid(_("This document is withdrawn. Deposit a new version instead."))
            log.add(document.pk, Change.Kind.CORRECTED, schema.name)
        if after := _read(text):
            before = _read(began_with) or Record()
            changes = {
                n: v
                for n, v in structs.asdict(after).items()
                if v != getattr(before, n) and n != "extras"
            }
            record = structs.replace(document.current.record, **changes)
            repository.correct(
                actor, document, record, source=Source(text.encode(), "application/xml")
            )
        saved = {"xml": text, "revision": document.revision}
        Description.objects.update_or_create(document=document, schema=schema, defaults=saved)


def begin_deposit(actor: Actor, tree: Tree) -> Request:
    if (record := _read(text := _valid_text(tree))) is None:
        raise Invalid(_("The library cannot read this format. Add a mapping table for it."))
    request = libmgt.begin(actor, likely_authority(actor))
    with libmgt.edit(actor, request):
        request.draft = structs.replace(request.draft, record=record)
        request.source, request.source_type = text.encode(), "application/xml"
    return request
