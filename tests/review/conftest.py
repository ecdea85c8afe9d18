import pytest

from apps.review import actions
from tests.support.community import acting, appoint, send_paper, venue
from tests.support.shelves import letters, user


class Journal:
    """A managing editor above an issue with a guest editor, and one paper in that."""

    def __init__(self, **options):
        self.top = venue(**options)
        self.chief, self.guest = user("chief"), user("guest")
        self.author = user("ana", full_name="Ana Quill")
        self.reviewer = user("rex", full_name="Rex Reader")
        appoint(self.chief, self.top, "Managing Editor")
        self.issue = actions.add_section(acting(self.chief), self.top, "Issue 1")
        appoint(self.guest, self.issue, "Guest Editor", by=self.chief)
        self.paper = send_paper(self.author, self.issue)
        self.task = appoint(self.reviewer, self.paper, "Reviewer", by=self.guest)
        letters()

    def decide(self, decision, letter=""):
        return actions.decide(acting(self.guest), self.paper, decision, letter)


@pytest.fixture
def journal(db):
    return Journal()
