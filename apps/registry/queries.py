from django.db.models import QuerySet

from apps.registry.actors import Actor
from apps.registry.models import Authority, Library


def the_library() -> Library:
    # Every page reads it, and a raw query takes half the time.
    found = list(Library.objects.raw("SELECT * FROM registry_library"))
    return found[0] if found else Library.objects.get_or_create(pk=1)[0]


def find_authority(name: str) -> Authority | None:
    return Authority.objects.filter(name__iexact=name).first()


def authorities_open_to(actor: Actor) -> QuerySet[Authority]:
    """Those in which the actor may deposit."""
    if actor.is_administrator:
        return Authority.objects.all()
    return Authority.objects.filter(pk__in=actor.librarian_of | actor.submitter_of)
