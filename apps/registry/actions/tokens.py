"""API tokens and protocol sessions. The secret is returned once, and never stored."""

import datetime
import hashlib
import secrets

from django.utils import timezone

from apps.registry.actors import Actor
from apps.registry.models import Token, User

SESSION_LENGTH = datetime.timedelta(hours=2)


def digest_of(secret: str) -> str:
    # A fast hash is enough: the secret is random, and too long to guess.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def issue_token(actor: Actor, user: User, name: str) -> str:
    actor.must_be(user.pk)
    secret = f"odl_{secrets.token_urlsafe(32)}"
    user.tokens.create(name=name, digest=digest_of(secret))
    return secret


def begin_session(actor: Actor, user: User) -> str:
    actor.must_be(user.pk)
    Token.objects.filter(expires_at__lt=timezone.now()).delete()
    secret = secrets.token_urlsafe(32)
    user.tokens.create(
        name="session",
        digest=digest_of(secret),
        expires_at=timezone.now() + SESSION_LENGTH,
        password_mark=user.get_session_auth_hash(),
    )
    return secret


def revoke_token(actor: Actor, token: Token) -> None:
    actor.must_be(token.user_id)
    token.delete()
    # One of them may have been begun with this token.
    Token.objects.filter(user_id=token.user_id, expires_at__isnull=False).delete()
