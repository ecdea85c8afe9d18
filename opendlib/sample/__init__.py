"""The sample library that `serve --demo` loads."""

from django.conf import settings
from django.db import transaction

from apps.registry.actions import ensure_authority, save_library
from apps.registry.actors import SYSTEM
from apps.registry.queries import find_authority, the_library
from apps.repository.actions import extract_pending_texts
from apps.repository.models import Document
from opendlib.sample.readers import add_readers
from opendlib.sample.shelves import fill_shelves

AUTHORITY = "sample"
DESCRIPTION = "A sample library of classic works in many languages, with a few guides of its own."


@transaction.atomic
def load_sample() -> bool:
    """Once only, so that what is edited or withdrawn stays so. Returns whether it was now."""
    if find_authority(AUTHORITY):
        return False
    library = the_library()
    if not library.description and not Document.objects.exists():
        library.description = DESCRIPTION
        save_library(SYSTEM, library)
    folder = settings.RESOURCES / "fixtures" / "sample"
    authority = ensure_authority(SYSTEM, AUTHORITY, "Sample library")
    fill_shelves(authority, folder)
    add_readers(authority, folder)
    extract_pending_texts()
    return True
