from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class HarvestConfig(AppConfig):
    name = "apps.harvest"
    verbose_name = _("Harvesting")

    def ready(self) -> None:
        import apps.harvest.tasks  # noqa: F401
