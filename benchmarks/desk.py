"""A librarian's requests, as the deposit form and the review page send them."""

import re

import httpx

DESCRIPTION = {"title": "Sample", "creators-family": "Sample", "issued": "2026", "type": "report"}


class Desk:
    def __init__(self, library):
        self.client = httpx.Client(base_url=library.url, trust_env=False, timeout=600)
        self.client.get("/admin/login/")
        self._post("/admin/login/", {"username": "librarian", "password": library.password})
        form = self.client.get("/admin/deposits/new").text
        authority = re.search(r'name="authority".*?value="(\d+)"', form, re.DOTALL)[1]
        self.form = DESCRIPTION | {"authority": authority, "seen": "this page"}

    def deposit(self, filename, size, pieces):
        """Upload a file in pieces, and send it for approval. Returns the review page's address."""
        draft = self._post("/admin/deposits/new", self.form | {"action": "autosave"}).json()
        upload, offset = self._post(draft["uploads"], {"name": filename, "size": size}).json(), 0
        for piece in pieces:
            headers = {
                "Upload-Offset": str(offset),
                "X-CSRFToken": self.client.cookies["csrftoken"],
            }
            reply = self.client.patch(upload["url"], content=piece, headers=headers)
            offset = reply.raise_for_status().json()["offset"]
        return self._post(draft["url"], self.form | {"action": "send"}).headers["location"]

    def approve(self, review):
        revision = re.search(r'name="(revision-\d+)" value="(\d+)"', self.client.get(review).text)
        self._post(review, {"decision": "approve", revision[1]: revision[2]})

    def _post(self, path, data):
        token = {"csrfmiddlewaretoken": self.client.cookies["csrftoken"]}
        response = self.client.post(path, data=data | token)
        assert not response.is_error, response.text
        return response
