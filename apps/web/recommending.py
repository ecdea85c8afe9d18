"""What a landing page says of a document's readers."""

from typing import Any

from apps.community import queries
from apps.community.models import STARS
from apps.registry.actors import Actor
from apps.repository.models import Document
from apps.web.listing import entry

DOCUMENTS_SHOWN, PEOPLE_SHOWN = 5, 8


def on_landing_page(actor: Actor, document: Document) -> dict[str, Any]:
    also_read = queries.also_read(actor, document)[:DOCUMENTS_SHOWN]
    found = {"average": queries.average_of(document), "also_read": list(map(entry, also_read))}
    if actor.user_id is None:
        return found
    own = queries.ratings_open_to(actor).filter(user=actor.user_id, document=document).first()
    people = queries.people_for_document(actor, document).exclude(pk=actor.user_id)
    return found | {"stars": STARS, "own": own.stars if own else 0, "people": people[:PEOPLE_SHOWN]}
