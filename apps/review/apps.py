from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ReviewConfig(AppConfig):
    name = "apps.review"
    verbose_name = _("Peer review")

    def ready(self) -> None:
        import apps.review.receivers
        import apps.review.tasks  # noqa: F401
