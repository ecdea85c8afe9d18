"""The Celery application."""

import os
import warnings

from celery import Celery
from celery.exceptions import SecurityWarning

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "opendlib.settings")
# Celery's warning about root concerns pickled messages, which are not accepted here.
warnings.filterwarnings("ignore", category=SecurityWarning)

app = Celery("opendlib")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.set_default()
