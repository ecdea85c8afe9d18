"""One letter to each reader, with all of their topics that are due."""

from collections.abc import Iterator, Sequence

from django.conf import settings
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from msgspec import Struct

from apps.alerts.models import Find, Topic
from apps.alerts.queries import News, news_in
from apps.core.errors import Invalid, NotFound
from apps.core.tokens import seal
from apps.registry.mail import write_to

MOST_LISTED = 20  # for each topic


class Unsubscription(Struct, frozen=True):
    user: int
    topics: tuple[int, ...]


def _unsubscribing(topics: Sequence[Topic]) -> str:
    token = seal(Unsubscription(topics[0].user_id, tuple(each.pk for each in topics)))
    return settings.SITE_URL + reverse("unsubscribe", args=[token])


def write_due() -> None:
    waiting = (
        Topic.objects.filter(finds__awaits_mail=True).only("user", "mail", "mailed_at").distinct()
    )
    now = timezone.now()
    for user_id in sorted({each.user_id for each in waiting if (each.next_mail_at or now) <= now}):
        _write(user_id)


@transaction.atomic
def _write(user_id: int) -> None:
    """The letter and the mark that it was written are one transaction."""
    now, told = timezone.now(), []
    own = Topic.objects.filter(
        user=user_id, pk__in=Find.objects.filter(awaits_mail=True).values("topic")
    )
    for topic in (
        own.select_for_update(no_key=True, of=["self"]).select_related("user").order_by("label")
    ):
        if topic.next_mail_at and topic.next_mail_at > now:
            continue
        finds = topic.finds.filter(awaits_mail=True)
        try:
            news = news_in(topic, finds, MOST_LISTED)
        except (Invalid, NotFound):  # what it names is gone, as its page says
            news = News(0, [])
        finds.update(awaits_mail=False)
        if news.hits and topic.next_mail_at:
            told.append((topic, news))
            Topic.objects.filter(pk=topic.pk).update(mailed_at=now)
    if told:
        topics = [topic for topic, _news in told]
        text = "\n".join(line for each in told for line in _section(*each))
        if len(told) > 1:
            text += "\n" + _("No more mail about any of these: %s") % _unsubscribing(topics)
        write_to(
            [topics[0].user],
            _subject(told),
            text,
            about=topics[0].user,
            unsubscribe=_unsubscribing(topics),
        )


def _subject(told: Sequence[tuple[Topic, News]]) -> str:
    if len(told) > 1:
        return _("New documents for %d of your topics") % len(told)
    ((topic, news),) = told
    subject = ngettext(
        "%(count)d new document for “%(topic)s”",
        "%(count)d new documents for “%(topic)s”",
        news.total,
    )
    return subject % {"count": news.total, "topic": topic}


def _section(topic: Topic, news: News) -> Iterator[str]:
    yield f"{_subject([(topic, news)])}\n"
    for hit, _at in news.hits:
        record = hit.record
        names = "; ".join(each.inverted for each in record.creators[:3]) + "; …" * (
            len(record.creators) > 3
        )
        yield f"- {record.title}"
        if origin := ", ".join(str(each) for each in (names, record.year) if each):
            yield f"  {origin}"
        yield f"  {settings.SITE_URL}{hit.path}\n"
    yield _("All of them, and its settings: %s") % (settings.SITE_URL + topic.get_absolute_url())
    yield _("No more mail about it: %s") % _unsubscribing([topic]) + "\n"
