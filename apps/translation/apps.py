from django.apps import AppConfig


class TranslationConfig(AppConfig):
    name = "apps.translation"

    def ready(self) -> None:
        import apps.translation.tasks  # noqa: F401
