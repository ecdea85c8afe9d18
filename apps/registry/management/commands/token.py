from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from apps.core.errors import Refusal
from apps.registry.actions import issue_token
from apps.registry.actors import SYSTEM
from apps.registry.queries import find_user


class Command(BaseCommand):
    help = "Print a new API token for an account. It can be revoked on the account's page."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("login")

    def handle(self, *args: Any, login: str, **options: Any) -> None:
        try:
            self.stdout.write(issue_token(SYSTEM, find_user(login), "From the command line"))
        except Refusal as refusal:
            raise CommandError(refusal) from refusal
