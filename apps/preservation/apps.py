from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class PreservationConfig(AppConfig):
    name = "apps.preservation"
    verbose_name = _("Preservation")

    def ready(self) -> None:
        import apps.preservation.tasks  # noqa: F401
