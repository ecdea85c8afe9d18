"""Identifiers such as `oai:library.example:review/paper-6`."""

import re

from apps.core.errors import NotFound
from apps.odl.identifiers import Names
from apps.review.models import Assignment, Event, Paper, Review, Section
from apps.review.queries import find_section
from apps.review.sight import find_paper
from apps.review.standing import Standings

TOP = "review/top"  # above all venues


class ReviewNames(Names):
    def of_row(self, row: Section | Paper | Assignment | Review | Event) -> str:
        return self.numbered(type(row), row.pk)

    def numbered(self, kind: type, pk: int | None) -> str:
        return self.of(f"review/{kind.__name__.lower()}-{pk}")

    def number(self, kind: type, identifier: str) -> int:
        """0 if it names no such thing."""
        match = re.fullmatch(
            rf"review/{kind.__name__.lower()}-([0-9]{{1,17}})", self.local(identifier)
        )
        return int(match[1]) if match else 0

    def place(self, standings: Standings, identifier: str) -> Section | Paper:
        if pk := self.number(Paper, identifier):
            return find_paper(standings, pk)
        if pk := self.number(Section, identifier):
            return find_section(standings, pk)
        raise NotFound(f"There is no section or paper {identifier}.")

    def assignment(self, standings: Standings, identifier: str) -> Assignment:
        found = Assignment.objects.filter(pk=self.number(Assignment, identifier)).first()
        if found is None or not (
            found in standings.assignments or standings.of(found.place).is_editor
        ):
            raise NotFound(f"There is no assignment {identifier}.")
        return found
