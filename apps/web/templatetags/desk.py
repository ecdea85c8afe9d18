"""What the desk's front page counts."""

from typing import Any

from django import template
from django.db.models import Count, Q
from django.db.models.options import Options

from apps.annotation.models import Report
from apps.annotation.queries import reports_for
from apps.doi.models import Doi
from apps.harvest.models import Source
from apps.libmgt.models import Request, Step
from apps.multimedia.models import Recording
from apps.multimedia.queries import recordings_managed_by
from apps.preservation.holders import damage_for
from apps.registry.actors import actor_for
from apps.registry.models import Letter
from apps.repository.admin.conversions import unfinished_conversions
from apps.repository.models import Conversion, Document
from apps.web.desk import JOBS

register = template.Library()
DASHBOARD_ROWS = 6


@register.filter
def use(opts: Options[Any]) -> str:
    return next((str(e[opts.label_lower]) for e in JOBS.values() if opts.label_lower in e), "")


@register.simple_tag
def desk_summary(user: Any) -> dict[str, Any]:
    actor = actor_for(user)
    inbox = Request.objects.sent_to(actor)
    steps = Step.objects.filter(request__in=inbox).select_related("request", "user")
    sources = Source.objects.present().managed_by(actor)
    return {
        **sources.aggregate(sources=Count("pk"), failing=Count("pk", filter=Q(failures__gt=0))),
        "reports": reports_for(actor).filter(outcome=Report.Outcome.OPEN).count(),
        "unplayable": recordings_managed_by(actor).exclude(state=Recording.State.DONE).count(),
        "unregistered": Doi.objects.filter(
            failures__gt=0, document__in=Document.objects.managed_by(actor)
        ).count(),
        "damaged": damage_for(actor).count(),
        "waiting": inbox.waiting().count(),
        "oldest": inbox.waiting().select_related("owner").order_by("submitted_at")[:DASHBOARD_ROWS],
        "steps": steps.order_by("-pk")[:DASHBOARD_ROWS],
        "documents": Document.objects.managed_by(actor).published().count(),
        "unconverted": unfinished_conversions(actor)
        .exclude(state=Conversion.State.WAITING)
        .count(),
        "undelivered": Letter.objects.filter(attempts__gt=0).count()
        if actor.is_administrator
        else 0,
    }
