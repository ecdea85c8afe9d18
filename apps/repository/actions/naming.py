"""Giving new documents their handles. The caller holds the change log's lock."""

from apps.registry.models import Authority
from apps.repository.models import Document


def free_handles(authority: Authority, names: list[str]) -> list[str]:
    """Each name's handle, with `-2`, `-3`... added to those that are taken."""
    wanted = [f"{authority.name}/{name}" for name in names]
    keys = Document.objects.values_list("key", flat=True)
    taken = set(keys.filter(key__any=[handle.lower() for handle in wanted]))
    granted: dict[int, str] = {}
    for place, handle in enumerate(wanted):
        if handle.lower() not in taken:
            taken.add(handle.lower())
            granted[place] = handle
    # Only now the rest, so that a suffix never takes a name that the batch asks for.
    last_suffix: dict[str, int] = {}
    for place, handle in enumerate(wanted):
        if place not in granted:
            key = handle.lower()
            if key not in last_suffix:
                taken.update(keys.filter(key__startswith=f"{key}-"))
            suffix = last_suffix.get(key, 1) + 1
            while f"{key}-{suffix}" in taken:
                suffix += 1
            last_suffix[key] = suffix
            taken.add(f"{key}-{suffix}")
            granted[place] = f"{handle}-{suffix}"
    return [granted[place] for place in range(len(wanted))]
