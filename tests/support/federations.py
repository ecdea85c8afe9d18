"""Setting a federation up, and breaking it."""

from django.conf import settings

from apps.meta import actions, files
from apps.meta.models import State
from apps.registry.actors import SYSTEM
from tests.support import shelves

EXAMPLE = settings.RESOURCES / "fixtures" / "three-regions.toml"


def federate(text=None):
    actions.save_setup(SYSTEM, files.read_setup(text.encode() if text else EXAMPLE.read_bytes()))
    shelves.work()


def make(condition, *names, delay=0):
    for name in names:
        actions.set_condition(SYSTEM, name, State.Condition(condition), delay)


def found(client, words="", **parameters):
    reply = client.get("/api/v1/search", {"q": words, "limit": 100, **parameters})
    assert reply.status_code == 200, reply.content
    assert reply.json()["count"] == len(reply.json()["results"])
    return sorted(each["handle"] for each in reply.json()["results"])
