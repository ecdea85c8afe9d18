"""Queries that most pages ask. Building and planning one costs more than running it."""

import functools
from collections.abc import Callable
from typing import Any

import psycopg
from django.db import connection, models


class Given(models.Expression):
    """In a `Prepared` query, the place of the value that is given each time."""

    def __init__(self) -> None:
        super().__init__(models.Field())

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        return "%s", (self,)


class Prepared:
    """A `values_list` query, compiled once, and planned once for each connection."""

    def __init__(self, rows: models.QuerySet[Any, Any]) -> None:
        self._compiler = rows.query.get_compiler(rows.db)
        self._sql, self._parameters = self._compiler.as_sql()

    def rows(self, value: Any = None) -> list[Any]:
        parameters = [value if isinstance(each, Given) else each for each in self._parameters]
        with connection.cursor() as cursor:
            # Django's own cursors write values into the text, which leaves nothing to prepare.
            cursor.cursor.close()
            cursor.cursor = psycopg.Cursor(connection.connection)
            cursor.execute(self._sql, parameters)
            return list(self._compiler.results_iter([cursor.fetchall()], tuple_expected=True))


def prepared(build: Callable[[], models.QuerySet[Any, Any]]) -> Callable[..., list[Any]]:
    """Makes a function that builds a query into one that takes its `Given` and returns its rows."""
    query = functools.cache(lambda: Prepared(build()))
    return lambda value=None: query().rows(value)
