"""Putting documents and people into the test database, always through the actions."""

import io

from apps.collection import actions as collections
from apps.collection import members
from apps.collection.models import Collection
from apps.index import follower
from apps.metadata.dates import Date
from apps.metadata.record import Name, Record, Text
from apps.registry import actions as registry
from apps.registry.actors import SYSTEM, actor_for
from apps.registry.models import Letter, User
from apps.repository import actions
from apps.repository.access import OPEN
from apps.repository.drafts import Draft, view_of_file
from apps.translation import learning

PASSWORD = "sample-password"


def record(title="A sample report", abstract="", **fields):
    usual = {"creators": (Name("Sample", "Ana"),), "issued": Date(2020), "type": "report"}
    abstracts = (Text(abstract),) if abstract else ()
    return Record(titles=(Text(title),), abstracts=abstracts, **usual | fields)


def upload(filename, content):
    return actions.store_file(SYSTEM, io.BytesIO(content), filename)


def draft(title="A sample report", files=None, file_access=OPEN, views=(), sets=(), **options):
    described = title if isinstance(title, Record) else record(title)
    for number, (filename, content) in enumerate((files or {}).items(), start=1):
        views += (view_of_file(number, upload(filename, content), file_access),)
    set_ids = tuple(actions.ensure_set(SYSTEM, spec).pk for spec in sets)
    return Draft(described, views, set_ids=set_ids, **{"access": OPEN} | options)


def authority(name="sample"):
    return registry.ensure_authority(SYSTEM, name)


def publish(*arguments, under="sample", owner=None, **options):
    new = actions.NewDocument(draft(*arguments, **options), owner_id=owner and owner.pk)
    return actions.publish(SYSTEM, authority(under), new)


def publish_many(count, **options):
    batch = [actions.NewDocument(draft(f"Report {n}", **options)) for n in range(count)]
    return actions.publish_all(SYSTEM, authority(), batch)


def collection(title, condition="", sources=(), by=SYSTEM, **fields):
    made = Collection(title=title, condition=condition, **fields)
    collections.save_collection(by, made, sources)
    made.refresh_from_db()
    return made


def user(login, role=None, of="sample", groups=(), **fields):
    created = User.objects.create_user(login, f"{login}@example.org", PASSWORD, **fields)
    registry.set_rights(SYSTEM, created, [(authority(of), role)] if role else [])
    created.reader_groups.set(groups)
    return created


def actor(*arguments, **options):
    return actor_for(user(*arguments, **options))


def work():
    """Do what the worker would."""
    actions.extract_pending_texts()
    follower.catch_up()
    members.catch_up()
    learning.catch_up()


def letters():
    """The mail written since the last call, as (login, subject and body)."""
    found = [
        (m.recipient.partition("@")[0], f"{m.subject}\n{m.body}")
        for m in Letter.objects.order_by("pk")
    ]
    Letter.objects.all().delete()
    return found


def body(response):
    return response.getvalue() if response.streaming else response.content
