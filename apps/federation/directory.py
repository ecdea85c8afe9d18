"""The instances as the Meta instance that serves a request knows them, for both protocols."""

from dataclasses import replace

from apps.core.addresses import base_url, host_and_port
from apps.core.errors import Invalid
from apps.meta import replicas
from apps.meta.queries import Map
from apps.meta.routing import current_route
from apps.meta.services import Kind
from apps.meta.setups import LAST_RESORT, Instance
from apps.olp.calls import Call
from apps.olp.services import is_offered
from apps.registry.models import Authority


class Directory:
    def __init__(self, call: Call) -> None:
        route = current_route()
        self.map, self.site = Map(), base_url(call.request)
        self.region = route.region if route else ""
        if route:
            known = replicas.setup_known_to(route.map, route.serving(Kind.META))
            self.map = replace(route.map, setup=known)
        self.regions = self.map.setup.all_regions
        self.region = self.region if self.region in self.regions else next(iter(self.regions))
        self._authorities = list(Authority.objects.prefetch_related("allowed_sets"))

    def region_named(self, name: str) -> str:
        """By its name or its title."""
        for key, region in self.regions.items():
            if name.lower() in (key, region.title.lower()):
                return key
        raise Invalid(f"There is no region '{name}'. There are: {', '.join(self.regions)}.")

    def instances(self, service: Kind) -> list[Instance]:
        return [
            each
            for each in self.map.setup.of(service)
            if is_offered(service) or not each.is_implicit
        ]

    def in_region(self, service: Kind, region: str) -> list[Instance]:
        """In the order of today's priorities. The last resorts too, once they are needed."""
        ranked = [
            each for each in self.map.ranked(service, region) if each in self.instances(service)
        ]
        own = {key.partition("/")[0] for key in self.regions[region].priorities}
        named = [each for each in ranked if each.name in own]
        return ranked if not named or any(self.map.state_of(e).demoted_at for e in named) else named

    def priority(self, instance: Instance, region: str, authority: str = "") -> int:
        """As it is set, or after all the others while the instance is passed over or unnamed."""
        stated = self.regions[region].priority_of
        peers = [stated(each.name, authority.lower()) for each in self.instances(instance.service)]
        last = max((each for each in peers if each != LAST_RESORT), default=0)
        own = stated(instance.name, authority.lower())
        own = last + 1 if own == LAST_RESORT else own
        return own + (last + 1) * bool(self.map.state_of(instance).demoted_at)

    def authorities(self, instance: Instance | None = None) -> list[Authority]:
        return [
            a for a in self._authorities if instance is None or instance.authorities.has(a.name)
        ]

    def address(self, instance: Instance) -> dict[str, str | int]:
        (host, port), url = host_and_port(self.site), self.site + instance.path
        return {"host": host, "port": port, "instance": instance.name, "url": url}
