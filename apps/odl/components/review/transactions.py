"""The transactions. Each returns what its identifier is to name."""

import dataclasses
import datetime
from collections.abc import Callable
from dataclasses import dataclass
from urllib.parse import urlencode

from django.db import transaction
from lxml import etree

from apps.core.errors import Invalid
from apps.libmgt.queries import likely_authority
from apps.metadata.identifiers import is_web_address
from apps.metadata.record import Record, Text
from apps.metadata.text import clean_line
from apps.metadata.xml_fields import Fields
from apps.oai.arguments import Request
from apps.odl.component import posted_record
from apps.odl.components.review.naming import TOP, ReviewNames
from apps.odl.components.review.reports import TRANSACTION
from apps.odl.components.submit import own_deposit
from apps.odl.formats import format_among
from apps.registry.actors import Actor
from apps.repository.files import store
from apps.review import actions
from apps.review.actions.appointing import person_called
from apps.review.actions.reviewing import Opinion, questions_for
from apps.review.models import Assignment, Event, Paper, Review, Role, Section, Venue
from apps.review.queries import find_section
from apps.review.sight import find_paper
from apps.review.standing import Standings


@dataclass(frozen=True)
class Transaction:
    actor: Actor
    standings: Standings
    names: ReviewNames
    element: etree._Element
    fields: Fields

    def __getitem__(self, name: str) -> str:
        if not (value := self.fields.first(name.lower())):
            raise Invalid(f"<{etree.QName(self.element).localname}> needs <{name}>.")
        return value

    def place(self, name: str) -> Section | Paper:
        return self.names.place(self.standings, self[name])

    def section(self, name: str) -> Section:
        return find_section(self.standings, self.names.number(Section, self[name]))

    def elsewhere(self) -> str:
        """It is only shown as a link: nothing is fetched from an address that a caller gave."""
        if not (base := self.fields.first("baseurl")):
            return ""
        if not is_web_address(base):
            raise Invalid("<baseURL> must begin with http:// or https://.")
        query = {
            "verb": "GetRecord",
            "identifier": self["id"],
            "metadataPrefix": self["metadataPrefix"],
        }
        return f"{base}?{urlencode(query)}"


def assign(given: Transaction) -> Assignment:
    place = given.place("resource")
    roles = Role.objects.filter(venue=given.standings.of(place).venue_id)
    if (role := roles.filter(name__iexact=given["role"]).first()) is None:
        raise Invalid(f"The roles are: {', '.join(map(str, roles))}.")
    given.standings.of(place).must_appoint(role)  # before anything is told of who has an account
    try:
        day = given.fields.first("deadline")
        deadline = datetime.date.fromisoformat(day) if day else None
    except ValueError:
        raise Invalid("<deadline> must be a date written as YYYY-MM-DD.") from None
    person = person_called(
        given.names.login(given["id"]).removeprefix("mailto:"), given.fields.first("name")
    )
    # The protocol has no acceptance, only refusal.
    return actions.appoint(given.actor, place, role, person, deadline, at_once=True)


def accept(given: Transaction) -> Assignment:
    invitation = given.names.assignment(given.standings, given["id"])
    if invitation not in given.standings.assignments:
        raise Invalid("That invitation is someone else's.")
    actions.accept(given.actor, invitation)
    return invitation


def decline(given: Transaction) -> Event:
    return actions.decline(
        given.actor,
        given.names.assignment(given.standings, given["id"]),
        given.fields.first("reason"),
    )


def revoke(given: Transaction) -> Event:
    return actions.revoke(given.actor, given.names.assignment(given.standings, given["id"]))


@transaction.atomic
def submit(given: Transaction) -> Paper:
    actor, place = given.actor, given.place("section")
    paper = place if isinstance(place, Paper) else actions.begin(actor, place)
    deposit = own_deposit(actor, given.names, clean_line(given["id"]))
    if deposit is None and (paper.is_double_blind or given.names.is_ours(given["id"])):
        raise Invalid(
            "<id> must name a deposit of yours in this library. Its files are the manuscript."
        )
    record = deposit.draft.record if deposit else Record(titles=(Text(clean_line(given["title"])),))
    response = given.fields.first("response")
    actions.save_draft(
        actor,
        paper,
        record,
        given.fields.all("email"),
        response,
        "" if deposit else given.elsewhere(),
    )
    for upload in deposit.draft.uploads if deposit else ():
        with store.open_file(upload.sha256) as content:
            actions.attach(actor, paper, content, upload.filename)
    actions.send(actor, paper, despite_names=given.fields.first("despite_names") == "yes")
    return paper


def add_section(given: Transaction) -> Section:
    if given.names.local(given["section"]) != TOP:
        return actions.add_section(given.actor, given.section("section"), given["name"])
    given.actor.must_administer()
    venue = Venue(title=clean_line(given["name"]), authority=likely_authority(given.actor))
    venue.is_double_blind = given.fields.first("blind") == "double"
    actions.save_venue(given.actor, venue)
    return venue.sections.get()


def change_status(given: Transaction) -> Event:
    place, status = given.place("id"), given["status"]
    if isinstance(place, Section):
        return actions.change_section(given.actor, place, place.title, status, place.form)
    if status == Paper.Status.UNDER_REVIEW:
        return actions.reopen(given.actor, place)
    return actions.decide(given.actor, place, status, given.fields.first("letter"))


def move(given: Transaction) -> Event:
    return actions.move(given.actor, given.place("id"), given.section("section_id"))


@transaction.atomic
def review(given: Transaction) -> Review:
    paper, fields = (
        find_paper(given.standings, given.names.number(Paper, given["resource_id"])),
        given.fields,
    )
    asked = {each.label: each.pk for each in questions_for(given.standings.tree, paper)}
    answers = {
        each.get("question", ""): each.text or "" for each in given.element.iter("{*}answer")
    }
    if unknown := answers.keys() - asked:
        raise Invalid(
            f"The form does not ask '{min(unknown)}'. It asks: {'; '.join(asked) or 'nothing'}."
        )
    opinion = Opinion(
        fields.first("recommendation"),
        fields.first("comments"),
        fields.first("confidential"),
        {asked[question]: answer for question, answer in answers.items()},
        given.elsewhere(),
    )
    actions.save_review(given.actor, paper, opinion)
    return actions.send_review(given.actor, paper)


Handler = Callable[[Transaction], Section | Paper | Assignment | Review | Event]
HANDLERS: dict[str, Handler] = {
    "editor/assign": assign,
    "editor/accept": accept,
    "editor/decline": decline,
    "editor/revoke": revoke,
    "resource/submit": submit,
    "resource/addsection": add_section,
    "resource/status": change_status,
    "resource/changestatus": change_status,
    "resource/move": move,
    "review/submit": review,
    "resource/review": review,
}


def put(request: Request) -> str:
    if "status" in request.arguments:
        raise Invalid("A transaction cannot be deleted. Send one that undoes it.")
    format_among([TRANSACTION], request.arguments["metadataPrefix"])
    actor, names, record = request.actor, ReviewNames(), posted_record(request)
    # Not even an administrator acts as another, who may be a reviewer of the administrator's paper.
    names.own_user(
        dataclasses.replace(actor, is_administrator=False), record.findtext("{*}actor") or ""
    )
    found = [
        (handler, each)
        for path, handler in HANDLERS.items()
        for each in record.iterfind("{*}" + path.replace("/", "/{*}"))
    ]
    if len(found) != 1:
        raise Invalid(f"A record holds one transaction, out of: {', '.join(HANDLERS)}.")
    handler, element = found[0]
    return names.of_row(
        handler(Transaction(actor, Standings(actor), names, element, Fields(element)))
    )
