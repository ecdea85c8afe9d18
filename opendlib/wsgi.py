import gc
import os
from typing import Any

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "opendlib.settings")

_django = get_wsgi_application()


def application(environ: Any, start_response: Any) -> Any:
    # Only a proxy that says "http" is redirected to HTTPS: for a silent one that would never end.
    environ.setdefault("HTTP_X_FORWARDED_PROTO", "https")
    return _django(environ, start_response)


# Loading the views before the server forks shares their memory and spares the first visitor.
get_resolver().check()
# Otherwise each worker's garbage collector would touch, and so copy, all of that memory.
gc.freeze()
gc.set_threshold(20_000)  # a page makes many objects and few cycles
