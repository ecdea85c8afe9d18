from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import transaction
from django.utils.text import slugify

from apps.core.counting import counted
from apps.core.errors import Conflict, Refusal
from apps.registry.actors import SYSTEM
from apps.thesaurus import actions
from apps.thesaurus.models import Thesaurus
from apps.thesaurus.queries import edition_of, has_unreleased_changes
from apps.thesaurus.skos.graphs import MAX_BYTES

ADVICE = "Choose another name, or add --overwrite."


class Command(BaseCommand):
    help = "Load a thesaurus from SKOS (Turtle, RDF/XML or N-Triples), and release it."

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("file", type=Path)
        add("--name", required=True, help="its short name; one that has it is replaced")
        add("--draft", action="store_true", help="do not release it")
        add("--overwrite", action="store_true", help="even if editors' work or most terms go")

    def handle(self, *args: Any, **options: Any) -> None:
        file, name = options["file"], options["name"]
        try:
            with file.open("rb") as opened, transaction.atomic():
                thesaurus = _thesaurus(name, options["overwrite"])
                before = edition_of(thesaurus).concepts
                scheme, _, warnings = actions.load(SYSTEM, thesaurus, opened.read(MAX_BYTES + 1))
                gone = len(before.keys() - scheme.concepts.keys())
                if gone * 2 > len(before) and not options["overwrite"]:
                    raise Conflict(f"It lacks {gone} of the {len(before)} concepts held. {ADVICE}")
                is_new = not options["draft"] and actions.release(SYSTEM, thesaurus)
        except OSError as error:
            raise CommandError(f"{file} cannot be read: {error.strerror}.") from error
        except Refusal as refusal:
            raise CommandError(f"{file}: {refusal}") from refusal
        for each in warnings:
            self.stderr.write(f"{file}: warning: {each}", self.style.WARNING)
        outcome = "It is released." if is_new else "Readers see no change."
        outcome = f"{gone} that it had are gone. {outcome}" if gone else outcome
        languages = f"{len(scheme.languages)} language{'s' * (len(scheme.languages) > 1)}"
        self.stdout.write(
            f"{thesaurus.name}: {len(scheme.concepts)} concepts in {languages}. {outcome}"
        )


def _thesaurus(name: str, overwrites: bool) -> Thesaurus:
    short = name if actions.NAME.fullmatch(name) else slugify(name)[:60]
    found = Thesaurus.objects.filter(name__iexact=short).first()
    if found and not overwrites and has_unreleased_changes(found) and edition_of(found).concepts:
        raise Conflict(
            f"The draft of '{found.name}' has unreleased changes, which would be lost. "
            "Release them at the desk, or add --overwrite."
        )
    edited = (
        sum(bool(each.modified) for each in edition_of(found).concepts.values()) if found else 0
    )
    if edited and not overwrites:
        raise Conflict(
            f"Editors have changed {counted(edited, 'term')} of '{short}', which would be lost. "
            f"{ADVICE}"
        )
    return found or actions.create(SYSTEM, short, name)
