from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ThesaurusConfig(AppConfig):
    name = "apps.thesaurus"
    verbose_name = _("Subjects")

    def ready(self) -> None:
        import apps.thesaurus.verbs  # noqa: F401
