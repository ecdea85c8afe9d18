from apps.harvest import works
from apps.harvest.actions import harvesting, sources
from apps.harvest.queries import troubled
from apps.index.queries import Search, search
from apps.registry.actors import STRANGER, SYSTEM
from apps.repository.models import Document
from tests.support import shelves


def add(where, name="far", **options):
    address = getattr(where, "url", None) or str(where)
    if "sets" in options:
        options["set_titles"] = dict.fromkeys(options.pop("sets"), "")
    return sources.add_source(SYSTEM, name, "", {"address": address, **options})


def harvest(source):
    run = harvesting.harvest(SYSTEM, source)
    source.refresh_from_db()
    return run


def counts(run):
    return {name: count for name, count in run.counts.items() if count}


def titles(name="far"):
    held = Document.objects.published().filter(authority__name=name)
    return sorted(held.values_list("title", flat=True))


def problems(source):
    return {each.identifier.rpartition(":")[2]: each.problem for each in troubled(source)}


def found(text=""):
    works.catch_up()
    shelves.work()
    results = search(STRANGER, Search(text, limit=100))
    assert results.count == len(results.hits)
    return sorted(hit.handle for hit in results.hits)
