from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class RepositoryConfig(AppConfig):
    name = "apps.repository"
    verbose_name = _("Catalogue")

    def ready(self) -> None:
        import apps.repository.tasks
        import apps.repository.verbs  # noqa: F401
