"""How often one person may post. The rows are counted, so no cache can lose the count."""

import datetime
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.errors import Throttled

MOST_WITHIN_SECONDS = {60: 20, 86_400: 500}


def must_not_flood(own: QuerySet[Any]) -> None:
    now, times = timezone.now(), own.order_by("-created_at").values_list("created_at", flat=True)
    for seconds, most in MOST_WITHIN_SECONDS.items():
        for oldest in times[most - 1 : most]:
            if (wait := (oldest + datetime.timedelta(seconds=seconds) - now).total_seconds()) > 0:
                message = _("You have posted a lot in a short time. Try again in %d min.")
                raise Throttled(message % (wait // 60 + 1), int(wait) + 1)
