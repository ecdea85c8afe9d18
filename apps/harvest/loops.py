"""Recognising the library's own records when another archive hands them back."""

from collections.abc import Iterator, Mapping

from django.conf import settings

from apps.harvest.feeds.events import Found
from apps.metadata.reading import Entry
from apps.registry.queries import the_library
from apps.repository.models import Document


def returning(batch: Mapping[str, Found]) -> set[str]:
    """The keys of those that once left this library, be they its own or harvested before.

    The handle must exist too: the system that a library replaces often has the same namespace.
    """
    ours = f"oai:{the_library().oai_namespace}:"
    claims = [(key, handle) for key, found in batch.items() for handle in _handles(found, ours)]
    if not claims:
        return set()
    held = Document.objects.ever_public().filter(key__any={handle for _, handle in claims})
    real = set(held.values_list("key", flat=True))
    return {key for key, handle in claims if handle in real}


def _handles(found: Found, ours: str) -> Iterator[str]:
    for each in (found.envelope.identifier, *(hop.identifier for hop in found.envelope.hops)):
        if each.startswith(ours):
            yield each.removeprefix(ours).lower()
    # An archive that tells no provenance still copies the link to the landing page.
    if settings.PUBLIC_URL and isinstance(found.item, Entry):
        pages = f"{settings.PUBLIC_URL}/documents/"
        for identifier in found.item.record.identifiers:
            if identifier.value.startswith(pages):
                yield identifier.value.removeprefix(pages).strip("/").lower()
