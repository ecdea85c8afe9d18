"""A program that uses a running library over HTTP, and tries again when it is down."""

import re
from contextlib import suppress

import httpx

from tests.support.libraries import eventually


class Program:
    def __init__(self, library, token=None):
        self.token = token or library.run("token", "librarian").stdout.strip()
        headers = {"Authorization": f"Bearer {self.token}"}
        self.client = httpx.Client(
            base_url=library.url, headers=headers, trust_env=False, timeout=60
        )

    def once(self, method, path, **options):
        """None if the library could not answer."""
        with suppress(httpx.TransportError):
            response = self.client.request(method, path, **options)
            if response.status_code < 500 and "could not be stored" not in response.text:
                return response
        return None

    def __call__(self, method, path, **options):
        path = path if path.startswith(("/", "http")) else f"/api/v1/{path}"
        return eventually(lambda: self.once(method, path, **options), f"{method} {path}")

    def deposit(self, title, files):
        """Returns its handle, once the library has acknowledged the approval."""
        made = self("POST", "deposits", json={"record": {"title": title}}).raise_for_status()
        here = f"deposits/{made.json()['id']}"
        for name, content in files.items():
            self("PUT", f"{here}/files/{name}", content=content).raise_for_status()
        for step in ("send", "approve"):
            reply = self("POST", f"{here}/{step}")
            assert reply.status_code in (200, 409), reply.text  # 409: only the reply was lost
        return self("GET", here).json()["document"]

    def all(self, path):
        found, page = [], {"next": path}
        while page["next"]:
            page = self("GET", page["next"]).json()
            found += page["results"]
        return found

    def harvest(self, since=None):
        """The headers by their handles, and the next `from`."""
        asked = {"metadataPrefix": "oai_dc"} | ({"from": since} if since else {})
        headers, began = {}, None
        while asked:
            text = self("GET", "/oai", params={"verb": "ListIdentifiers", **asked}).text
            began = began or re.search("<responseDate>(.*?)<", text)[1]
            pattern = r"(<header[^>]*><identifier>oai:[^:]+:([^<]+)<.*?</header>)"
            headers |= {handle: whole for whole, handle in re.findall(pattern, text)}
            token = re.search("<resumptionToken[^>]*>([^<]+)<", text)
            asked = token and {"resumptionToken": token[1]}
        return headers, began
