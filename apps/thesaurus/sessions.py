"""MTS's sessions. An id is a credential, so only its digest is kept."""

import datetime
import hashlib
import secrets
from dataclasses import dataclass

from django.utils import timezone

from apps.core.errors import NotAllowed
from apps.registry.actors import Actor, actor_for
from apps.registry.models import User
from apps.thesaurus.models import Session
from apps.thesaurus.queries import Shelved, seen_by
from apps.thesaurus.vocabularies import Vocabulary, find_vocabulary

LIFE = datetime.timedelta(hours=2)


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


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def begin(actor: Actor, user: User, name: str) -> tuple[str, Vocabulary]:
    actor.must_be(user.pk)
    chosen, secret = find_vocabulary(name, seen_by(actor_for(user))), f"MTS{secrets.token_hex(20)}"
    Session.objects.filter(expires_at__lt=timezone.now()).delete()
    Session.objects.create(
        digest=_digest(secret),
        user=user,
        signed_with=_digest(user.password),
        thesaurus=chosen.thesaurus,
        language=chosen.language,
        expires_at=timezone.now() + LIFE,
    )
    return secret, chosen


def resume(secret: str) -> Sitting:
    current = Session.objects.filter(pk=_digest(secret), expires_at__gt=timezone.now())
    session = current.select_related("user").first()
    is_signed = session and session.signed_with == _digest(session.user.password)
    if session and is_signed and (actor := actor_for(session.user)).user_id:
        return Sitting(session, actor, seen_by(actor))
    raise NotAllowed("Session ID does not exist, or has expired.")


def turn_to(sitting: Sitting, name: str) -> Vocabulary:
    chosen = find_vocabulary(name, sitting.shelf)
    own = Session.objects.filter(pk=sitting.session.pk)
    own.update(thesaurus=chosen.thesaurus, language=chosen.language)
    return chosen


def end(sitting: Sitting) -> None:
    sitting.session.delete()
