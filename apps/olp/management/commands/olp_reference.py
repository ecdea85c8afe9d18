from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from apps.olp.reference import reference
from apps.olp.services import OLP, PROTOCOLS


class Command(BaseCommand):
    help = "Print the reference of a protocol's verbs as Markdown."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--protocol", choices=list(PROTOCOLS), default=OLP)

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(reference(options["protocol"]), ending="")
