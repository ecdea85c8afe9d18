"""What the sample's readers and authors have done. Nobody can sign in to their accounts."""

from pathlib import Path

from apps.annotation import actions as annotations
from apps.annotation.kinds import Kind
from apps.annotation.notes import Note, Pointer
from apps.community.actions import rate
from apps.libmgt import actions as deposits
from apps.metadata.times import Interval
from apps.registry.actions import set_rights
from apps.registry.actors import SYSTEM, Actor, actor_for
from apps.registry.models import Authority, Right, User
from apps.registry.queries import the_library
from apps.repository.access import OPEN
from apps.repository.drafts import Draft
from apps.repository.queries.documents import find_document, find_version
from apps.review.actions import save_venue
from apps.review.models import Venue
from opendlib.sample.shelves import own_record, views_of

NOTES = {
    "galilei-1610": Note(
        "The film in this library draws two of the things that this book reports.",
        Kind.REFERENCE,
        OPEN,
        links=(Pointer("refers to", "sample/galileo"),),
    ),
    "searching": Note("This is the part that I come back to.", Kind.COMMENT, OPEN, page=1),
    "galileo": Note("Why does Io move fastest?", Kind.QUESTION, OPEN, interval=Interval(6, 12)),
}
ANSWER = Note("It is nearest to Jupiter, and goes round in under two days.", Kind.EXPLANATION)
STARS = {"galileo": (5, 4), "galilei-1610": (5, 5), "darwin-1859": (4, 5)}
CALL = (
    "A sample journal. Send it a paper to try double-blind review; the desk appoints its editors."
)


def add_readers(authority: Authority, folder: Path) -> None:
    library, venue = the_library(), Venue(title="Sample Letters", description=CALL)
    logins = {"sample.reader": "Sample Reader", "sample.author": "Sample Author"}
    if any(User.objects.filter(username__iexact=each).exists() for each in logins):
        return  # nobody's real account may be made to say these things
    reader, author = (_account(authority, *each) for each in logins.items())
    if library.offers_annotations:
        for name, note in NOTES.items():
            version = find_version(find_document(SYSTEM, f"{authority.name}/{name}"))
            written = annotations.annotate(reader, version, note)
            if note.kind == Kind.QUESTION:
                annotations.reply(author, written, ANSWER)
    if library.offers_ratings:
        for name, given in STARS.items():
            for actor, stars in zip((reader, author), given, strict=True):
                rate(actor, find_document(SYSTEM, f"{authority.name}/{name}"), stars)
    if library.offers_review and not Venue.objects.exists():
        venue.authority = authority
        save_venue(SYSTEM, venue)
    described = {"title": "Reading lamps: a deposit to approve", "type": "report"}
    draft = Draft(own_record(described), views_of({"files": ["lighting.txt"]}, folder), OPEN)
    deposits.submit(author, authority, draft)


def _account(authority: Authority, login: str, name: str) -> Actor:
    user = User.objects.create_user(login, full_name=name)
    set_rights(SYSTEM, user, [(authority, Right.Role.SUBMITTER)])
    return actor_for(user)
