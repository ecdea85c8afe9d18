"""Every route and every verb, found by asking the project, and tried in turn by one visitor."""

import itertools
import re

from django.contrib.admindocs.views import extract_views_from_urlpatterns, simplify_regex
from django.db import connection, transaction
from django.urls import get_resolver

from apps.odl.components import COMPONENTS
from apps.olp.services import PROTOCOLS
from tests.support.olp import basic
from tests.support.shelves import body


class Writes:
    any = False

    def __call__(self, execute, sql, *rest):
        self.any |= not re.match(r"\(?SELECT (?!.*lock)|(RELEASE )?SAVEPOINT", str(sql))
        return execute(sql, *rest)


class Tour:
    """A subclass has `secrets`, `values` for the routes' placeholders, and a `state()`."""

    def addresses(self):
        patterns = extract_views_from_urlpatterns(get_resolver().url_patterns)
        routes = [simplify_regex(route) for _, route, *_ in patterns]
        for service in (each for services in PROTOCOLS.values() for each in services.values()):
            routes += [
                verb.template for versions in service.verbs.values() for verb in versions.values()
            ]
        routes += [f"/ODL/{name}?verb=ListRecords" for name in COMPONENTS]
        return {url for route in routes for url in self._filled(route)}

    def _filled(self, route):
        placeholder = re.compile(r"<(?:\w+:)?([\w-]+)>")
        choices = [self.values.get(name, ["1"]) for name in placeholder.findall(route)]
        return [placeholder.sub("{}", route).format(*each) for each in itertools.product(*choices)]

    def shown_in(self, response):
        return body(response) + str(response.headers).encode()

    def tour(self, client, who, methods=("post", "put", "patch", "delete")):
        """The secrets that were shown and where, and the addresses that changed something."""
        seen, changed, before = {}, [], self.state()
        if who:
            client.force_login(who)
        cookies = client.cookies.output()
        headers = {"If-Match": "*"} | (basic(who.username) if who else {})

        @transaction.atomic  # undone, so that signing out or deleting ends nothing
        def send(method, url):
            client.cookies.load(cookies)
            with connection.execute_wrapper(writes := Writes()):
                response = getattr(client, method)(url, headers=headers)
                if response.status_code == 302 and url.startswith("/OLP"):
                    response = client.get(response.url, follow=True)
                shown = self.shown_in(response)
            seen.update({secret: url for secret in self.secrets if secret in shown})
            changed.extend([url] if writes.any and self.state() != before else [])
            transaction.set_rollback(True)
            return response

        for url in sorted(self.addresses()):
            # The API says what else it takes. To a verb, an empty POST is a GET.
            usual = "" if re.match("/(i/[^/]+/)?(OLP|Dienst)/", url) else "POST"
            allowed = send("get", url).get("Allow", usual).lower()
            for method in (each for each in methods if each in allowed):
                send(method, url)
        return seen, changed
