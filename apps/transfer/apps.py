from django.apps import AppConfig


class TransferConfig(AppConfig):
    name = "apps.transfer"

    def ready(self) -> None:
        import apps.transfer.verbs  # noqa: F401
