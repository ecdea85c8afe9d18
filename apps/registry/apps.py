from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class RegistryConfig(AppConfig):
    name = "apps.registry"
    verbose_name = _("Library and people")

    def ready(self) -> None:
        import apps.registry.tasks
        import apps.registry.verbs  # noqa: F401
