from django.apps import AppConfig


class AlertsConfig(AppConfig):
    name = "apps.alerts"

    def ready(self) -> None:
        import apps.alerts.tasks
        import apps.alerts.verbs  # noqa: F401
