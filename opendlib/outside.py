"""Settings for outside services. Each is off until its variable is set."""

import importlib.util
import os
import re
from typing import Any
from urllib.parse import SplitResult, unquote, urlsplit

from opendlib import environment
from opendlib.errors import StartupError

LOOKUP = {
    "crossref": "https://api.crossref.org",
    "datacite": "https://api.datacite.org",
    "arxiv": "https://export.arxiv.org",
}


def _with_credentials(name: str, example: str) -> SplitResult | None:
    if not (url := os.environ.get(name, "").rstrip("/")):
        return None
    try:
        parts = urlsplit(url)
        is_safe = parts.scheme == "https" or (parts.scheme, parts.hostname) == ("http", "127.0.0.1")
        if is_safe and parts.hostname and parts.username and parts.password and parts.port != 0:
            return parts
    except ValueError:
        pass
    raise StartupError(
        f"{name} cannot be used. Write it as {example}, with any @, / or # in the secret as "
        "%40, %2F or %23."
    )


def datacite() -> tuple[str, str]:
    """Its address, and the library's prefix."""
    example = "https://REPOSITORY:PASSWORD@api.datacite.org"
    if (parts := _with_credentials("OPENDLIB_DATACITE_URL", example)) is None:
        return "", ""
    if not re.fullmatch(r"10\.\d{4,9}", prefix := os.environ.get("OPENDLIB_DOI_PREFIX", "")):
        raise StartupError(f"OPENDLIB_DOI_PREFIX is {prefix!r}. Set it to one such as 10.1234.")
    if not environment.public_url():
        raise StartupError("A DOI must lead to a lasting address. Set OPENDLIB_URL.")
    return parts.geturl(), prefix


def bucket() -> dict[str, Any] | None:
    """As one of Django's STORAGES."""
    if not (url := os.environ.get("OPENDLIB_S3_URL")):
        return None
    if not importlib.util.find_spec("boto3"):
        raise StartupError("OPENDLIB_S3_URL is set, but S3 is missing. Install 'opendlib[s3]'.")
    match = re.fullmatch(r"(?:s3:/|(https?://)(?:([^:@/]+):([^@/]+)@)?([^@/]+))/([^/]+)/?(.*)", url)
    if match is None:
        raise StartupError(
            "OPENDLIB_S3_URL cannot be used. Write it as s3://BUCKET/FOLDER, "
            "or as https://KEY:SECRET@HOST/BUCKET/FOLDER."
        )
    scheme, key, secret, host, name, folder = match.groups()
    options = {"bucket_name": name, "location": folder.strip("/")}
    options |= {"endpoint_url": scheme + host} if host else {}
    options |= {"access_key": unquote(key), "secret_key": unquote(secret)} if key else {}
    return {"BACKEND": "apps.repository.files.bucket.Bucket", "OPTIONS": options}


def lookup() -> dict[str, str]:
    found = {}
    for name, _equals, url in (e.partition("=") for e in environment.words("OPENDLIB_LOOKUP")):
        if name not in LOOKUP or not re.fullmatch(r"(https?://\S+)?", url):
            raise StartupError(f"OPENDLIB_LOOKUP names {name!r}. Choose from {','.join(LOOKUP)}.")
        found[name] = url.rstrip("/") or LOOKUP[name]
    return found


def providers() -> list[dict[str, Any]]:
    """In django-allauth's terms. ORCID is an OpenID Connect provider too."""
    own = {"admits_all": bool(environment.number("OPENDLIB_OIDC_ADMITS_ALL", 0))}
    found = []
    for key, name, host, options in (
        ("orcid", "ORCID", "orcid.org", {"scope": ["openid"]}),
        ("oidc", os.environ.get("OPENDLIB_OIDC_NAME"), "login.example.edu/realm", own),
    ):
        variable, example = f"OPENDLIB_{key.upper()}_URL", f"https://CLIENT:SECRET@{host}"
        if parts := _with_credentials(variable, example):
            issuer = parts._replace(netloc=parts.netloc.rpartition("@")[2]).geturl()
            found.append(
                {
                    "provider_id": key,
                    "name": name or parts.hostname,
                    "client_id": unquote(parts.username or ""),
                    "secret": unquote(parts.password or ""),
                    "settings": {"server_url": issuer, **options},
                }
            )
    return found
