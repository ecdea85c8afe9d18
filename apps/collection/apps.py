from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class CollectionConfig(AppConfig):
    name = "apps.collection"
    verbose_name = _("Collections")

    def ready(self) -> None:
        import apps.collection.tasks
        import apps.collection.verbs  # noqa: F401
        from apps.collection.copies import holdings
        from apps.meta.replicas import HOLDINGS
        from apps.meta.services import Kind

        HOLDINGS[Kind.COLLECTION] = holdings
