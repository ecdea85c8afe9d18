from django.apps import AppConfig


class MediatorConfig(AppConfig):
    name = "apps.mediator"

    def ready(self) -> None:
        import apps.mediator.verbs  # noqa: F401
