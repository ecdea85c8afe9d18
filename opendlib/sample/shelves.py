"""The sample's documents, collections and thesaurus."""

import tomllib
from pathlib import Path
from typing import Any

from apps.collection.actions import save_collection
from apps.collection.models import Collection
from apps.metadata.dates import Date
from apps.metadata.formats import csl
from apps.metadata.record import Name, Record, Subject, Text
from apps.registry.actors import SYSTEM
from apps.registry.models import Authority
from apps.repository import actions
from apps.repository.access import OPEN, PUBLIC, Access
from apps.repository.drafts import Draft, DraftView, Reference, ViewKind, view_of_file
from apps.repository.models import Set
from apps.thesaurus import actions as thesauri
from apps.thesaurus.models import Thesaurus
from apps.transfer.actions import Import, Options

CLASSICS = {"science": "Science", "society": "Thought and society", "literature": "Literature"}
THESAURUS = "sample"


def fill_shelves(authority: Authority, folder: Path) -> None:
    _titled_set("classics", "Classic works")
    for name, title in CLASSICS.items():
        run = Import(SYSTEM, Options(authority.name, _titled_set(f"classics:{name}", title).spec))
        with (folder / f"{name}.jsonl").open("rb") as file:
            run.add_file(name, csl.read(file))
    guides = _titled_set("guides", "Guides to this library")
    for described in tomllib.loads((folder / "own.toml").read_text("utf-8"))["documents"]:
        _publish(authority, guides, described, folder)
    before_1800 = Collection(title="Before 1800", condition="set:classics year:..1799")
    before_1800.description = "The oldest of the classic works, chosen by their dates."
    save_collection(SYSTEM, before_1800)
    if not Thesaurus.objects.filter(name__iexact=THESAURUS).exists():
        subjects = thesauri.create(SYSTEM, THESAURUS, "")
        thesauri.load(SYSTEM, subjects, (folder / "subjects.ttl").read_bytes())
        thesauri.release(SYSTEM, subjects)


def _titled_set(spec: str, title: str) -> Set:
    found = actions.ensure_set(SYSTEM, spec)
    if found.title == found.name:
        found.title = title
        actions.save_set(SYSTEM, found)
    return found


def _publish(authority: Authority, set_: Set, described: dict[str, Any], folder: Path) -> None:
    document, record = None, own_record(described)
    for version in described["versions"]:
        views, comment = views_of(version, folder), version.get("comment", "")
        draft = Draft(record, views, OPEN, (set_.pk,), described["name"], comment)
        if document is None:
            document = actions.publish(SYSTEM, authority, actions.NewDocument(draft))
        else:
            actions.add_version(SYSTEM, document, draft)


def own_record(described: dict[str, Any]) -> Record:
    return Record(
        titles=(Text(described["title"]),),
        creators=(Name(organisation="The OpenDLib project"),),
        type=described["type"],
        issued=Date(2026),
        languages=("en",),
        abstracts=(Text(described["abstract"]),) if "abstract" in described else (),
        subjects=tuple(map(Subject, described.get("subjects", ()))),
        rights=(Text("MIT licence"),),
    )


def views_of(version: dict[str, Any], folder: Path) -> tuple[DraftView, ...]:
    access, views = Access((version.get("readers", PUBLIC),)), []
    for number, name in enumerate(version.get("files", ()), start=1):
        with (folder / "files" / name).open("rb") as file:
            views.append(view_of_file(number, actions.store_file(SYSTEM, file, name), access))
    for name, number in version.get("parts", {}).items():
        target = Reference(f"sample/{name}", number, "body")
        views.append(DraftView(name, ViewKind.REFERENCE, access=access, reference=target))
    return tuple(views)
