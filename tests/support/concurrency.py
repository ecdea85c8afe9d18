"""Work in a second connection to the database."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from django.db import connection, transaction

from tests.support.libraries import PATIENCE, eventually


def in_background(action):
    def run():
        try:
            return action()
        finally:
            connection.close()

    pool = ThreadPoolExecutor(1)
    future = pool.submit(run)
    pool.shutdown(wait=False)
    return future


@contextmanager
def uncommitted(action):
    """Do something in a transaction that commits only when the block ends."""
    done, may_commit = threading.Event(), threading.Event()

    def run():
        with transaction.atomic():
            action()
            done.set()
            may_commit.wait(PATIENCE)

    future = in_background(run)
    try:
        eventually(lambda: done.is_set() or future.done(), "the slow transaction")
        yield
    finally:
        may_commit.set()
        future.result(PATIENCE)


def someone_is_waiting():
    with connection.cursor() as cursor:
        cursor.execute("SELECT count(*) FROM pg_locks WHERE NOT granted")
        return cursor.fetchone()[0] > 0
