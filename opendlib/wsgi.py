import gc
import os

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "opendlib.settings")

application = get_wsgi_application()
# Loading the views before the server forks shares their memory and spares the first visitor.
get_resolver().check()
# Otherwise each worker's garbage collector would touch, and so copy, all of that memory.
gc.freeze()
gc.set_threshold(20_000)  # a page makes many objects and few cycles
