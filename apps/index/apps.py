from django.apps import AppConfig


class IndexConfig(AppConfig):
    name = "apps.index"

    def ready(self) -> None:
        import apps.index.tasks  # noqa: F401
