"""Loaded before Django, to give the tests a data folder and servers of their own."""

import atexit
import os
import shutil
import tempfile

from opendlib.folder import DataFolder
from tests.support.shared import DATA

for name in list(os.environ):
    if name.startswith("OPENDLIB_") or name in ("DATABASE_URL", "REDIS_URL"):
        del os.environ[name]

_scratch = tempfile.mkdtemp(prefix="opendlib-tests-")
atexit.register(shutil.rmtree, _scratch, ignore_errors=True)
os.environ["OPENDLIB_DATA"] = _scratch
os.environ["DJANGO_SETTINGS_MODULE"] = "opendlib.settings"
# libxml2 reads this once, so it must be set before lxml is imported.
os.environ["XML_CATALOG_FILES"] = (DATA / "schemas" / "catalog.xml").as_uri()
DataFolder.from_environment().prepare()
