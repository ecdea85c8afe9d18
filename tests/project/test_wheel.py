import subprocess
import sys
import zipfile

from tests.support.libraries import CHECKOUT


def test_the_wheel_serves_the_sample_outside_the_checkout(library, tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path]
    subprocess.run([*build, CHECKOUT], check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "installed")
    library.program = (sys.executable, "-m", "opendlib")
    library.environment["PYTHONPATH"] = str(tmp_path / "installed")
    with library.serving("--demo"):
        for path in ("/", "/admin/login/", "/static/opendlib/site.css", "/OLP/htdocs/DTD/sms.dtd"):
            assert library.get(path).status_code == 200
        assert library.search("kingfisher") == ["sample/searching"]
        where = "import apps; from django.conf import settings as s; print(apps, s.RESOURCES)"
        assert library.run("shell", "-v0", "-c", where).stdout.count(f"{tmp_path}/installed") == 2
