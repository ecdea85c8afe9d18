from typing import Any

from allauth.mfa.models import Authenticator
from django.core.management.base import BaseCommand, CommandError, CommandParser

from apps.core.errors import Refusal
from apps.registry.queries import find_user


class Command(BaseCommand):
    help = "Lets someone who has lost their device and their recovery codes sign in by password."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("login")

    def handle(self, *_arguments: Any, login: str, **_options: Any) -> None:
        try:
            removed = Authenticator.objects.filter(user=find_user(login)).delete()[0]
        except Refusal as refusal:
            raise CommandError(refusal) from refusal
        self.stdout.write(
            f"Two-factor sign-in is {'now' if removed else 'already'} off for {login}."
        )
