"""Bringing DataCite level with the library. What is not public is never described to it."""

import base64
import datetime

from django.conf import settings
from django.db.models import F, Q, QuerySet
from django.utils import timezone
from msgspec import structs

from apps.core.locks import Lock, session_lock
from apps.doi import datacite
from apps.doi.models import Doi
from apps.metadata.formats.datacite.kernel import DATACITE
from apps.metadata.record import Identifier
from apps.registry.queries import the_library
from apps.repository.models import Version
from apps.repository.queries.holdings import holding_of

FIRST_WAIT, LONGEST_WAIT = 60, 6 * 3600


def behind() -> QuerySet[Doi]:
    is_level = Q(sent_as_of=F("document__modified_at"), sent_site=settings.SITE_URL)
    is_reserved = Q(document=None, reserved_for__isnull=False) & ~Q(state="")
    return Doi.objects.exclude(pk__in=Doi.objects.filter(is_level | is_reserved).values("pk"))


def send_due() -> None:
    if not settings.DATACITE_URL:
        return
    with session_lock(Lock.DOIS, wait=False) as taken:
        due = behind().filter(due_at__lte=timezone.now()).order_by("due_at")
        for pk in due.values_list("pk", flat=True) if taken else ():
            doi = Doi.objects.select_related("document__current").get(pk=pk)
            try:
                _send(doi)
            except datacite.Failed as failure:
                _put_off(doi, failure)
                if failure.is_general:
                    return


def _send(doi: Doi) -> None:
    document, row = doi.document, Doi.objects.filter(pk=doi.pk)
    if document is None and doi.reserved_for is None:
        datacite.delete(doi.value)
        row.delete()
        return
    if document and document.current and document.is_public:
        url = settings.SITE_URL + document.get_absolute_url()
        state = datacite.put(doi.value, event="publish", url=url, xml=_xml(doi, document.current))
        if state != Doi.State.FINDABLE:
            raise datacite.Failed(f"DataCite left it in the state '{state}'.")
    # Its own word counts, since the reply that told us of a registration may have been lost.
    elif (state := datacite.put(doi.value)) == Doi.State.FINDABLE:
        state = datacite.put(doi.value, event="hide")
    sent = {"sent_as_of": document and document.modified_at, "sent_site": settings.SITE_URL}
    row.update(state=state, failures=0, problem="", **sent)


def _xml(doi: Doi, version: Version) -> str:
    record = version.record
    if lack := DATACITE.lack_in(record):
        raise datacite.Failed(f"DataCite cannot take it, because {lack}.")
    others = (each for each in record.identifiers if each.value.lower() != doi.value)
    record = structs.replace(
        record,
        identifiers=(Identifier("doi", doi.value), *others),
        publisher=record.publisher or the_library().name,
    )
    return base64.b64encode(
        DATACITE.write(record, holding_of(version, settings.SITE_URL)).encode()
    ).decode()


def _put_off(doi: Doi, failure: datacite.Failed) -> None:
    def after(seconds: int) -> datetime.datetime:
        return timezone.now() + datetime.timedelta(seconds=seconds)

    wait = max(min(FIRST_WAIT * 2 ** min(doi.failures, 20), LONGEST_WAIT), failure.wait)
    fresh = {"failures": doi.failures + 1, "problem": str(failure), "due_at": after(wait)}
    Doi.objects.filter(pk=doi.pk).update(**fresh)
    if failure.is_general:
        rest = after(max(FIRST_WAIT, failure.wait))
        behind().filter(due_at__lt=rest).update(due_at=rest)
