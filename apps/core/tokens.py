"""State that is handed to a client and comes back unaltered. Nothing is stored, or expires."""

from typing import TypeVar

import msgspec
from django.core import signing

S = TypeVar("S", bound=msgspec.Struct)


def _signer(kind: type[msgspec.Struct]) -> signing.Signer:
    # With "~", a token has no character that a careless client could fail to escape.
    return signing.Signer(salt=f"opendlib.{kind.__name__}", sep="~")


def seal(state: msgspec.Struct) -> str:
    return _signer(type(state)).sign(signing.b64_encode(msgspec.json.encode(state)).decode())


def unseal(token: str, kind: type[S]) -> S | None:
    """None unless this library sealed it, as a struct of this name."""
    try:
        payload = signing.b64_decode(_signer(kind).unsign(token).encode())
        return msgspec.json.decode(payload, type=kind)
    except (signing.BadSignature, msgspec.DecodeError, ValueError):
        return None
