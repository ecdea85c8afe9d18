from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class MultimediaConfig(AppConfig):
    name = "apps.multimedia"
    verbose_name = _("Video and audio")

    def ready(self) -> None:
        import apps.multimedia.receivers
        import apps.multimedia.verbs  # noqa: F401
