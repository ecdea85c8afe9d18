from apps.review.models.assignments import Answer, Assignment, Review
from apps.review.models.events import Event
from apps.review.models.files import HeldFile
from apps.review.models.papers import Paper, Round
from apps.review.models.venues import Question, ReviewForm, Role, Section, Venue

__all__ = [
    "Answer",
    "Assignment",
    "Event",
    "HeldFile",
    "Paper",
    "Question",
    "Review",
    "ReviewForm",
    "Role",
    "Round",
    "Section",
    "Venue",
]
