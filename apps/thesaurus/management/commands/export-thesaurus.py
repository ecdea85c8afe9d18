from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from apps.core.errors import Refusal
from apps.thesaurus.queries import find_release
from apps.thesaurus.skos.writing import SYNTAXES, write_skos


class Command(BaseCommand):
    help = "Write a thesaurus's latest release to standard output, as SKOS."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--format", choices=list(SYNTAXES), default="ttl")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            scheme = find_release(options["name"]).scheme
        except Refusal as refusal:
            raise CommandError(refusal) from refusal
        self.stdout.write(write_skos(scheme, SYNTAXES[options["format"]]).decode(), ending="")
