from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class EditorConfig(AppConfig):
    name = "apps.editor"
    verbose_name = _("Metadata editor")

    def ready(self) -> None:
        import apps.editor.receivers  # noqa: F401
