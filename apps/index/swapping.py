"""Exchanging two folders, so that a reader always finds one of them in place."""

import ctypes
import os
from pathlib import Path

_HERE, _EXCHANGE = -100, 2  # Linux's AT_FDCWD and RENAME_EXCHANGE


def put_in_place(new: Path, place: Path) -> None:
    """What was there is left where `new` was."""
    rename = getattr(ctypes.CDLL(None), "renameat2", None)
    if rename and rename(_HERE, os.fsencode(new), _HERE, os.fsencode(place), _EXCHANGE) == 0:
        return
    # Where the system cannot, the place is empty for an instant.
    aside = place.with_suffix(".old")
    place.mkdir(exist_ok=True)
    place.rename(aside)
    new.rename(place)
    aside.rename(new)
