"""A librarian's decision, as the review page and the inbox's bulk actions both send it."""

import enum

from django.http import QueryDict
from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.libmgt import actions
from apps.libmgt.models import Request
from apps.metadata.text import clean_paragraphs
from apps.registry.actors import Actor


class Decision(enum.StrEnum):
    APPROVE = "approve"
    RETURN = "return"
    REJECT = "reject"


def decide(actor: Actor, deposit: Request, posted: QueryDict) -> None:
    decision, message = posted.get("decision"), clean_paragraphs(posted.get("message", ""))
    # A form without the revision matches none, and is refused as stale.
    seen = posted.get(f"revision-{deposit.pk}", "")
    revision = int(seen) if seen.isdecimal() and len(seen) < 10 else 0
    if decision == Decision.APPROVE:
        actions.approve(actor, deposit, revision=revision)
    elif decision == Decision.RETURN:
        actions.send_back(actor, deposit, message, revision=revision)
    elif decision == Decision.REJECT:
        actions.reject(actor, deposit, message, delete="delete" in posted, revision=revision)
    else:
        raise Invalid(_("Choose to approve, return or reject."))
