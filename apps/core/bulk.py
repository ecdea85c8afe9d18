"""Many rows at once. Model instances would cost more than the database does."""

from collections.abc import Iterable, Sequence
from typing import Any

import msgspec
from django.db import connection, models

from apps.core.prepared import Given


def reserve_ids(model: type[models.Model], count: int) -> list[int]:
    """Primary keys in advance, so that new rows can refer to one another."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT nextval((SELECT pg_get_serial_sequence(%s, 'id'))::regclass)"
            " FROM generate_series(1, %s)",
            [model._meta.db_table, count],
        )
        return [number for (number,) in cursor.fetchall()]


def copy_in(model: type[models.Model], rows: Sequence[dict[str, Any]]) -> None:
    """Each row has the same columns, in the same order, with values as the database takes them.

    Columns that are left out get their field's default.
    """
    if not rows:
        return
    defaults = {
        field.column: field.get_default()
        for field in model._meta.concrete_fields
        if field.column not in rows[0] and not field.primary_key
    }
    table, columns = _names([model._meta.db_table]), _names([*rows[0], *defaults])
    rest = tuple(defaults.values())
    with (
        connection.wrap_database_errors,
        connection.cursor() as cursor,
        cursor.copy(f"COPY {table} ({columns}) FROM STDIN") as copy,
    ):
        for row in rows:
            copy.write_row((*row.values(), *rest))


def update_from(model: type[models.Model], rows: Sequence[dict[str, Any]]) -> None:
    """Each row has the primary key first, and then the same columns as the others."""
    if not rows:
        return
    table, (key, *columns) = _names([model._meta.db_table]), map(_names, zip(rows[0]))
    changes = ", ".join(f"{column} = new.{column}" for column in columns)
    with connection.cursor() as cursor:
        cursor.execute(
            f"UPDATE {table} AS old SET {changes}"
            f" FROM jsonb_populate_recordset(NULL::{table}, %s) AS new WHERE old.{key} = new.{key}",
            [msgspec.json.encode(rows).decode()],
        )


def _names(names: Iterable[str | None]) -> str:
    return ", ".join(connection.ops.quote_name(str(name)) for name in names)


@models.Field.register_lookup
class AnyOf(models.Lookup[Any]):
    """`id__any=values`: `__in` with the values sent as one array, not prepared one by one."""

    lookup_name = "any"
    prepare_rhs = False

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        column, parameters = self.process_lhs(compiler, connection)
        values = self.rhs if isinstance(self.rhs, Given) else list(self.rhs)
        return f"{column} = ANY(%s)", (*parameters, values)
