"""Sessions of one OLP service. An id is a credential, so only its digest is kept."""

import secrets
from typing import ClassVar, Self

from django.db import models
from django.utils import timezone

from apps.core.errors import NotAllowed
from apps.registry.actions.tokens import SESSION_LENGTH, digest_of
from apps.registry.actors import Actor, actor_for
from apps.registry.models import User


class ServiceSession(models.Model):
    """Its id stands in addresses, so unlike a token it opens no other service."""

    PREFIX: ClassVar[str]

    digest = models.CharField(primary_key=True, max_length=64)
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    signed_with = models.CharField(max_length=64)  # so that a new password ends it
    expires_at = models.DateTimeField()

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.PREFIX} session of user {self.user_id}"

    def begin(self, actor: Actor) -> str:
        """Returns its id."""
        actor.must_be(self.user_id)
        type(self)._default_manager.filter(expires_at__lt=timezone.now()).delete()
        secret = self.PREFIX + secrets.token_hex(20)
        self.digest, self.signed_with = digest_of(secret), digest_of(self.user.password)
        self.expires_at = timezone.now() + SESSION_LENGTH
        self.save(force_insert=True)
        return secret

    @classmethod
    def resume(cls, secret: str) -> tuple[Self, Actor]:
        current = cls._default_manager.filter(pk=digest_of(secret), expires_at__gt=timezone.now())
        session = current.select_related("user").first()
        is_signed = session and session.signed_with == digest_of(session.user.password)
        if session and is_signed and (actor := actor_for(session.user)).user_id:
            return session, actor
        raise NotAllowed("Session ID does not exist, or has expired.")
