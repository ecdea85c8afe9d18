"""An administrator's changes to the federation."""

from django.db import transaction
from django.dispatch import Signal
from django.utils.translation import gettext as _

from apps.core.errors import Conflict, Invalid
from apps.core.locks import Lock, lock_until_commit
from apps.meta import replicas, reports
from apps.meta.checking import check_setup
from apps.meta.models import Event, Federation, State
from apps.meta.queries import Map, forget_absence, the_map
from apps.meta.services import CENTRAL, WITH_MASTER, Kind
from apps.meta.setups import Setup
from apps.registry.actors import Actor
from apps.registry.models import Authority

LONGEST_DELAY = 60

federation_changed = Signal()


@transaction.atomic
def save_setup(actor: Actor, setup: Setup, revision: int | None = None) -> None:
    """With no instances and no regions, the federation ends. `revision` is the one last seen."""
    actor.must_administer()
    lock_until_commit(Lock.AUTHORITIES)
    lock_until_commit(Lock.FEDERATION)
    before = the_map()
    if revision not in (None, before.revision):
        raise Conflict(_("Someone has changed the federation meanwhile. Open it again."))
    if setup.instances or setup.regions:
        check_setup(setup, list(Authority.objects.values_list("name", flat=True)))
        Federation.objects.update_or_create(
            pk=1, defaults={"setup": setup.to_json(), "revision": before.revision + 1}
        )
        _renew_states(before, setup)
    else:
        Federation.objects.all().delete()
        State.objects.all().delete()
    forget_absence()
    federation_changed.send(Federation)


def _renew_states(before: Map, setup: Setup) -> None:
    now = {(each.name, each.service) for each in setup.by_name.values()}
    kept = {name for name, state in before.states.items() if (name, state.service) in now}
    State.objects.exclude(pk__in=kept).delete()
    State.objects.bulk_create(State(name, kind) for name, kind in now if name not in kept)
    for service in WITH_MASTER:
        former, master = before.master_of(service), setup.first_master(service)
        # One that was promoted stays, unless the set-up itself now names another.
        if former.name in kept and before.setup.first_master(service).name == master.name:
            master = former
        State.objects.filter(service=service).update(is_master=False)
        State.objects.filter(pk=master.name).update(is_master=True)
        slaves = replicas.slaves_of(the_map(), service)
        replicas.synchronise([e for e in slaves if e.name not in kept or e.name == former.name])
        replicas.catch_up(the_map(), service)


@transaction.atomic
def set_condition(actor: Actor, name: str, condition: State.Condition, delay: float = 0) -> None:
    """Meta is not told. It learns of a fault as it would of a real one."""
    actor.must_administer()
    instance = the_map().instance(name)
    if instance.service in CENTRAL:
        raise Invalid(_("%s has no other to stand in for it, and is always up.") % name)
    if condition == State.Condition.SLOW and not 0 < delay <= LONGEST_DELAY:
        raise Invalid(_("The delay must be above 0 and at most %d seconds.") % LONGEST_DELAY)
    if condition == State.Condition.HELD and not keeps_a_copy(
        instance.service, instance.is_implicit
    ):
        raise Invalid(_("%s keeps no copy of its own, and so cannot be held back.") % name)
    delay = delay if condition == State.Condition.SLOW else 0
    if not State.objects.filter(pk=name).update(condition=condition, delay=delay):
        raise Invalid(_("This library has no federation."))
    text = f"{condition.label}{f' ({delay:g} s)' if delay else ''}"
    reports.note(instance, Event.Kind.SET, text, actor.user_id)
    federation_changed.send(Federation)


def keeps_a_copy(service: Kind, is_implicit: bool) -> bool:
    return service in (Kind.INDEX, Kind.BROWSE, *WITH_MASTER) and not is_implicit


def make_master(actor: Actor, name: str) -> None:
    actor.must_administer()
    federation = the_map()
    instance = federation.instance(name)
    if instance.service not in WITH_MASTER or federation.state_of(instance).condition == "down":
        raise Invalid(_("Only a Collection or Meta instance that is not down can be the master."))
    if instance != (former := federation.master_of(instance.service)):
        replicas.promote(instance, former, _("By an administrator."), actor.user_id)
