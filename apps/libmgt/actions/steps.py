"""What every step of a request does: lock it, check its state, record it and send mail."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from django.db import transaction
from django.utils.translation import gettext as _

from apps.core.errors import Conflict
from apps.libmgt import letters
from apps.libmgt.models import Request, Step
from apps.meta.routing import must_serve
from apps.meta.services import Kind
from apps.registry.actors import Actor


def lock(request: Request) -> None:
    """Reload it, and hold its row until the transaction ends."""
    try:
        request.refresh_from_db(from_queryset=Request.objects.select_for_update())
    except Request.DoesNotExist:
        raise Conflict(_("This deposit has been deleted.")) from None


@contextmanager
def taking_step(
    actor: Actor,
    request: Request,
    step: Step.Kind,
    from_states: Collection[str],
    revision: int | None = None,
    note: str = "",
) -> Iterator[None]:
    """Of two people who act at once, the second is refused."""
    must_serve(Kind.LIBMGT, request.authority.name)
    with transaction.atomic():
        lock(request)
        if request.state not in from_states:
            if not request.steps.exists():
                raise Conflict(_("This deposit has not been sent for approval yet."))
            state = request.get_state_display()
            raise Conflict(_("Someone has acted on this deposit already. It is now: %s.") % state)
        if revision not in (None, request.revision):
            raise Conflict(_("Someone else changed this deposit after you opened it."))
        yield
        request.revision += 1
        request.save()
        letters.announce(request.steps.create(kind=step, user_id=actor.user_id, note=note))
