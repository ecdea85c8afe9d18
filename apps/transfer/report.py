"""What an import did."""

import enum
from dataclasses import dataclass, field

from apps.metadata.reading import BadEntry, Entry, Gone


class Severity(enum.StrEnum):
    ERROR = "error"  # the record, or the rest of the file, did not go in
    WARNING = "warning"


@dataclass(frozen=True)
class Problem:
    severity: Severity
    file: str
    message: str
    position: int | None = None
    line: int | None = None
    id: str = ""

    def __str__(self) -> str:
        place = f", record {self.position}" if self.position else ""
        place += f" (line {self.line})" if self.line else ""
        name = f" '{self.id}'" if self.id else ""
        return f"{self.file}{place}{name}: {self.severity}: {self.message}"


@dataclass
class Report:
    created: int = 0
    updated: int = 0
    unchanged: int = 0
    deleted: int = 0
    failed: int = 0
    problems: list[Problem] = field(default_factory=list)

    def add(self, problem: Problem) -> None:
        self.problems.append(problem)
        self.failed += problem.severity is Severity.ERROR

    def note(
        self,
        file: str,
        item: Entry | BadEntry | Gone,
        message: str,
        severity: Severity = Severity.WARNING,
    ) -> None:
        self.add(
            Problem(
                severity, file, message, item.position.number, item.position.line, item.source_id
            )
        )
