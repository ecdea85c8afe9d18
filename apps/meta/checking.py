"""Whether a set-up leaves anything unserved, or contradicts itself."""

import re
from collections.abc import Collection, Iterator

from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.meta.services import BY_AUTHORITY, CENTRAL, HELD_ONCE, WITH_MASTER, Kind
from apps.meta.setups import LAST_RESORT, THE_REST, Declaration, Region, Setup
from apps.metadata.languages import language_tag, primary_language
from apps.metadata.text import clean_line
from apps.registry.models import Authority

MOST_INSTANCES = 100
MOST_TOLD = 10
_NAME = re.compile(r"[a-z0-9][a-z0-9-]{0,59}")
_AUTHORITY = re.compile(r"[A-Za-z0-9_-]+(\.[A-Za-z0-9_-]+)*")


def check_setup(setup: Setup, authorities: Collection[str]) -> None:
    problems = list(_of_parts(setup)) or list(_of_the_whole(setup, authorities))
    if problems:
        more = _(" And %d more.") % (len(problems) - MOST_TOLD) if problems[MOST_TOLD:] else ""
        raise Invalid(" ".join(problems[:MOST_TOLD]) + more)


def doubts_about(setup: Setup) -> list[str]:
    """An authority may be named before it is made, or be mistyped."""
    held = {each.lower() for each in Authority.objects.values_list("name", flat=True)}
    named = {name for service in BY_AUTHORITY for name in setup.singled_out(service)}
    return [_("There is no authority '%s' yet.") % each for each in sorted(named - held)]


def _of_parts(setup: Setup) -> Iterator[str]:
    if not (0.05 <= setup.time_limit <= 60 and 0 <= setup.rest <= 86400):
        yield _("The time limit must be from 0.05 to 60 seconds, and the rest at most a day.")
    if len(setup.instances) > MOST_INSTANCES or len(setup.regions) > MOST_INSTANCES:
        yield _("There may be %d instances, and as many regions.") % MOST_INSTANCES
    for name in (*setup.instances, *setup.regions):
        if not _NAME.fullmatch(name):
            yield _("The name %a may have only small letters, digits and -.") % name[:70]
    for name, declared in setup.instances.items():
        yield from (f"{name}: {each}" for each in _of_instance(name, declared))


def _of_instance(name: str, declared: Declaration) -> Iterator[str]:
    service = declared.service
    if service in CENTRAL:
        yield _("%s has one instance, which is not declared.") % service
    if name != service.lower() and name in map(str.lower, Kind):
        yield _("that name is kept for another service.")
    if declared.authorities and service not in BY_AUTHORITY:
        yield _("a %s instance serves all authorities, and names none.") % service
    if declared.languages and service != Kind.INDEX:
        yield _("only an Index instance has languages.")
    if declared.master and service not in WITH_MASTER:
        yield _("only Collection and Meta have a master.")
    for each in set(declared.authorities) - {THE_REST}:
        if not _AUTHORITY.fullmatch(each):
            yield _("%a cannot be an authority's name.") % each[:110]
    for each in set(declared.languages) - {THE_REST}:
        if not each or primary_language(language_tag(each)) != each:
            yield _("%a is not a language's short code, such as it.") % each[:30]


def _of_the_whole(setup: Setup, authorities: Collection[str]) -> Iterator[str]:
    for service in WITH_MASTER:
        masters = [n for n, d in setup.instances.items() if d.service == service and d.master]
        if len(masters) > 1:
            yield _("Only one of %s can be the master.") % ", ".join(masters)
    for service in BY_AUTHORITY:
        known = {each.lower() for each in authorities} | setup.named_authorities(service)
        for authority in sorted(known):
            yield from gaps_for(setup, service, authority)
    for name, region in setup.regions.items():
        yield from (_("The region %s") % f"{name} {each}" for each in _of_region(setup, region))


def gaps_for(setup: Setup, service: Kind, authority: str) -> Iterator[str]:
    serving = [each for each in setup.of(service) if each.authorities.has(authority)]
    facts = {"service": service, "authority": authority}
    if not serving:
        yield _("No %(service)s instance serves the authority '%(authority)s'.") % facts
    elif service in HELD_ONCE and len(serving) > 1:
        facts["names"] = ", ".join(each.name for each in serving)
        yield _("Only one %(service)s can hold '%(authority)s', not all of %(names)s.") % facts
    for language in (*sorted(setup.named_languages), THE_REST) if serving else ():
        if not any(each.languages.has(language) for each in serving):
            facts["language"] = _("the other languages (*)") if language == THE_REST else language
            yield _("No Index instance covers '%(authority)s' in %(language)s.") % facts


def _of_region(setup: Setup, region: Region) -> Iterator[str]:
    if region.title != clean_line(region.title) or len(region.title) > 200:
        yield _("needs a title of one short line.")
    for key, priority in region.priorities.items():
        name, slash, authority = key.partition("/")
        instance = setup.by_name.get(name)
        if instance is None:
            yield _("names %a, which is no instance.") % name[:70]
        elif not 0 < priority < LAST_RESORT:
            yield _("gives %s a priority that is not from 1 to 9999.") % name
        elif slash and not (
            _AUTHORITY.fullmatch(authority)
            and authority == authority.lower()
            and instance.authorities.has(authority)
        ):
            yield (
                _("has a priority for %a: give an authority that it serves, in small letters.")
                % key
            )
    if not any(each.name in region.priorities for each in setup.of(Kind.QM)):
        yield _("has no mediator: give a QM instance a priority in it.")
