"""Opening a library: its servers running, reachable, and its tables up to date."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

import redis
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.db import DatabaseError, connection, connections
from django.db.migrations.executor import MigrationExecutor

from apps.core.locks import Lock, session_lock
from apps.index.configuration import configuration
from apps.repository.conversion.converters import converters
from opendlib import releases
from opendlib.embedded.services import Services
from opendlib.errors import StartupError
from opendlib.schemas import misplaced_tables


@contextmanager
def open_library(*, upgrade: bool = True) -> Iterator[Services]:
    releases.check_folder(settings.DATA_FOLDER)
    services = Services(settings.DATA_FOLDER)
    try:
        converters()
        configuration()
    except ImproperlyConfigured as error:
        raise StartupError(str(error)) from error
    check_outside_servers()  # first, so that a wrong address is reported before anything starts
    with services.held():
        try:
            if upgrade:
                migrate()
            yield services
        finally:
            connections.close_all()


def check_outside_servers() -> None:
    if os.environ.get("DATABASE_URL"):
        _check_database()
    if os.environ.get("REDIS_URL"):
        _check_redis()


def _check_database() -> None:
    try:
        connection.ensure_connection()
    except DatabaseError as error:
        raise StartupError(
            f"Cannot use the database at DATABASE_URL ({_first_line(error)}). "
            "Start it, correct the address, or unset DATABASE_URL to use the built-in database."
        ) from error


def _check_redis() -> None:
    try:
        redis.Redis.from_url(os.environ["REDIS_URL"], socket_connect_timeout=5).ping()
    except (redis.RedisError, ValueError) as error:
        raise StartupError(
            f"Cannot use the server at REDIS_URL ({_first_line(error)}). "
            "Start it, correct the address, or unset REDIS_URL to use the built-in server."
        ) from error


def _first_line(error: Exception) -> str:
    return str(error).strip().partition("\n")[0].rstrip(".")


def migrate() -> None:
    with session_lock(Lock.MIGRATION):
        executor = MigrationExecutor(connection)
        releases.check_database(executor.loader, settings.DATA_FOLDER)
        releases.note_release(settings.DATA_FOLDER)
        behind = executor.migration_plan(executor.loader.graph.leaf_nodes())
        if behind or misplaced_tables(connection):
            call_command("migrate", interactive=False, verbosity=0)
