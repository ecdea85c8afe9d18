from django.test import Client

from tests.support.olp import basic
from tests.support.shelves import user


class Caller:
    """Each call checks its status, and gives the reply's JSON with its ETag as `etag`."""

    def __init__(self, *account, **options):
        self.user = user(*account, **options) if account else None
        self.client = Client(headers=basic(account[0]) if account else {})

    def __call__(self, line, data=None, status=200, etag=None):
        method, path = line.split(" ", 1)
        kind = "application/octet-stream" if isinstance(data, bytes) else "application/json"
        response = getattr(self.client, method.lower())(
            path if path.startswith("http") else f"/api/v1/{path}",
            **({} if data is None else {"data": data, "content_type": kind}),
            headers={"If-Match": etag} if etag else {},
        )
        if response.streaming:
            return response.getvalue()
        assert response.status_code == status, response.content
        reply = response.json() if response.content else {}
        assert status < 400 or list(reply) == ["detail"]
        return reply | ({"etag": response["ETag"]} if "ETag" in response else {})

    def all(self, path, field):
        found, page = [], {"next": path}
        while page["next"]:
            page = self(f"GET {page['next']}")
            found += [each[field] for each in page["results"]]
        return found
