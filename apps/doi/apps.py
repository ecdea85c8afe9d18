from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class DoiConfig(AppConfig):
    name = "apps.doi"
    verbose_name = _("DOIs")

    def ready(self) -> None:
        import apps.doi.tasks  # noqa: F401
