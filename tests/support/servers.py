"""Debian's PostgreSQL and Redis, and moto's S3, on loopback."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import boto3
import psycopg
import pytest
from moto.server import ThreadedMotoServer

from tests.support.libraries import eventually


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def _running(command, is_ready, **options):
    with subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **options
    ) as server:
        try:
            eventually(is_ready, command[0])
            yield
        finally:
            server.send_signal(2)


@contextmanager
def postgresql():
    """Yields a function that makes a database, owned by an ordinary user, and gives its address."""
    binaries = max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    if binaries is None:
        pytest.skip("the system package 'postgresql' is not installed")
    port, user = free_port(), "nobody" if os.geteuid() == 0 else None

    def admin():
        with suppress(psycopg.OperationalError):
            return psycopg.connect(
                host=folder, port=port, user="chief", dbname="postgres", autocommit=True
            )

    def database(name):
        with admin() as connection:
            connection.execute(f"CREATE USER {name} PASSWORD 'sample secret'")
            connection.execute(f"CREATE DATABASE {name} OWNER {name}")
        return f"postgres://{name}:sample%20secret@127.0.0.1:{port}/{name}"

    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)
        options = [
            "-U",
            "chief",
            "-E",
            "UTF8",
            "--locale=C.UTF-8",
            "--auth-host=scram-sha-256",
            "-N",
        ]
        subprocess.run(
            [binaries, f"{folder}/db", *options],
            user=user,
            cwd="/",
            check=True,
            capture_output=True,
        )
        command = [
            binaries.with_name("postgres"),
            "-D",
            f"{folder}/db",
            "-k",
            folder,
            "-p",
            str(port),
        ]
        with _running(
            [*command, "-h", "127.0.0.1"],
            lambda: (c := admin()) and not c.close(),
            user=user,
            cwd="/",
        ):
            yield database


@contextmanager
def redis():
    if not shutil.which("redis-server"):
        pytest.skip("the system package 'redis-server' is not installed")
    port = free_port()

    def is_ready():
        with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            return True

    with _running(
        ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""], is_ready
    ):
        yield f"redis://127.0.0.1:{port}"


@contextmanager
def s3():
    """Yields the address of a bucket."""
    server = ThreadedMotoServer("127.0.0.1", port := free_port(), verbose=False)
    server.start()
    try:
        keys = {"aws_access_key_id": "sample", "aws_secret_access_key": "sample/secret"}
        client = boto3.client("s3", "us-east-1", endpoint_url=f"http://127.0.0.1:{port}", **keys)
        client.create_bucket(Bucket="sample")
        yield f"http://sample:sample%2Fsecret@127.0.0.1:{port}/sample"
    finally:
        server.stop()
