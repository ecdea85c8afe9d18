"""python -m benchmarks.formats [CORPUS]: prints the tables of formats in docs/performance.md."""

import json
import os
import subprocess
import tempfile
import time
from pathlib import Path

import tests.support.bootstrap  # noqa: F401  It must come before lxml, for the schemas' catalogue.

# isort: split
import django

django.setup()

from apps.metadata import xml  # noqa: E402
from apps.metadata.formats.catalogue import BY_PREFIX  # noqa: E402
from apps.metadata.formats.exports import EXPORTS  # noqa: E402
from benchmarks.corpus import named_corpus  # noqa: E402
from benchmarks.product import Product  # noqa: E402
from benchmarks.table import row  # noqa: E402
from tests.support.libraries import Library  # noqa: E402
from tests.support.schemas import schema_of  # noqa: E402


def measure_harvests(product):
    row("ListRecords", "records", "a second", "against `oai_dc`", "invalid")
    row(*["---"] * 5)
    usual = None
    for prefix, each in BY_PREFIX.items():
        schema, seconds, count, invalid = schema_of(each.namespace), 0, 0, 0
        for taken, body in product.pages(prefix):
            records = xml.parse(body).findall(".//{*}metadata/*")
            seconds, count = seconds + taken, count + len(records)
            invalid += sum(not schema.validate(record) for record in records) if schema else 0
        rate = count / seconds
        usual = usual or rate
        speed = (f"{rate:,.0f}", f"{usual / rate:.1f}×") if count > 1000 else ("", "")
        row(f"`{prefix}`", f"{count:,}", *speed, str(invalid) if schema else "no schema")


def timed(library, output, *arguments):
    """The command's seconds, and its peak memory in MB, which counts this process's too."""
    start = time.perf_counter()
    with output.open("wb") as file:
        command = library.spawn(*arguments, stdout=file, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(command.pid, 0)
    assert status == 0, f"{arguments} failed."
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def measure_files(library, scratch):
    row("file", "size", "export", "import, dry run", "against CSL-JSON", "records read")
    row(*["---"] * 6)
    file, report, usual, peak = scratch / "export", scratch / "report", None, 0
    for each in sorted(EXPORTS, key=lambda each: each.name != "csl-json"):
        out = timed(library, file, "export", "--format", each.name)
        back = timed(library, report, "import", file, "--dry-run", "--json", "--authority", "again")
        counts, usual = json.loads(report.read_text()), usual or back[0]
        peak = max(peak, out[1], back[1])
        row(
            each.label,
            f"{file.stat().st_size / 2**20:.0f} MB",
            *(f"{seconds:.0f} s" for seconds, _ in (out, back)),
            f"{back[0] / usual:.1f}×",
            f"{counts['created'] + counts['unchanged']:,}",
        )
    print(f"\nNo command took more than {peak:.0f} MB.")


def main(corpus):
    with tempfile.TemporaryDirectory() as scratch, Library(f"{scratch}/data").serving() as library:
        product = Product(library)
        product.load(corpus)
        measure_harvests(product)
        print()
        measure_files(library, Path(scratch))


main(named_corpus())
