"""Annotating, reading and reviewing, always through the actions."""

import io

from apps.annotation import actions as annotations
from apps.annotation.models import Annotation
from apps.annotation.notes import Note
from apps.community import actions as community
from apps.community import rounds
from apps.community.models import Round
from apps.metadata.record import Name
from apps.registry import actions as registry
from apps.registry.actors import SYSTEM, actor_for
from apps.registry.models import Group, User
from apps.registry.queries import the_library
from apps.repository.access import OPEN
from apps.review import actions as review
from apps.review.actions.reviewing import Opinion
from apps.review.models import Venue
from tests.support.samples import pdf_with
from tests.support.shelves import authority, record


def acting(user):
    """As the user is now, whatever has changed since the object was read."""
    return actor_for(User.objects.get(pk=user.pk))


def switch_off(feature):
    library = the_library()
    setattr(library, feature.value, False)
    registry.save_library(SYSTEM, library)


def group(name, *members):
    made = Group.objects.create(name=name, description="A sample group", is_public=False)
    made.members.set(members)
    return made


def note(user, on, text="A remark", part="", **fields):
    """Public, unless it is a reply or is told otherwise."""
    if isinstance(on, Annotation):
        return annotations.reply(acting(user), on, Note(text, **fields))
    on.refresh_from_db()
    return annotations.annotate(
        acting(user), on.current, Note(text, **{"audience": OPEN} | fields), part
    )


def read(user, *documents):
    for each in documents:
        community.record_visit(acting(user), user, each)


def recommend():
    community.keep_noticed_visits()
    Round.objects.update(rests_until="2000-01-01T00:00Z")
    rounds.make_round()


def venue(title="Sample Letters", **fields):
    """Its top section."""
    made = Venue(title=title, authority=authority(), **fields)
    review.save_venue(SYSTEM, made)
    return made.sections.get()


def appoint(user, place, role, by=None, **options):
    section = getattr(place, "section", place)
    chosen = section.venue.roles.get(name=role)
    return review.appoint(
        acting(by) if by else SYSTEM, place, chosen, user, **{"at_once": True} | options
    )


def send_paper(user, place, title="On Herons", files=None, creators=None, addresses=(), **options):
    """To a section, or as a paper's revision."""
    actor = acting(user)
    paper = place if hasattr(place, "rounds") else review.begin(actor, place)
    described = record(title, "They wade.", creators=creators or (Name("Quill", "Ana"),))
    review.save_draft(actor, paper, described, addresses)
    for name, content in (files or {"paper.pdf": pdf_with("Herons wade")}).items():
        review.attach(actor, paper, io.BytesIO(content), name)
    review.send(actor, paper, **options)
    return paper


def send_review(user, paper, comments="Sound work.", files=None, **fields):
    review.save_review(acting(user), paper, Opinion("minor", comments, **fields))
    for name, content in (files or {}).items():
        review.attach_to_review(acting(user), paper, io.BytesIO(content), name)
    return review.send_review(acting(user), paper)
