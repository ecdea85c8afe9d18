"""Sections, papers and transactions as XML. A paper's details come only from a `Sight`."""

from collections.abc import Iterator, Sequence
from urllib.parse import parse_qs, urlsplit

from apps.metadata.xml import leaf, nest, tag
from apps.odl.components.review.naming import ReviewNames
from apps.review.models import Assignment, Event, Paper, Review, Section
from apps.review.sight import SeenFile, SeenReview, SeenRound, Sight
from apps.review.standing import Standings, editors_of

_OF_EDITORS = (Event.Kind.ASSIGNED, Event.Kind.ACCEPTED, Event.Kind.DECLINED, Event.Kind.REVOKED)


class Summaries:
    def __init__(self, standings: Standings, site: str) -> None:
        self._standings, self._site, self.names = standings, site, ReviewNames()

    def brief(self, place: Section | Paper) -> str:
        """It, within the sections above it."""
        return self._within(place, self._facts(place), [])

    def whole(self, place: Section | Paper) -> str:
        standings = self._standings
        editors = [each for level in editors_of(place, standings.tree) for each in level]
        if isinstance(place, Section):
            own = (
                place.assignments.filter(state__in=Assignment.OPEN)
                if standings.of(place).is_editor
                else ()
            )
            people = dict.fromkeys([*(e for e in editors if e.section_id == place.pk), *own])
            return self._within(
                place, self._facts(place) + "".join(map(self._editor, people)), editors
            )
        sight, path = Sight(standings, place), self._site + place.get_absolute_url()
        people = dict.fromkeys([*(e for e in editors if e.paper_id), *sight.assignments])
        details = [
            self._facts(place),
            leaf("submitter", self.names.of_user(sight.submitter)),
            *(self._round(each, path) for each in sight.rounds[-1:]),
            *(self._editor(each) for each in people if each.state in Assignment.STANDING),
            *(
                nest("draft", tag("title", each.record.title), self._round(each, path))
                for each in sight.rounds[:-1]
            ),
        ]
        return self._within(place, "".join(details), editors)

    def _within(self, place: Section | Paper, inner: str, editors: Sequence[Assignment]) -> str:
        is_paper = isinstance(place, Paper)
        written = nest("resource" if is_paper else "section", inner)
        for above in self._standings.tree.line(
            place.section_id if isinstance(place, Paper) else place.parent_id
        ):
            own = (self._editor(each) for each in editors if each.section_id == above.pk)
            written = nest("section", self._facts(above), *own, written)
        return written

    def _facts(self, place: Section | Paper) -> str:
        status = place.status if isinstance(place, Paper) else self._standings.tree.status(place.pk)
        return (
            tag("title", str(place))
            + tag("internal_id", self.names.of_row(place))
            + tag("status", status)
        )

    def _person(self, assignment: Assignment) -> Iterator[str]:
        yield from (tag("role", assignment.role.name), tag("name", str(assignment)))
        yield leaf(
            "id", self.names.of_user(assignment.user) if self._standings.actor.user_id else ""
        )
        yield tag("internal_id", self.names.of_row(assignment))
        yield from (
            leaf("deadline", str(assignment.deadline or "")),
            tag("status", assignment.state),
        )

    def _editor(self, assignment: Assignment) -> str:
        return nest("editor", *self._person(assignment))

    def _round(self, seen: SeenRound, path: str) -> str:
        return "".join(
            [
                tag("round", str(seen.number)),
                *(tag("creator", each.inverted) for each in seen.record.creators),
                *(tag("abstract", each.value) for each in seen.record.abstracts),
                _pointer(seen.elsewhere),
                _files(seen.files, path),
                leaf("response", seen.response),
                leaf("decision", seen.decision),
                leaf("letter", seen.letter),
                *(self._review(each, path) for each in seen.reviews),
            ]
        )

    def _review(self, seen: SeenReview, path: str) -> str:
        return nest(
            "review",
            tag("internal_id", self.names.numbered(Review, seen.number)),
            tag("name", seen.reviewer),
            tag("editor", self.names.of_row(seen.assignment)) if seen.assignment else "",
            _pointer(seen.elsewhere),
            leaf("recommendation", seen.recommendation),
            *(leaf("answer", each.value, question=each.question) for each in seen.answers),
            leaf("comments", seen.comments),
            leaf("confidential", seen.confidential),
            _files(seen.files, path),
        )

    def transaction(self, event: Event) -> str:
        """For an editor of its paper or section, or for whoever did it."""
        about = (
            self.names.numbered(Paper, event.paper_id)
            if event.paper_id
            else self.names.numbered(Section, event.section_id)
        )
        facts = [
            *(self._person(event.assignment) if event.assignment else ()),
            tag("resource", about),
            leaf("note", event.note),
        ]
        kind = nest("editor" if event.kind in _OF_EDITORS else "resource", nest(event.kind, *facts))
        return leaf("actor", self.names.of_user(event.user)) + kind


def _pointer(address: str) -> str:
    query = {name: values[0] for name, values in parse_qs(urlsplit(address).query).items()}
    facts = {
        "baseURL": address.rpartition("?")[0],
        "id": query.get("identifier", ""),
        "metadataPrefix": query.get("metadataPrefix", ""),
    }
    return "".join(leaf(name, value) for name, value in facts.items())


def _files(files: Sequence[SeenFile], path: str) -> str:
    return "".join(
        leaf("file", f"{path}files/{number}", name=upload.filename) for number, upload in files
    )
