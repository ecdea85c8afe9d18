import argparse
import dataclasses
import json
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from apps.core.counting import counted
from apps.core.errors import Conflict, Invalid, Refusal
from apps.harvest.actions import harvesting, sources
from apps.harvest.addresses import base_address, is_remote
from apps.harvest.models import Run, Source
from apps.harvest.queries import problems_of
from apps.registry.actors import SYSTEM
from apps.transfer.report import Severity
from apps.transfer.terminal import progress_bars, show_indexing, write_problems

OPTIONS = ("prefix", "rule", "files", "pause", "ignores_dates", "shortens_dates", "id_prefix")
SECONDS_FOR_A_LOCK = 3  # that of a killed process lingers for a moment


class Command(BaseCommand):
    help = "Add or reuse a source, and harvest it now. Without an address, list the sources."

    def add_arguments(self, parser: CommandParser) -> None:
        add, either = parser.add_argument, argparse.BooleanOptionalAction
        add("address", nargs="?", metavar="URL", help="a base URL, a folder, or a source's name")
        add("--name", help="first half of its records' handles; by default its host's name")
        add("--prefix", help="the metadataPrefix; by default oai_dc")
        add("--set", action="append", dest="sets", metavar="SPEC", help="only this; repeatable")
        add("--json", action="store_true", help="print the report as one JSON object")
        add("--drop", dest="rule", metavar="CONDITION", help="leave out, e.g., 'type:dataset'")
        add("--files", metavar="REGEX", help="which files of a folder hold records")
        add("--pause", type=float, metavar="SECONDS", help="between requests")
        add("--ignore-dates", dest="ignores_dates", action=either, help="send no from or until")
        add("--shorten-dates", dest="shortens_dates", action=either, help="ask by the day")
        add("--id-prefix", metavar="TEXT", help="put this before each identifier")
        add("--start-over", action="store_true", help="read all of it again")
        add("--remove", action="store_true", help="remove the source and its records")

    def handle(self, *args: Any, **options: Any) -> None:
        if not (options["address"] or options["name"]):
            return self._list()
        try:
            if options["remove"]:
                return self._remove(options)
            source = _source(options)
            if options["start_over"]:
                sources.start_over(SYSTEM, source, by_the_worker=False)
            run = _harvest(source)
        except Refusal as refusal:
            raise CommandError(refusal) from refusal
        return self._report(source, run, options["json"])

    def _list(self) -> None:
        found = list(Source.objects.present().order_by("authority__name"))
        for source in found:
            run = source.runs.order_by("pk").last()
            last = run and f"{run.get_state_display()}, {timezone.localtime(run.begun_at):%F %R}"
            facts = (source.name, source.address, counted(source.size, "record"), last or "Not yet")
            self.stdout.write("\t".join(facts))
        if not found:
            self.stdout.write("There is no source yet. Add one: opendlib harvest URL")

    def _remove(self, options: dict[str, Any]) -> None:
        found = _candidates(options)
        if len(found) != 1:
            names = ", ".join(each.name for each in found)
            raise Invalid(f"Name one of: {names}." if found else "There is no such source.")
        with suppress(Conflict):  # an earlier removal was interrupted
            sources.remove(SYSTEM, found[0])
        with progress_bars() as bars:
            bars.add_task("Removing", total=None)
            harvesting.clear_out(found[0])
            show_indexing(bars)
        self.stdout.write(f"Removed {found[0].name} and its records.")

    def _report(self, source: Source, run: Run, as_json: bool) -> None:
        problems = list(problems_of(source, run))
        counts = run.counts | {"failed": run.failed or int(run.state != Run.State.DONE)}
        if as_json:
            listed = [dataclasses.asdict(each) for each in problems]
            self.stdout.write(json.dumps({**counts, "problems": listed}))
        else:
            write_problems(self.stderr, problems)
            shown = (n for n in counts if counts[n] or n not in ("skipped", "failed"))
            name = source.name + (f" ({', '.join(source.set_titles)})" if source.set_titles else "")
            self.stdout.write(f"{name}: {', '.join(f'{counts[n]:,} {n}' for n in shown)}.")
            if not Source.objects.get(pk=source.pk).kind:
                self.stderr.write(
                    "It has never answered, and will be tried again. If the address is wrong: "
                    f"opendlib harvest {source.name} --remove"
                )
        if any(each.severity is Severity.ERROR for each in problems):
            sys.exit(1)


def _address(given: str) -> str:
    is_whole = is_remote(given) or given.startswith("file://")
    if not (is_whole or Path(given).exists()):
        raise Invalid(f"'{given}' is no http:// or https:// address, folder, or source's name.")
    return base_address(given if is_whole else str(Path(given).absolute()))


def _candidates(options: dict[str, Any]) -> list[Source]:
    present, given = Source.objects.present().order_by("pk"), options["address"]
    if name := options["name"]:
        named = present.filter(authority__name__iexact=sources.short_name(name))
        return list(named or present.filter(authority__title=name))
    if given.isascii() and (named := present.filter(authority__name__iexact=given)):
        options["address"] = None
        return list(named)
    if not is_remote(given) and (vanished := present.filter(address=Path(given).absolute())):
        return list(vanished)
    return list(present.filter(address=_address(given)))


def _source(options: dict[str, Any]) -> Source:
    """By its name, it takes these options. By its address, it must have this format and sets."""
    wanted = {name: options[name] for name in OPTIONS if options[name] is not None}
    specs = None if options["sets"] is None else list(filter(None, options["sets"]))
    found, name = _candidates(options), options["name"] or ""
    if options["address"] and not name:
        found = [each for each in found if wanted.get("prefix", each.prefix) == each.prefix]
        found = [each for each in found if specs is None or set(specs) == each.set_titles.keys()]
        found.sort(key=lambda each: bool(each.set_titles))
    titles = found[0].set_titles if found else {}
    wanted |= {} if specs is None else {"set_titles": {s: titles.get(s, "") for s in specs}}
    if not (found or options["address"]):
        raise Invalid(f"There is no source '{name}'. Give its address to add it.")
    address = _address(options["address"]) if options["address"] else found[0].address
    if not found:
        short = sources.short_name(name) or sources.name_for(address)
        return sources.add_source(SYSTEM, short, name, wanted | {"address": address})
    if found[0].address != address:
        raise Invalid(
            f"The source '{found[0].name}' is at {found[0].address}. "
            "Choose another name, or change its address at the desk."
        )
    if any(getattr(found[0], key) != value for key, value in wanted.items()):
        sources.change_source(SYSTEM, found[0], "", wanted, by_the_worker=False)
    return found[0]


def _harvest(source: Source) -> Run:
    with progress_bars() as bars:
        bar, deadline = bars.add_task(source.name, total=None), time.time() + SECONDS_FOR_A_LOCK

        def show(run: Run) -> None:
            total = run.expected and max(run.expected, run.seen)
            bars.update(bar, total=total, completed=run.seen, description=f"{source}: {run.seen:,}")

        while True:
            try:
                run = harvesting.harvest(SYSTEM, source, show)
                break
            except Conflict:
                if time.time() > deadline:
                    raise
                time.sleep(0.2)
        bars.update(bar, total=1, completed=1)
        show_indexing(bars)
    return run
