from django.apps import AppConfig


class UserInterfaceConfig(AppConfig):
    name = "apps.ui"

    def ready(self) -> None:
        import apps.ui.verbs  # noqa: F401
