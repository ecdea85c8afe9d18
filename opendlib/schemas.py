"""One PostgreSQL schema per app.

Migrations create tables in `public` under Django's usual names, and each is then moved to its
app's schema. Every schema is on the search path, so queries and later migrations still find it.
"""

from typing import Any

from django.apps import apps
from django.conf import settings
from django.db import connections, transaction
from django.db.backends.base.base import BaseDatabaseWrapper


def misplaced_tables(connection: BaseDatabaseWrapper) -> dict[str, str]:
    """The apps' tables that are still in `public`, each with the schema it belongs in."""
    homes = {
        model._meta.db_table: label
        for label in settings.LIBRARY_APPS
        for model in apps.get_app_config(label).get_models(include_auto_created=True)
    }
    with connection.cursor() as cursor:
        cursor.execute("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")
        return {table: homes[table] for (table,) in cursor.fetchall() if table in homes}


def move_tables_to_schemas(using: str, **_signal: Any) -> None:
    connection = connections[using]
    quote = connection.ops.quote_name
    with transaction.atomic(using), connection.cursor() as cursor:
        for table, schema in misplaced_tables(connection).items():
            cursor.execute(f"CREATE SCHEMA IF NOT EXISTS {quote(schema)}")
            cursor.execute(f"ALTER TABLE public.{quote(table)} SET SCHEMA {quote(schema)}")
