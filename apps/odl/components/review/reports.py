"""The reports: a set is `start/stop/identifier`. With no set, all that there is for the caller."""

import dataclasses
from collections.abc import Sequence

from django.db.models import F, Q, QuerySet

from apps.core.errors import Invalid, NotFound
from apps.metadata.xml import tag
from apps.oai.arguments import Request
from apps.odl.component import no_sets
from apps.odl.components.review.naming import TOP, ReviewNames
from apps.odl.components.review.summaries import Summaries
from apps.odl.formats import DUBLIN_CORE, Format, Item, format_among
from apps.odl.listing import ALL, Listing, span
from apps.review import queries
from apps.review.models import Event, Paper, Section
from apps.review.standing import Standings

Places = Sequence[Section | Paper]
TRANSACTION, SUMMARY = Format("odl_review", "odl_review"), Format("resource_summary", "section")


def _editing(standings: Standings) -> Places:
    return [*queries.sections_edited(standings), *queries.papers_edited(standings)]


def _sections(standings: Standings, *statuses: str) -> Places:
    tree = standings.tree
    return [each for each in tree.sections.values() if tree.status(each.pk) in statuses]


def _children(standings: Standings, parent: Section | Paper | None) -> Places:
    if isinstance(parent, Paper):
        return []
    sections = [
        e for e in standings.tree.sections.values() if e.parent_id == (parent and parent.pk)
    ]
    papers = parent.papers.select_related("submitter").order_by("pk") if parent else ()
    return [*sections, *(each for each in papers if standings.on_paper(each).is_involved)]


OF_PERSON = {
    Format("editing_summary", "section"): _editing,
    Format("reviewing_summary", "section"): queries.papers_reviewed,
    Format("submitted_summary", "section"): queries.papers_submitted,
}
OF_STATUS = {
    Format("open_summary", "section"): (Section.Status.OPEN,),
    Format("notclosed_summary", "section"): (Section.Status.OPEN, Section.Status.UNDER_REVIEW),
}
CHILDREN = Format("children_summary", "section")
FORMATS = (TRANSACTION, SUMMARY, *OF_PERSON, *OF_STATUS, CHILDREN, DUBLIN_CORE)


def _item(summaries: Summaries, place: Section | Paper, record: str) -> Item:
    stamp = place.changed_at if isinstance(place, Paper) else place.created_at
    return Item(summaries.names.of_row(place), stamp, record)


def _brief(summaries: Summaries, wanted: Format, place: Section | Paper) -> str:
    return tag("dc:title", str(place)) if wanted == DUBLIN_CORE else summaries.brief(place)


def _events(standings: Standings) -> QuerySet[Event]:
    edited = Q(section__in=queries.sections_edited(standings)) | Q(
        paper__in=queries.papers_edited(standings)
    )
    events = Event.objects.filter(edited | Q(user=standings.actor.user_id or 0))
    return events.select_related("user", "assignment__user", "assignment__role")


def _transaction(summaries: Summaries, site: str, event: Event) -> Item:
    return Item(
        summaries.names.of_row(event),
        event.at,
        TRANSACTION.enclose(site, summaries.transaction(event)),
    )


def get(request: Request) -> list[str]:
    summaries = Summaries(standings := Standings(request.actor), request.site)
    identifier = request.arguments["identifier"]
    if (wanted := format_among(FORMATS, request.arguments["metadataPrefix"])) != TRANSACTION:
        place = summaries.names.place(standings, identifier)
        written = summaries.whole(place) if wanted == SUMMARY else _brief(summaries, wanted, place)
        return [_item(summaries, place, wanted.enclose(request.site, written)).record()]
    if (
        event := _events(standings).filter(pk=summaries.names.number(Event, identifier)).first()
    ) is None:
        raise NotFound(f"There is no transaction {identifier}.")
    return [_transaction(summaries, request.site, event).record()]


def results(listing: Listing) -> list[str]:
    site, wanted = listing.request.site, format_among(FORMATS, listing.prefix)
    summaries = Summaries(standings := Standings(listing.actor), site)
    if wanted == TRANSACTION:
        if listing.set:
            no_sets(listing.request)
        return listing.dated(
            _events(standings),
            F("at"),
            lambda page: (_transaction(summaries, site, e) for e in page),
        )
    start, stop, subject = [*listing.set.split("/", 2), "", ""][:3]
    if listing.set and not stop:
        raise Invalid("Here a set is written as start/stop/identifier.")

    def write(page: Places) -> list[str]:
        return listing.lines(
            _item(summaries, e, wanted.enclose(site, _brief(summaries, wanted, e))) for e in page
        )

    places = _places(standings, summaries.names, wanted, subject)
    return listing.sliced(span(start, stop) if listing.set else ALL, places, write)


def _places(standings: Standings, names: ReviewNames, wanted: Format, subject: str) -> Places:
    if wanted in OF_STATUS:
        return _sections(standings, *OF_STATUS[wanted])
    if wanted == CHILDREN:
        is_top = not subject or names.local(subject) == TOP
        return _children(standings, None if is_top else names.place(standings, subject))
    if wanted in (SUMMARY, DUBLIN_CORE):
        return [*standings.tree.sections.values(), *queries.papers_edited(standings)]
    if subject:  # only one's own, even for an administrator, who may be an author
        names.own_user(dataclasses.replace(standings.actor, is_administrator=False), subject)
    return OF_PERSON[wanted](standings)
