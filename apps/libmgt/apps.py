from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class LibMgtConfig(AppConfig):
    name = "apps.libmgt"
    verbose_name = _("Deposits")

    def ready(self) -> None:
        import apps.libmgt.receivers
        import apps.libmgt.verbs  # noqa: F401
