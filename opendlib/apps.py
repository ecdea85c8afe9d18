from django.apps import AppConfig
from django.db.models.signals import post_migrate


class ProjectConfig(AppConfig):
    name = "opendlib"

    def ready(self) -> None:
        import opendlib.celery  # noqa: F401 (tasks sent from any process use this app)
        from opendlib.schemas import move_tables_to_schemas

        post_migrate.connect(move_tables_to_schemas)
