import pytest
from django.apps import apps
from django.core.management import call_command
from django.db import connection


def schemas():
    with connection.cursor() as cursor:
        cursor.execute("SELECT tablename, schemaname FROM pg_tables")
        return dict(cursor.fetchall())


def expected(settings):
    return {
        model._meta.db_table: model._meta.app_label
        for model in apps.get_models(include_auto_created=True)
        if model._meta.app_label in settings.LIBRARY_APPS
    }


def test_each_apps_tables_are_in_its_own_schema(db, settings):
    assert set(expected(settings).values()) >= {"registry", "repository", "libmgt"}
    assert expected(settings).items() <= schemas().items()


@pytest.mark.drill
@pytest.mark.django_db(transaction=True)
def test_migrations_run_backwards_and_forwards_across_schemas(settings):
    call_command("migrate", "repository", "zero", verbosity=0)
    assert "repository_document" not in schemas()
    call_command("migrate", verbosity=0)
    assert expected(settings).items() <= schemas().items()
