from django.apps import AppConfig


class FederationConfig(AppConfig):
    name = "apps.federation"

    def ready(self) -> None:
        import apps.federation.tasks
        import apps.federation.verbs  # noqa: F401
