"""Two nodes, each with a web server, a worker and an index, on Debian's servers and S3."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import psycopg
import pytest

from tests.support import servers
from tests.support.libraries import Library, eventually
from tests.support.programs import Program
from tests.support.samples import pdf_with

pytestmark = pytest.mark.drill


@pytest.fixture
def node(tmp_path):
    with ExitStack() as stack:
        database, redis, bucket = (
            stack.enter_context(each()) for each in (servers.postgresql, servers.redis, servers.s3)
        )
        places = {
            name: {
                "DATABASE_URL": database(name),
                "REDIS_URL": f"{redis}/{n}",
                "OPENDLIB_S3_URL": f"{bucket}/{name}",
            }
            for n, name in enumerate(("first", "restored"))
        }

        def node(name, of="first"):
            settings = {
                "OPENDLIB_SECRET_KEY": "k" * 50,
                "OPENDLIB_WEB_WORKERS": "1",
                "NO_PROXY": "*",
            }
            made = Library(tmp_path / name, **places[of], **settings)
            stack.callback(made.kill_everything)
            return made

        yield node


def test_two_nodes_are_one_library_and_the_death_of_one_loses_nothing(node, tmp_path):
    one, other = node("one"), node("other")
    with ThreadPoolExecutor() as threads:
        list(threads.map(Library.start, (one, other)))
    assert (one.output + other.output).count("Password:") == 1
    with psycopg.connect(one.environment["DATABASE_URL"]) as database:
        sql = "SELECT count(*) = count(DISTINCT (app, name)) FROM django_migrations"
        assert database.execute(sql).fetchone() == (True,)

    here, pdf = Program(one), pdf_with("First page.", "An albatross.")
    there = Program(other, here.token)
    first = here.deposit("First", {"a.pdf": pdf})
    for each in (one, other):
        eventually(lambda each=each: each.search("albatross") == [first], "each node's index")
    ranged = there("GET", f"/documents/{first}/a.pdf", headers={"Range": "bytes=100-199"})
    assert (ranged.status_code, ranged.content) == (206, pdf[100:200])

    second = here.deposit("Second", {"b.pdf": pdf_with("A petrel.")})
    one.kill_everything()
    eventually(lambda: other.search("petrel") == [second], "the other node's worker")
    third = there.deposit("Third", {"c.txt": b"A gannet."})
    one.start()
    eventually(lambda: one.search("gannet") == [third], "the node that came back")
    assert not list(tmp_path.glob("*/files/*"))

    assert other.run("backup", tmp_path / "bag").returncode == 0
    assert "DATABASE_URL is not empty" in node("wrong").run("restore", tmp_path / "bag").stderr
    restored = node("restored", of="restored")
    done = restored.run("restore", tmp_path / "bag")
    assert done.returncode == 0, done.stderr
    assert "all is whole" in restored.run("verify").stdout
    assert "Third" in restored.run("export", "--format", "ris").stdout
