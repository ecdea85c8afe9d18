from django.apps import AppConfig


class CommunityConfig(AppConfig):
    name = "apps.community"

    def ready(self) -> None:
        import apps.community.receivers
        import apps.community.tasks  # noqa: F401
