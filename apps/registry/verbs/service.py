"""The service, and what its verbs share."""

from lxml import etree

from apps.core.errors import Invalid
from apps.metadata.text import clean_paragraphs
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.information import offer_service
from apps.olp.replies import element
from apps.registry.models import User

REGISTRY = offer_service("Registry", "Keeps users, their rights, and groups.")
USER = Argument("login", arguments.text, "The caller's own login; an administrator may give any.")
FORMAT = Argument("format", arguments.one_of("short", "long"), "`short` (the default) or `long`.")
# The profile's elements, and the fields that they stand for.
PROFILE = {
    "fullname": "full_name",
    "email": "email",
    "institution": "institution",
    "address": "address",
    "phone": "phone",
    "comment": "comment",
}


def caller(call: Call) -> User:
    assert isinstance(call.user, User)
    return call.user


def profile(user: User, *, long: bool = True) -> list[etree._Element]:
    details = [element(name, getattr(user, field)) for name, field in PROFILE.items()]
    return [element("login", user.username), *(details if long else [])]


def texts(root: etree._Element) -> dict[str, str]:
    """The text of each child element, by its name."""
    return {
        child.tag: clean_paragraphs(child.text or "")
        for child in root
        if isinstance(child.tag, str)
    }


def is_set(root: etree._Element, name: str) -> bool | None:
    """Of an element such as `<public value="1"/>`. None if it is absent."""
    found = root.find(name)
    if found is None:
        return None
    if found.get("value") not in ("0", "1"):
        raise Invalid(f"The value of <{name}> must be 0 or 1.")
    return found.get("value") == "1"
