from typing import Any

from django.dispatch import receiver
from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.meta.checking import gaps_for
from apps.meta.queries import the_map
from apps.meta.services import BY_AUTHORITY
from apps.registry.actions.library import authority_wanted


@receiver(authority_wanted)
def _must_be_served(name: str, **_signal: Any) -> None:
    setup = the_map().setup
    if gap := next((each for kind in BY_AUTHORITY for each in gaps_for(setup, kind, name)), None):
        advice = _("An administrator must first name it in the federation, or * for all the rest.")
        raise Invalid(f"{gap} {advice}")
