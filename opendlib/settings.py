"""Django's settings. What an operator may change comes from the environment: docs/operations.md."""

import os
from pathlib import Path
from urllib.parse import urlsplit

import django_stubs_ext

from opendlib import __version__, environment, outside
from opendlib.embedded.valkey import Valkey
from opendlib.folder import DataFolder

django_stubs_ext.monkeypatch()

DATA_FOLDER = DataFolder.from_environment()
# A wheel carries templates, static files and fixtures inside the package; a checkout beside it.
_package = Path(__file__).resolve().parent
RESOURCES = _package if (_package / "templates").is_dir() else _package.parent

DEBUG = False
SOFTWARE = f"OpenDLib/{__version__}"
SECRET_KEY = os.environ.get("OPENDLIB_SECRET_KEY") or DATA_FOLDER.secret_key()

# Addresses

PUBLIC_URL = environment.public_url()
ALLOWED_HOSTS = [".localhost", "127.0.0.1", "[::1]", *environment.words("OPENDLIB_ALLOWED_HOSTS")]
if PUBLIC_URL:
    ALLOWED_HOSTS.append(urlsplit(PUBLIC_URL).hostname or "")
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = PUBLIC_URL.startswith("https:")
if SESSION_COOKIE_SECURE:
    SECURE_SSL_REDIRECT, SECURE_HSTS_SECONDS = True, 365 * 86400
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")  # see wsgi.py
# To extend HSTS to subdomains, or to browsers' own lists, is for the domain's owner to decide.
SILENCED_SYSTEM_CHECKS = ["security.W005", "security.W021"]
# For links in mail. `serve` puts in where it listens.
SITE_URL = PUBLIC_URL or "http://127.0.0.1:8000"
PROXY_COUNT = environment.number("OPENDLIB_PROXY_COUNT", 0)
ROOT_URLCONF = "opendlib.urls"
WEB_WORKERS = environment.number("OPENDLIB_WEB_WORKERS", min(os.cpu_count() or 1, 4))
OAI_PAGE_SIZE = environment.number("OPENDLIB_OAI_PAGE_SIZE", 1000)
RECENT_COUNT = environment.number("OPENDLIB_RECENT_COUNT", 10)
HARVEST_SECONDS = environment.number("OPENDLIB_HARVEST_SECONDS", 120)
RATE_LIMIT = (
    0
    if os.environ.get("OPENDLIB_RATE_LIMIT") == "0"
    else environment.number("OPENDLIB_RATE_LIMIT", 240)
)
LIMITS_THIS_MACHINE = bool(os.environ.get("OPENDLIB_RATE_LIMIT"))
DATACITE_URL, DOI_PREFIX = outside.datacite()
LOOKUP = outside.lookup()

# Apps. Each one that has tables keeps them in a PostgreSQL schema of its name.

LIBRARY_APPS = [
    "core",
    "olp",
    "registry",
    "meta",
    "repository",
    "doi",
    "libmgt",
    "index",
    "thesaurus",
    "translation",
    "collection",
    "browse",
    "mediator",
    "transfer",
    "harvest",
    "federation",
    "alerts",
    "annotation",
    "community",
    "review",
    "multimedia",
    "editor",
    "usage",
    "preservation",
    "oai",
    "odl",
    "dienst",
    "api",
    "web",
    "ui",
]
INSTALLED_APPS = [
    "opendlib.apps.ProjectConfig",
    *(f"apps.{name}" for name in LIBRARY_APPS),
    "opendlib.apps.DeskConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "apps.web.middleware.measuring.measured",
    "apps.web.middleware.policy.with_policy",
    "apps.web.middleware.caching.revalidated",
    "apps.web.middleware.languages.in_readers_language",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "apps.federation.middleware.routing",
    "apps.web.middleware.waiting.PleaseWaitMiddleware",
]

# Storage

DATABASES = {"default": environment.database(DATA_FOLDER, LIBRARY_APPS)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
STORAGES = {
    "default": outside.bucket()
    or {
        "BACKEND": "apps.repository.files.folder.DurableFolder",
        "OPTIONS": {"location": str(DATA_FOLDER.files)},
    },
    "staticfiles": {"BACKEND": "opendlib.static_files.StaticFiles"},
}
# The system's temporary folder is often small, or in memory.
FILE_UPLOAD_TEMP_DIR = str(DATA_FOLDER.scratch)
DATA_UPLOAD_MAX_NUMBER_FILES = 900  # each holds a file open
DATA_UPLOAD_MAX_NUMBER_FIELDS = 30_000  # five for each author, and papers have had thousands
MAX_FILE_BYTES = environment.number("OPENDLIB_MAX_FILE_MB", 50_000) * 1024**2
CONVERTERS_FILE = DATA_FOLDER.root / "converters.toml"
DIENST_FOLDER = DATA_FOLDER.root / "dienst"
INDEX_FOLDER = DATA_FOLDER.index
INSTANCES_FOLDER = DATA_FOLDER.root / "instances"
UNFEDERATED_SECONDS = 1  # for which a process believes that there is no federation
SEARCH_FILE = DATA_FOLDER.root / "search.toml"
SEARCH_LANGUAGE = environment.language()
HAYSTACK_CONNECTIONS = {
    alias: {"ENGINE": environment.search_engine(), "PATH": f"{INDEX_FOLDER}{suffix}"}
    for alias, suffix in (("default", ""), ("successor", ".next"))
}

# Broker, cache and background work

_redis_url = os.environ.get("REDIS_URL") or f"unix://{Valkey(DATA_FOLDER).socket}"
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.redis.RedisCache",
        "LOCATION": _redis_url,
        "OPTIONS": {"socket_connect_timeout": 2, "socket_timeout": 2},
    }
}
CELERY_BROKER_URL = _redis_url.replace("unix://", "redis+socket://", 1)
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
# A message only hastens what the schedule below does anyway, so sending one never waits.
CELERY_BROKER_TRANSPORT_OPTIONS = {"max_retries": 0}
CELERY_TASK_PUBLISH_RETRY = False
NODE = DATA_FOLDER.node  # also the queue for work on its own indexes
CELERY_TASK_ROUTES = {
    "apps.multimedia.tasks.process_recordings": {"queue": "media"},
    **{f"apps.index.tasks.update_{each}": {"queue": NODE} for each in ("index", "instances")},
}
WORKER_QUEUES = environment.words("OPENDLIB_QUEUES") or ["celery", "media"]
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"  # in memory: no file for a crash to damage
CELERY_BEAT_SCHEDULE = {
    "tick": {"task": "opendlib.schedule.tick", "schedule": 1, "options": {"queue": NODE}}
}
# A fresh fork then takes a process's place, and gives back the memory that its work took.
CELERY_WORKER_MAX_MEMORY_PER_CHILD = 250_000  # kB
CELERY_WORKER_MAX_TASKS_PER_CHILD = 60

# Accounts

AUTH_USER_MODEL = "registry.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
AUTHENTICATION_BACKENDS = ["apps.registry.authentication.LibraryBackend"]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
ACCOUNT_ADAPTER = "apps.registry.signing_up.AccountAdapter"
ACCOUNT_FORMS = {"signup": "apps.registry.signing_up.SignupForm"}
ACCOUNT_LOGIN_METHODS = {"username", "email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "username*", "password1*"]
ACCOUNT_EMAIL_VERIFICATION = "mandatory"
ACCOUNT_CHANGE_EMAIL = ACCOUNT_LOGIN_ON_EMAIL_CONFIRMATION = ACCOUNT_REAUTHENTICATION_REQUIRED = (
    True
)
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False  # or anyone could have mail sent to any address
ACCOUNT_RATE_LIMITS = {"login_failed": None}  # the backend counts these, for every door at once
ALLAUTH_TRUSTED_PROXY_COUNT = PROXY_COUNT
ACCOUNT_DEFAULT_HTTP_PROTOCOL = "https" if SESSION_COOKIE_SECURE else "http"
SOCIALACCOUNT_ADAPTER = "apps.registry.providers.ProviderAdapter"
SOCIALACCOUNT_FORMS = {"signup": "apps.registry.providers.SignupForm"}
SOCIALACCOUNT_PROVIDERS = {
    "openid_connect": {"APPS": outside.providers(), "OAUTH_PKCE_ENABLED": True}
}
MFA_ADAPTER = "apps.registry.second_factor.SecondFactorAdapter"
MFA_ALLOW_UNVERIFIED_EMAIL = True  # an administrator vouched for it, or it cannot sign in
MFA_TOTP_TOLERANCE = 1  # periods of 30 seconds, for clocks that differ

# Mail waits in the database until the worker has delivered it.

EMAIL_BACKEND = "apps.registry.mail.Outbox"
MAIL_SERVER = environment.smtp()
MAIL_FOLDER = DATA_FOLDER.root / "mail"
MAIL_SENDER = os.environ.get("OPENDLIB_MAIL_FROM", "")

# Pages

LANGUAGES = [
    ("en", "English"),
    ("de", "Deutsch"),
    ("es", "Español"),
    ("fr", "Français"),
    ("it", "Italiano"),
]
LANGUAGE_CODE = SEARCH_LANGUAGE if SEARCH_LANGUAGE in dict(LANGUAGES) else "en"
LOCALE_PATHS = [RESOURCES / "locale"]
TIME_ZONE = environment.time_zone()
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [RESOURCES / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "apps.registry.context.library",
            ]
        },
    }
]
FORM_RENDERER = "django.forms.renderers.TemplatesSetting"
STATIC_URL = "/static/"
STATICFILES_DIRS = [RESOURCES / "static"]
WHITENOISE_USE_FINDERS = True  # served from where they are installed: no collectstatic step

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "apps.api.authentication.HeaderAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["rest_framework.parsers.JSONParser"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "apps.api.errors.handle_error",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "OpenDLib",
    "VERSION": __version__,
    "SERVE_INCLUDE_SCHEMA": False,
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": ["apps.api.schema.with_errors"],
}

LOG_LEVEL = environment.choice("OPENDLIB_LOG_LEVEL", "warning", "error", "info").upper()
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "text": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"},
        "json": {"()": "opendlib.logs.AsJson"},
    },
    "handlers": {
        "stderr": {
            "class": "logging.StreamHandler",
            "formatter": environment.choice(
                "OPENDLIB_LOG_FORMAT", *(("text", "json") if os.isatty(2) else ("json", "text"))
            ),
            "filters": ["secrets"],
        }
    },
    "filters": {"secrets": {"()": "opendlib.logs.WithoutSecrets"}},
    "root": {"handlers": ["stderr"], "level": "ERROR" if LOG_LEVEL == "ERROR" else "WARNING"},
    "loggers": {
        "opendlib": {"level": LOG_LEVEL},
        "django": {"handlers": [], "level": "ERROR"},
        # The visitor is told instead, on the 400 page.
        "django.security.DisallowedHost": {"level": "CRITICAL"},
        # As the worker stops, it says that it has put a tick back.
        "kombu.transport.virtual.base": {"level": "ERROR"},
        "gunicorn.error": {"handlers": [], "level": "WARNING", "propagate": True},
        "gunicorn.access": {"handlers": [], "level": "CRITICAL"},
    },
}
