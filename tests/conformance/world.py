"""A library with one of everything, so that every verb has something to work on."""

from apps.alerts import actions as alerts
from apps.alerts.models import Topic
from apps.libmgt import actions as libmgt
from apps.mediator.questions import Question
from apps.multimedia.processing import process_due
from apps.registry import actions as registry
from apps.registry.actors import SYSTEM, actor_for
from apps.registry.models import Group
from apps.repository.drafts import Withdrawal
from tests.support import community, shelves, thesauri
from tests.support.olp import DC, basic, valid
from tests.support.recordings import VTT, panning, recording
from tests.support.shelves import PASSWORD, publish

SEARCH = '<search-condition><filtering-condition value="herons"/></search-condition>'


def build(client):
    """Returns the names that the calls fill in."""
    root = shelves.user("root", is_superuser=True)
    ana, ben = shelves.user("ana", "submitter", phone="555"), shelves.user("ben")
    shelves.user("stranger")
    author, film = actor_for(ana), recording(panning(4, cuts=(2,)))
    paper = publish("Herons", name="a", files={"a.txt": b"Reeds"}, sets=["birds"], owner=ana)
    publish("Herons and storks", name="b", owner=ana)
    libmgt.ask_for_withdrawal(author, publish("Retired", name="old", owner=ana), Withdrawal("Old"))
    talk = publish("A talk", name="talk", files={"talk.mp4": film, "talk.vtt": VTT})
    waiting = libmgt.submit(author, shelves.authority(), shelves.draft("Waiting"))
    registry.save_group(author, group := Group(name="birders", description="Birds", owner=ana))
    registry.add_member(author, group, ben)
    thesauri.thesaurus()
    process_due()
    shelves.work()
    chosen = shelves.collection("Chosen", "storks", by=SYSTEM)
    question = Question((("q", "egrets"),))
    alerts.save_topic(author, Topic(user=ana, label="Egrets", code="t1", mail="at-once"), question)

    def begun(path, who):
        reply = client.post(f"/OLP/{path}", headers=basic(who.username))
        return valid(reply).findtext("sessionid")

    names = {
        "password": PASSWORD,
        "authority": shelves.authority().pk,
        "note": community.note(ana, paper, "A remark").handle,
        "waiting": waiting.doc_id,
        "talk": f"P{talk.pk}",
        "chosen": chosen.pk,
        "has": begun("HAS/1.0/BeginSession/ana", ana),
        "mts": begun("MTS/1.0/BeginSession/root/natureen", root),
        "mds": begun("MDS/1.0/AdminLoginForm", root),
        "results": valid(client.post("/OLP/QM/1.0/SearchSimple", SEARCH, "text/xml"))[0].get(
            "name"
        ),
    }
    for name in ("processed", "uploaded"):
        told = valid(client.get(f"/OLP/MDS/1.0/RequestUpload/{names['mds']}/{name}.mp4"))
        client.put(f"{told.findtext('uploadurl')}{name}.mp4", film)
        names |= {name: told.findtext("documentid"), f"{name}_by": told.findtext("userid")}
    process = f"/OLP/MDS/1.0/ProcessUpload/{names['mds']}/{names['processed_by']}"
    valid(client.post(process, DC.format("Processed"), "text/xml"))
    client.get(f"/OLP/MTS/1.0/CreateTerm/{names['mts']}/Unreleased/Birds")
    publish("Egrets, not yet indexed", name="new")
    return names
