import io
import json

import pytest
from django.core.management import call_command


@pytest.fixture
def importing(db, tmp_path):
    """Writes files into a folder, and imports it or one of them. Returns the report."""
    folder = tmp_path / "upload"

    def importing(files, *options, only=""):
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        output, status = io.StringIO(), 0
        try:
            call_command("import", folder / only, "--json", *options, stdout=output)
        except SystemExit as exit_:
            status = exit_.code
        report = json.loads(output.getvalue())
        assert status == (1 if report["failed"] else 0)
        return report

    return importing
