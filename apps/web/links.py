"""Addresses of lists. They are written many times on a page, so without `reverse`."""

from collections.abc import Sequence
from urllib.parse import quote, quote_plus, urlencode

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.collection.models import Collection
from apps.thesaurus.queries import any_released

# The name in the address, the index's name for it, and its label.
LISTS = {
    "title": ("title", _("Title")),
    "author": ("creator", _("Author")),
    "subject": ("subject", _("Subject")),
    "year": ("year", _("Year")),
    "type": ("type", _("Type")),
    "set": ("set", _("Set")),
}


class SearchLinks:
    """Addresses of searches that differ from one search in one thing."""

    def __init__(self, path: str, pairs: Sequence[tuple[str, str]] = ()) -> None:
        self.path, self.pairs = path, list(pairs)
        self._base = self._url(self.pairs)

    def page(self, number: int) -> str:
        return self._with("page", str(number)) if number > 1 else self._base

    def toggled(self, name: str, value: str) -> str:
        if (name, value) in self.pairs:
            return self._url([pair for pair in self.pairs if pair != (name, value)])
        return self._with(name, value)

    def replaced(self, name: str, value: str) -> str:
        others = [pair for pair in self.pairs if pair[0] != name]
        return self._url([*others, (name, value)] if value else others)

    def _with(self, name: str, value: str) -> str:
        return f"{self._base}{'&' if self.pairs else '?'}{name}={quote_plus(value)}"

    def _url(self, pairs: list[tuple[str, str]]) -> str:
        return f"{self.path}?{urlencode(pairs)}" if pairs else self.path


def author_path(name: str) -> str:
    return f"/authors/{quote(name, safe=',')}"


def browse_links(collection: Collection | None = None) -> list[tuple[str, str, str]]:
    """Each list's label, address and field."""
    query = f"?collection={quote_plus(collection.name)}" if collection else ""
    thesauri = (
        [(gettext("Thesaurus"), "/thesauri/", "")] if not collection and any_released() else []
    )
    return [
        (str(label), f"/browse/{name}{query}", field)
        for name, (field, label) in LISTS.items()
        if collection is None or field in collection.fields
    ] + thesauri
