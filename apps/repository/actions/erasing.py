"""Removing files that nothing needs. The row goes first, and a note stays until the bytes have."""

import datetime
from collections.abc import Iterable

from django.core.files.storage import default_storage
from django.db import transaction
from django.db.models import CASCADE, ProtectedError, RestrictedError
from django.utils import timezone

from apps.core.locks import Lock, lock_file_until_commit, share_until_commit
from apps.repository.files.store import storage_name
from apps.repository.models import ConvertedFile, Erasure, StoredFile

UNUSED_FOR = datetime.timedelta(days=1)


@transaction.atomic
def release_files(digests: Iterable[str]) -> None:
    """Erase those that no version, deposit or conversion has, with all that was made from them."""
    for file in StoredFile.objects.filter(pk__in=list(digests)).order_by("pk"):
        sha256 = file.pk
        derived = list(
            ConvertedFile.objects.filter(conversion__source=file).values_list("file", flat=True)
        )
        try:
            file.delete()  # whatever uses a file protects it by a foreign key
        except (ProtectedError, RestrictedError):
            continue
        Erasure.objects.get_or_create(sha256=sha256)
        release_files(derived)
    transaction.on_commit(finish_erasures, robust=True)


def finish_erasures() -> None:
    for sha256 in Erasure.objects.values_list("pk", flat=True):
        with transaction.atomic():
            if not share_until_commit(Lock.BACKUP):  # which calls this when it has finished
                return
            lock_file_until_commit(sha256)
            if not StoredFile.objects.filter(pk=sha256).exists():  # or it was deposited again
                default_storage.delete(storage_name(sha256))
            Erasure.objects.filter(pk=sha256).delete()


def sweep_unused_files() -> None:
    """Those left by a crash between storing a file and using it."""
    unused = StoredFile.objects.filter(stored_at__lt=timezone.now() - UNUSED_FOR)
    for relation in StoredFile._meta.related_objects:
        if relation.on_delete is not CASCADE:  # those only describe it
            unused = unused.filter(**{f"{relation.name}__isnull": True})
    release_files(unused.values_list("pk", flat=True))
