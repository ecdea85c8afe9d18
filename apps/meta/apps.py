from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class MetaConfig(AppConfig):
    name = "apps.meta"
    verbose_name = _("Federation")

    def ready(self) -> None:
        import apps.meta.receivers  # noqa: F401
