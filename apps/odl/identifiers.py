"""OAI identifiers of documents, annotations, people and the things of peer review."""

from apps.core.errors import Invalid
from apps.oai import replies
from apps.registry.actors import Actor
from apps.registry.models import User
from apps.registry.queries import own_user, the_library
from apps.repository.models import Document
from apps.repository.queries.documents import find_document


class Names:
    def __init__(self) -> None:
        self._prefix = replies.identifier_prefix(the_library().oai_namespace)

    def of(self, local: str) -> str:
        return self._prefix + local

    def of_user(self, user: User | None) -> str:
        return self.of(f"user/{user.username}") if user else ""

    def is_ours(self, identifier: str) -> bool:
        return identifier.startswith(self._prefix)

    def local(self, identifier: str) -> str:
        """A bare handle or login is taken too."""
        if not (found := identifier.strip().removeprefix(self._prefix)):
            raise Invalid("An identifier is missing.")
        return found

    def login(self, identifier: str) -> str:
        return self.local(identifier).removeprefix("user/")

    def document(self, actor: Actor, identifier: str) -> Document:
        return find_document(actor, self.local(identifier))

    def own_user(self, actor: Actor, identifier: str) -> User:
        """With none, the actor."""
        if identifier:
            return own_user(actor, self.login(identifier))
        return User.objects.get(pk=actor.user_id or 0)
