from typing import Any

from django.core.management.base import BaseCommand

from apps.olp.reference import reference


class Command(BaseCommand):
    help = "Print the reference of OLP verbs as Markdown."

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(reference(), ending="")
