"""DataCite's REST API. A PUT creates a DOI or updates it, so any request can be repeated."""

import json
from typing import Any

from django.conf import settings

from apps.core import outbound

JSON_API = "application/vnd.api+json"


class Failed(Exception):
    def __init__(self, message: str, *, is_general: bool = False, wait: int = 0) -> None:
        super().__init__(message)
        self.is_general, self.wait = is_general, wait  # general: no other DOI would fare better


def put(doi: str, **attributes: str) -> str:
    """Returns its state."""
    body = json.dumps({"data": {"type": "dois", "attributes": {"doi": doi, **attributes}}})
    reply = _ask("PUT", doi, (200, 201), content=body, headers={"Content-Type": JSON_API})
    try:
        state = json.loads(reply.content)["data"]["attributes"]["state"]
    except (ValueError, LookupError, TypeError):
        state = None
    if state not in ("draft", "registered", "findable"):
        raise Failed("The reply is not DataCite's. Check OPENDLIB_DATACITE_URL.", is_general=True)
    return str(state)


def delete(doi: str) -> None:
    _ask("DELETE", doi, (204, 404))


def _ask(method: str, doi: str, expected: tuple[int, ...], **options: Any) -> outbound.Reply:
    try:
        reply = outbound.ask(method, f"{settings.DATACITE_URL}/dois/{doi}", JSON_API, **options)
    except outbound.Unreachable as error:
        raise Failed(f"DataCite cannot be reached: {error}.", is_general=True) from error
    if reply.status not in expected:
        raise Failed(
            f"DataCite answered with status {reply.status}. {_causes(reply.content)}".strip(),
            is_general=reply.status in (401, 429) or reply.status >= 500,
            wait=reply.retry_after,
        )
    return reply


def _causes(content: bytes) -> str:
    try:
        errors = json.loads(content)["errors"]
        said = (": ".join(filter(None, (each.get("source"), each["title"]))) for each in errors)
        return " ".join(said).replace("\0", "")[:1000]
    except (ValueError, LookupError, TypeError, AttributeError):
        return ""
