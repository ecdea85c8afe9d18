import argparse
import logging
import os
import socket
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandParser
from django.db import connections

from apps.core import heartbeat
from apps.registry.actions import create_first_librarian
from opendlib.sample import load_sample
from opendlib.serving import supervisor
from opendlib.serving.children import Child
from opendlib.serving.listener import host_names, listen, local_url
from opendlib.startup import open_library

logger = logging.getLogger(__name__)


def port_number(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 65535):
        raise argparse.ArgumentTypeError("must be a number from 0 to 65535")
    return int(text)


def _children(listener: socket.socket) -> list[Child]:
    from opendlib.serving import web, worker  # late, so that --help need not load the whole site

    return [
        Child("web server", settings.DATA_FOLDER, lambda: web.WebServer(listener).run()),
        Child("worker", settings.DATA_FOLDER, worker.work),
    ]


class Command(BaseCommand):
    help = "Create or upgrade the library, and run it until Ctrl-C."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="default: this machine only")
        parser.add_argument("--port", type=port_number, default=8000, help="0 picks a free one")
        parser.add_argument("--demo", action="store_true", help="load the sample library")

    def handle(self, *args: Any, host: str, port: int, demo: bool, **options: Any) -> None:
        folder = settings.DATA_FOLDER
        with (
            suppress(KeyboardInterrupt),
            supervisor.sole_server(folder),
            listen(host, port) as listener,
            open_library() as services,
        ):
            folder.sweep()
            if os.environ.get("REDIS_URL") and heartbeat.another_node_has_another_key():
                logger.warning("Another node has another secret key. Set OPENDLIB_SECRET_KEY.")
            settings.ALLOWED_HOSTS += host_names(host, listener)
            settings.SITE_URL = settings.PUBLIC_URL or local_url(listener)
            is_new = demo and load_sample()
            heartbeat.forget_heartbeat()  # a killed worker's last beat must not pass for ours
            with supervisor.started(processes := _children(listener)):
                supervisor.wait_until_healthy(local_url(listener), processes, level=is_new)
                self._announce(settings.SITE_URL)
                connections.close_all()
                supervisor.watch(services, processes)

    def _announce(self, url: str) -> None:
        lines = [f"OpenDLib is running at {url}/", f"  Librarians' desk: {url}/admin/"]
        # Made last, so that no failed start leaves an account whose password nobody saw.
        if account := create_first_librarian():
            lines += [
                f"  Login:    {account.login}",
                f"  Password: {account.password}",
                f"  It is shown only once. To set another: opendlib changepassword {account.login}",
            ]
        self.stdout.write("\n".join([*lines, "Ctrl-C stops it."]))
        self.stdout.flush()
