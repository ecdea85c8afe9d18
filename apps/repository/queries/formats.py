"""The formats of this library: those that are built in, and those that were added."""

from collections.abc import Mapping

from django.conf import settings

from apps.metadata.fields import Field
from apps.metadata.formats.added import Added, Formats, Link, formats_with
from apps.metadata.formats.catalogue import BY_NAME, BY_PREFIX
from apps.metadata.formats.recognition import Settings
from apps.metadata.formats.serving import XmlFormat
from apps.repository.models import MappingTable, MetadataFormat


def library_formats() -> Formats:
    links = tuple(map(Link._make, MappingTable.objects.order_by("pk").values_list(*Link._fields)))
    rows = MetadataFormat.objects.order_by("pk") if links else []
    added = (Added(r.name, r.root, tuple(r.namespaces.items()), r.schema) for r in rows)
    return formats_with(tuple(added), links)


def format_named(name: str) -> XmlFormat | None:
    """By its name in OLP or its prefix in OAI-PMH."""
    return BY_NAME.get(name) or BY_PREFIX.get(name) or library_formats().served.get(name)


def reading_settings(
    encoding: str = "", columns: Mapping[str, Field | None] | None = None
) -> Settings:
    return Settings(
        encoding, columns or {}, library_formats().readers, settings.FILE_UPLOAD_TEMP_DIR
    )
