from django.apps import AppConfig, apps
from django.contrib import admin
from django.contrib.admin import apps as admin_apps
from django.db.models.signals import post_migrate


class DeskConfig(admin_apps.AdminConfig):
    default_site = "apps.web.desk.Desk"


class ProjectConfig(AppConfig):
    name = "opendlib"

    def ready(self) -> None:
        import opendlib.celery  # first: tasks sent from any process use this app
        import opendlib.schedule  # noqa: F401
        from opendlib.schemas import move_tables_to_schemas

        # allauth's list of addresses would be a second place to change them, outside the actions.
        admin.autodiscover()
        admin.site.unregister(apps.get_model("account", "EmailAddress"))
        post_migrate.connect(move_tables_to_schemas)
