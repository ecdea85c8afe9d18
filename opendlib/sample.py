"""The sample library that `serve --demo` loads."""

import tomllib
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import transaction

from apps.collection.actions import save_collection
from apps.collection.models import Collection
from apps.metadata.dates import Date
from apps.metadata.formats import csl
from apps.metadata.record import Name, Record, Subject, Text
from apps.registry.actions import ensure_authority, save_library
from apps.registry.actors import SYSTEM
from apps.registry.models import Authority
from apps.registry.queries import find_authority, the_library
from apps.repository import actions
from apps.repository.access import OPEN
from apps.repository.drafts import Draft, view_of_file
from apps.repository.models import Document, Set
from apps.transfer.actions import Import, Options

AUTHORITY = "sample"
CLASSICS = {"science": "Science", "society": "Thought and society", "literature": "Literature"}
DESCRIPTION = "A sample library of classic works in many languages, with a few guides of its own."


@transaction.atomic
def load_sample() -> bool:
    """Once only, so that what is edited or withdrawn stays so. Returns whether it was now."""
    if find_authority(AUTHORITY):
        return False
    library = the_library()
    if not library.description and not Document.objects.exists():
        library.description = DESCRIPTION
        save_library(SYSTEM, library)
    folder: Path = settings.RESOURCES / "fixtures" / "sample"
    authority = ensure_authority(SYSTEM, AUTHORITY, "Sample library")
    _titled_set("classics", "Classic works")
    for name, title in CLASSICS.items():
        run = Import(SYSTEM, Options(AUTHORITY, _titled_set(f"classics:{name}", title).spec))
        with (folder / f"{name}.jsonl").open("rb") as file:
            run.add_file(name, csl.read(file))
    guides = _titled_set("guides", "Guides to this library")
    for described in tomllib.loads((folder / "own.toml").read_text("utf-8"))["documents"]:
        _publish(authority, guides, described, folder / "files")
    before_1800 = Collection(title="Before 1800", condition="set:classics year:..1799")
    before_1800.description = "The oldest of the classic works, chosen by their dates."
    save_collection(SYSTEM, before_1800)
    actions.extract_pending_texts()
    return True


def _titled_set(spec: str, title: str) -> Set:
    found = actions.ensure_set(SYSTEM, spec)
    if found.title == found.name:
        found.title = title
        actions.save_set(SYSTEM, found)
    return found


def _publish(authority: Authority, set_: Set, described: dict[str, Any], files: Path) -> None:
    record = Record(
        titles=(Text(described["title"]),),
        creators=(Name(organisation="The OpenDLib project"),),
        type=described["type"],
        issued=Date(2026),
        languages=("en",),
        abstracts=(Text(described["abstract"]),),
        subjects=tuple(map(Subject, described["subjects"])),
        rights=(Text("MIT licence"),),
    )
    document = None
    for version in described["versions"]:
        views = []
        for number, name in enumerate(version["files"], start=1):
            with (files / name).open("rb") as file:
                views.append(view_of_file(number, actions.store_file(SYSTEM, file, name), OPEN))
        comment = version.get("comment", "")
        draft = Draft(record, tuple(views), OPEN, (set_.pk,), described["name"], comment)
        if document is None:
            document = actions.publish(SYSTEM, authority, actions.NewDocument(draft))
        else:
            actions.add_version(SYSTEM, document, draft)
