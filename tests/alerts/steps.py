import re

from apps.alerts import rounds
from apps.alerts.models import Topic
from tests.support.pages import follow, submit
from tests.support.shelves import letters, work


def follow_page(client, path, mail="at-once"):
    submit(client, follow(client, client.get(path), "Follow"), mail=mail)
    return Topic.objects.latest("pk")


def announced():
    """The names of the documents in each letter that a round writes."""
    work()
    rounds.make_round(at_once=True)
    return [sorted(re.findall(r"/documents/\w+/([\w-]+)/", text)) for _, text in letters()]
