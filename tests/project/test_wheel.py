import subprocess
import sys
import zipfile

import pytest

from tests.support.libraries import CHECKOUT

pytestmark = pytest.mark.drill


def test_the_wheel_serves_the_sample_outside_the_checkout(new_library, tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path]
    subprocess.run([*build, CHECKOUT], check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "installed")
    new_library.program = (sys.executable, "-m", "opendlib")
    new_library.environment["PYTHONPATH"] = str(tmp_path / "installed")
    with new_library.serving("--demo"):
        for path in ("/", "/admin/login/", "/static/opendlib/site.css", "/OLP/htdocs/DTD/sms.dtd"):
            assert new_library.get(path).status_code == 200
        assert new_library.search("kingfisher") == ["sample/searching"]
        where = "import apps; from django.conf import settings as s; print(apps, s.RESOURCES)"
        assert (
            new_library.run("shell", "-v0", "-c", where).stdout.count(f"{tmp_path}/installed") == 2
        )
