"""Handles: `authority/name`, in which letter case does not matter."""

import re
import unicodedata

MAX_NAME_LENGTH = 128
# Dots alone would be read as steps in a URL's path.
_NAME = re.compile(rf"(?!\.+\Z)[A-Za-z0-9_.-]{{1,{MAX_NAME_LENGTH}}}")
_HANDLE = re.compile(r"[A-Za-z0-9_.-]+/[A-Za-z0-9_.-]+")


def is_legal_name(name: str) -> bool:
    return _NAME.fullmatch(name) is not None


def is_handle(text: str) -> bool:
    return _HANDLE.fullmatch(text) is not None


def nearest_legal_name(wish: str) -> str:
    """The wish itself if it is legal, else its legal characters, which may be none."""
    if is_legal_name(wish):
        return wish
    return ascii_words(wish, also="_.")[: MAX_NAME_LENGTH - 10].strip("-.")


def ascii_words(text: str, also: str = "") -> str:
    """`Études rurales` as `Etudes-rurales`."""
    if not text.isascii():
        text = "".join(
            c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
        )
    return re.sub(f"[^A-Za-z0-9{also}]+", "-", text).strip("-")


def page_path(handle: str) -> str:
    """The landing page's permanent address."""
    return f"/documents/{handle}/"
