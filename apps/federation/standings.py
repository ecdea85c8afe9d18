"""Each instance's share, health and lag, in words, for the admin and the command line."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from apps.federation.watching import lag_of
from apps.index.copies import copy_of
from apps.meta.actions import keeps_a_copy
from apps.meta.models import State
from apps.meta.queries import Map
from apps.meta.services import BY_AUTHORITY, CENTRAL, WITH_INDEX, WITH_MASTER, Kind
from apps.meta.setups import ALL, Instance, Names
from apps.olp.services import is_offered


class Standing(NamedTuple):
    instance: Instance
    state: State
    lag: int | None  # None if it keeps no copy
    size: int | None  # documents in its index, once that is built

    @property
    def share(self) -> str:
        if self.instance.service in WITH_MASTER:
            return _("master") if self.state.is_master else _("slave")
        if self.instance.service not in BY_AUTHORITY:
            return ""
        share, languages = _in_words(self.instance.authorities), self.instance.languages
        return (
            share
            if languages == ALL
            else _("%(share)s; languages: %(languages)s")
            % {"share": share, "languages": _in_words(languages)}
        )

    @property
    def health(self) -> str:
        words = [self.state.get_condition_display()]
        words += [f"{self.state.delay:g} s"] if self.state.delay else []
        words += [_("passed over")] if self.state.demoted_at else []
        is_building = self.instance.service in WITH_INDEX and self.size is None
        return ", ".join([*words, *([_("being built")] if is_building else [])])

    @property
    def tone(self) -> str:
        if self.state.condition == State.Condition.DOWN:
            return "bad"
        return "good" if self.health == str(State.Condition.UP.label) else "poor"

    @property
    def may_be_promoted(self) -> bool:
        return (
            self.instance.service in WITH_MASTER and not self.state.is_master and self.tone != "bad"
        )

    @property
    def may_be_held(self) -> bool:
        return keeps_a_copy(self.instance.service, self.instance.is_implicit)


def standings(federation: Map) -> list[Standing]:
    shown = (
        each
        for kind in Kind
        for each in federation.setup.of(kind)
        if not each.is_implicit or (is_offered(kind) and kind not in CENTRAL)
    )
    return [
        Standing(
            each,
            federation.state_of(each),
            lag_of(federation, each) if each.service in (*WITH_INDEX, *WITH_MASTER) else None,
            _size(each),
        )
        for each in shown
    ]


def _size(instance: Instance) -> int | None:
    if instance.service in WITH_INDEX and (reached := (copy := copy_of(instance)).reached()):
        return int(copy.engine.size()) if reached.is_complete and copy.engine.is_intact() else None
    return None


def _in_words(names: Names) -> str:
    listed = ", ".join(sorted(names.listed))
    return listed if not names.is_complement else _("all but %s") % listed if listed else _("all")
