from django.apps import AppConfig


class BrowseConfig(AppConfig):
    name = "apps.browse"

    def ready(self) -> None:
        import apps.browse.verbs  # noqa: F401
