from django.apps import AppConfig


class IndexConfig(AppConfig):
    name = "apps.index"

    def ready(self) -> None:
        import apps.index.tasks
        import apps.index.verbs  # noqa: F401
