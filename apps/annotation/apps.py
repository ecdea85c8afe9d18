from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class AnnotationConfig(AppConfig):
    name = "apps.annotation"
    verbose_name = _("Annotations")

    def ready(self) -> None:
        import apps.annotation.receivers
        import apps.annotation.verbs  # noqa: F401
