from lxml import etree

from apps.collection import actions
from apps.collection.models import Collection
from apps.collection.queries import find_original, tree_of
from apps.collection.verbs.service import COLLECTION, ID, id_of, named, nested
from apps.core.errors import Invalid
from apps.index.protocol.conditions import authorities_in, in_words, short_enough
from apps.metadata.text import clean_line, clean_paragraphs
from apps.olp.arguments import BY_LOGIN, SESSION
from apps.olp.calls import Call
from apps.olp.replies import done, element
from apps.olp.services import Callers, Files, Reply
from apps.registry.actions import begin_session
from apps.registry.actors import Actor, actor_for
from apps.registry.queries import named_authority
from apps.registry.verbs.service import caller
from apps.repository.models import Set

SPECIFICATION = Files(
    "collection-specification",
    "A `collection`, as GetCollectionMetadata gives one.",
    aliases=("file",),
)
METADATA = Files(
    "collection-metadata", "A `collection`. What it leaves out is kept.", aliases=("file",)
)
SERVICE_NAMES = {"qm": "search", "index": "search"}


@COLLECTION.verb(
    "AdminLogin",
    "Lists the collections that the caller may change, and begins a two-hour session.",
    callers=Callers.ACCOUNTS,
    sign_in=BY_LOGIN,
    changes=True,
)
def admin_login(call: Call) -> Reply:
    actor, user = actor_for(call.user), caller(call)
    actions.must_curate(actor)
    own = (
        Collection.objects.all()
        if actor.is_administrator
        else Collection.objects.filter(owner=user)
    )
    return [
        element("session-id", attributes={"value": begin_session(actor, user)}),
        element("login", user.username),
        element("collections", *nested(tree_of(own))),
    ]


@COLLECTION.verb(
    "CreateDefaultCollection",
    "Gives each set its collection. This also happens whenever a set is saved.",
    callers=Callers.ACCOUNTS,
    sign_in=BY_LOGIN,
    changes=True,
    returns="text/plain",
)
def create_default_collection(call: Call) -> Reply:
    actions.must_curate(actor_for(call.user))
    for each in Set.objects.all():
        actions.mirror(each)
    return done()


@COLLECTION.verb(
    "CreateCollection",
    "Creates a collection, for a librarian or a collections administrator. The reply has its id.",
    callers=Callers.ACCOUNTS,
    optional=[SESSION],
    files=SPECIFICATION,
    sign_in=BY_LOGIN,
    changes=True,
    returns="text/plain",
)
def create_collection(call: Call) -> Reply:
    actor, given = actor_for(call.user), call.posted_xml()
    actions.must_curate(actor)
    title = clean_line(given.get("name", ""))
    if Collection.objects.filter(title__iexact=title).exists():
        raise Invalid(f"There is already a collection '{title}'.")
    collection = Collection(title=title, condition=_condition(given))
    collection.needs_all_sources = given.xpath("string(.//sources/@op)") == "and"
    _describe(collection, given)
    actions.save_collection(actor, collection, [_named(each) for each in given.iter("source")])
    return done(id_of(collection.pk))


@COLLECTION.verb(
    "EditCollection",
    "Changes the description, subject, parent and services of the caller's own collection.",
    callers=Callers.ACCOUNTS,
    fixed=[ID],
    optional=[SESSION],
    files=METADATA,
    sign_in=BY_LOGIN,
    changes=True,
    returns="text/plain",
)
def edit_collection(call: Call) -> Reply:
    (actor, collection), given = _own(call), call.posted_xml()
    held = collection.condition_in_words
    if given.xpath(".//leaf | .//filtering-condition[@value != '']") and _condition(given) != held:
        raise Invalid("EditCollection cannot change the condition. Do that in the admin.")
    _describe(collection, given)
    actions.save_collection(actor, collection)
    return done()


@COLLECTION.verb(
    "DeleteCollection",
    "Deletes the caller's own collection. Its documents stay.",
    callers=Callers.ACCOUNTS,
    fixed=[ID],
    optional=[SESSION],
    sign_in=BY_LOGIN,
    changes=True,
    returns="text/plain",
)
def delete_collection(call: Call) -> Reply:
    actions.delete_collection(*_own(call))
    return done()


def _own(call: Call) -> tuple[Actor, Collection]:
    actor, collection = actor_for(call.user), named(call[ID], find_original)
    if not collection.set_id:
        actor.must_be(collection.owner_id)
    return actor, collection


def _named(reference: etree._Element) -> Collection:
    return named(reference.get("id", "").strip(), find_original)


def _describe(collection: Collection, given: etree._Element) -> None:
    collection.description = clean_paragraphs(given.get("description", collection.description))
    collection.subject = clean_line(given.get("subject", collection.subject))
    if (parent := given.find(".//parent-collection")) is not None:
        collection.parent = _named(parent) if parent.get("id", "").strip() else None
    if services := list(given.iter("service")):
        collection.services = {}
        for each in services:
            name = each.get("name", "").strip().lower()
            verbs = [verb.get("name", "") for verb in each.iter("verb", "verbs")]
            collection.services[SERVICE_NAMES.get(name, name)] = verbs


def _condition(given: etree._Element) -> str:
    """A document must fit one of the pairs: be of its authorities, and meet its condition."""
    choices = []
    for pair in given.findall(".//pair") or [given]:
        holder = pair.find(".//filtering-condition")
        if holder is None and (bare := pair.find(".//condition")) is not None:
            holder = etree.Element("filtering-condition")  # as appendix G has it
            holder.append(bare)
        names = (f"authority:{named_authority(name).name}" for name in authorities_in(pair))
        parts = [each for each in (" OR ".join(names), in_words(holder)) if each]
        choices += [" AND ".join(f"({each})" for each in parts) if parts[1:] else "".join(parts)]
    return short_enough(" OR ".join(filter(None, choices)))
