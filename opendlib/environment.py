"""Reading settings from the environment, with a one-line error for a wrong value."""

import importlib.util
import os
import zoneinfo
from typing import Any
from urllib.parse import unquote, urlsplit

import dj_database_url

from apps.metadata.languages import language_tag, primary_language
from opendlib.embedded import postgres
from opendlib.errors import StartupError
from opendlib.folder import DataFolder

POSTGRESQL = "django.db.backends.postgresql"
ENGINES = {
    "tantivy": "apps.index.engine.on_tantivy.TantivyEngine",
    "whoosh": "apps.index.engine.on_whoosh.WhooshEngine",
}


def number(name: str, default: int) -> int:
    text = os.environ.get(name) or str(default)
    if not (text.isascii() and text.isdigit() and int(text) >= min(default, 1)):
        raise StartupError(f"{name} is {text!r}. Set it to a positive whole number.")
    return int(text)


def choice(name: str, default: str, *others: str) -> str:
    if (given := os.environ.get(name, "").lower() or default) not in (default, *others):
        raise StartupError(f"{name} is {given!r}. Set it to {', '.join(others)} or {default}.")
    return given


def words(name: str) -> list[str]:
    return os.environ.get(name, "").replace(",", " ").split()


def public_url() -> str:
    url = os.environ.get("OPENDLIB_URL", "").rstrip("/")
    try:
        parts = urlsplit(url)
        usable = parts.scheme in ("http", "https") and parts.hostname and not parts.path
    except ValueError:
        usable = False
    if url and not usable:
        raise StartupError(
            f"OPENDLIB_URL is {url!r}. Set it to an address without a path, "
            "such as https://library.example.org."
        )
    return url


def time_zone() -> str:
    name = os.environ.get("OPENDLIB_TIME_ZONE") or "UTC"
    try:
        return zoneinfo.ZoneInfo(name).key if name != "UTC" else name
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        raise StartupError(
            f"OPENDLIB_TIME_ZONE is {name!r}. Set it to a zone such as Europe/Rome."
        ) from None


def language() -> str:
    given = os.environ.get("OPENDLIB_LANGUAGE") or "en"
    if not (tag := language_tag(given)):
        raise StartupError(f"OPENDLIB_LANGUAGE is {given!r}. Set it to a language such as fr.")
    return primary_language(tag)


def search_engine() -> str:
    name = os.environ.get("OPENDLIB_SEARCH_ENGINE") or "tantivy"
    if name == "whoosh" and not importlib.util.find_spec("whoosh"):
        raise StartupError("The search engine Whoosh is missing. Install 'opendlib[whoosh]'.")
    if name not in ENGINES and "." not in name:
        raise StartupError(
            f"OPENDLIB_SEARCH_ENGINE is {name!r}. Set it to tantivy, whoosh or an engine's class."
        )
    return ENGINES.get(name, name)


def smtp() -> dict[str, Any] | None:
    """Arguments for Django's SMTP backend, if a server is configured."""
    if not (url := os.environ.get("OPENDLIB_SMTP_URL")):
        return None
    ports = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}
    try:
        parts = urlsplit(url)
        port = parts.port or ports.get(parts.scheme)
    except ValueError:
        port = None
    if not port or parts.scheme not in ports or not parts.hostname:
        raise StartupError(
            "OPENDLIB_SMTP_URL is not a mail server's address. "
            "Write it as smtp+starttls://USER:PASSWORD@HOST:PORT (or smtps://, or smtp://)."
        )
    return {
        "host": parts.hostname,
        "port": port,
        "username": unquote(parts.username or ""),
        "password": unquote(parts.password or ""),
        "use_tls": parts.scheme == "smtp+starttls",
        "use_ssl": parts.scheme == "smtps",
        "timeout": 30,
    }


def database(folder: DataFolder, schemas: list[str]) -> dict[str, Any]:
    if url := os.environ.get("DATABASE_URL"):
        config = _outside_database(url)
    else:
        config = {
            "HOST": str(folder.sockets),
            "PORT": postgres.PORT,
            "USER": postgres.USER,
            "NAME": postgres.DATABASE,
        }
    options = config.setdefault("OPTIONS", {})
    options.setdefault("connect_timeout", 5)
    search_path = ",".join(["public", *schemas])
    options["options"] = f"{options.get('options', '')} -c search_path={search_path}".strip()
    options["prepare_threshold"] = 0  # only `core.prepared` binds values on the server
    return {
        **config,
        "ENGINE": "opendlib.database",
        "CONN_MAX_AGE": 600,
        "CONN_HEALTH_CHECKS": True,
    }


def _outside_database(url: str) -> dict[str, Any]:
    try:
        config = dict(dj_database_url.parse(url))
    except ValueError:
        config = {}
    if config.get("ENGINE") != POSTGRESQL or not config.get("NAME"):
        raise StartupError(
            "DATABASE_URL is not the address of a PostgreSQL database. "
            "Write it as postgres://USER:PASSWORD@HOST:PORT/NAME, or unset it."
        )
    return config
