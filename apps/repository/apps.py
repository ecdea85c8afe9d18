from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _


class RepositoryConfig(AppConfig):
    name = "apps.repository"
    verbose_name = _("Catalogue")

    def ready(self) -> None:
        import apps.repository.tasks
        import apps.repository.verbs  # noqa: F401
        from apps.repository.actions.licences import offer_first_licences

        post_migrate.connect(offer_first_licences, sender=self)
