from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class TransferConfig(AppConfig):
    name = "apps.transfer"
    verbose_name = _("Import and export")

    def ready(self) -> None:
        import apps.transfer.tasks
        import apps.transfer.verbs  # noqa: F401
