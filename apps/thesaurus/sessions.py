"""MTS's sessions, each on one language of one thesaurus."""

from dataclasses import dataclass

from apps.core.errors import NotAllowed
from apps.registry.actors import Actor, actor_for
from apps.registry.models import User
from apps.thesaurus.models import Session
from apps.thesaurus.queries import Shelved, seen_by
from apps.thesaurus.vocabularies import Vocabulary, find_vocabulary


@dataclass(frozen=True)
class Sitting:
    session: Session
    actor: Actor
    shelf: list[Shelved]  # all that the actor sees

    @property
    def vocabulary(self) -> Vocabulary:
        for each in self.shelf:
            if each.thesaurus.pk == self.session.thesaurus_id:
                return Vocabulary(each, self.session.language)
        raise NotAllowed("The session's thesaurus is no longer open to you.")


def begin(actor: Actor, user: User, name: str) -> tuple[str, Vocabulary]:
    actor.must_be(user.pk)
    chosen = find_vocabulary(name, seen_by(actor_for(user)))
    return Session(user=user, thesaurus=chosen.thesaurus, language=chosen.language).begin(
        actor
    ), chosen


def resume(secret: str) -> Sitting:
    session, actor = Session.resume(secret)
    return Sitting(session, actor, seen_by(actor))


def turn_to(sitting: Sitting, name: str) -> Vocabulary:
    chosen = find_vocabulary(name, sitting.shelf)
    own = Session.objects.filter(pk=sitting.session.pk)
    own.update(thesaurus=chosen.thesaurus, language=chosen.language)
    return chosen


def end(sitting: Sitting) -> None:
    sitting.session.delete()
