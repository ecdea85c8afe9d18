import argparse
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.cache import cache
from django.core.management.base import BaseCommand, CommandParser
from django.db import connections

from apps.core.heartbeat import HEARTBEAT_KEY
from apps.index.follower import catch_up
from apps.registry.actions import create_first_librarian
from opendlib.sample import load_sample
from opendlib.serving import children, supervisor
from opendlib.serving.listener import listen, local_url
from opendlib.startup import open_library


def port_number(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 65535):
        raise argparse.ArgumentTypeError("must be a number from 0 to 65535")
    return int(text)


class Command(BaseCommand):
    help = "Create or upgrade the library, and run it until Ctrl-C."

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
            if demo and load_sample():
                catch_up(wait=True)
            cache.delete(HEARTBEAT_KEY)  # a killed worker's last beat must not pass for ours
            processes = [
                children.web_server(folder, listener, host),
                children.worker(folder, listener),
            ]
            with supervisor.started(processes):
                supervisor.wait_until_healthy(local_url(listener), processes)
                self._announce(settings.PUBLIC_URL or local_url(listener))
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
