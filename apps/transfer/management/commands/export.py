import os
import sys
from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser

from apps.collection.queries import find_collection
from apps.core.errors import Invalid, Refusal
from apps.index import follower
from apps.index.queries import Search, all_matching
from apps.metadata.formats.exports import EXPORTS
from apps.registry.actors import STRANGER, SYSTEM, Actor
from apps.registry.queries import named_authority
from apps.repository.models import Set
from apps.repository.queries.documents import catalogue
from apps.transfer.exporting import BATCH, Export, export_format

NAMED = 20


class Command(BaseCommand):
    help = "Write the published records to standard output."

    def add_arguments(self, parser: CommandParser) -> None:
        add, names = parser.add_argument, ", ".join(each.name for each in EXPORTS)
        add("--format", required=True, help=f"{names}, or any format of OAI-PMH")
        add("--authority", default="", help="only this one's")
        add("--set", default="", help="only those in this set, or below it")
        add("--collection", default="", help="only those in this collection")
        add("--query", default="", help="only those that this search finds")
        add("--public", action="store_true", help="only what a visitor may see")

    def handle(self, *args: Any, **options: Any) -> None:
        actor = STRANGER if options["public"] else SYSTEM
        try:
            chosen = export_format(options["format"])
            export = Export(actor, _ids(actor, options), chosen, settings.SITE_URL)
        except Refusal as refusal:
            raise CommandError(refusal) from refusal
        if hasattr(self.stdout, "reconfigure"):
            self.stdout.reconfigure(encoding="utf-8", newline="")  # whatever the terminal's is
        try:
            for chunk in export:
                self.stdout.write(chunk, ending="")
            self.stdout.flush()
        except BrokenPipeError:  # the reader has seen enough
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return
        if export.left_out:
            self.stderr.write(
                f"Left out, because {chosen.label} cannot have them: {len(export.left_out):,}"
            )
            self.stderr.write("\n".join(export.left_out[:NAMED]))
        if export.not_public:
            self.stderr.write(
                f"Not public here, which the file does not say: {export.not_public:,}. "
                "--public leaves those out."
            )


def _ids(actor: Actor, options: dict[str, Any]) -> Iterator[int]:
    documents = catalogue(actor)
    if name := options["authority"]:
        documents = documents.filter(authority=named_authority(name))
    if wanted := options["set"]:
        found = Set.objects.filter(spec__iexact=wanted) or Set.objects.filter(title=wanted)
        if not found:
            raise Invalid(f"There is no set '{wanted}'.")
        documents = documents.in_set(found[0].spec)
    if options["collection"] or options["query"]:
        within = (find_collection(options["collection"]).resolved,) if options["collection"] else ()
        follower.catch_up(wait=True)
        documents = documents.filter(
            id__any=all_matching(actor, Search(options["query"], within=within))
        )

    def paged(last: int = 0) -> Iterator[int]:
        ids = documents.order_by("pk").values_list("pk", flat=True)
        while page := list(ids.filter(pk__gt=last)[: 20 * BATCH]):
            yield from page
            last = page[-1]

    return paged()
