from django.apps import AppConfig


class DienstConfig(AppConfig):
    name = "apps.dienst"

    def ready(self) -> None:
        import apps.dienst.verbs  # noqa: F401
