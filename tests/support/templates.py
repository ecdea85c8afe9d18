"""Libraries that are made once in a run and then copied, because migrating takes ten seconds."""

import fcntl
import os
import subprocess

from tests.support.libraries import Library, eventually


class Templates:
    def __init__(self, tmp_path_factory):
        base = tmp_path_factory.getbasetemp()
        self._folder = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base

    def empty(self, folder):
        """It has its tables, and has never served."""
        return self._copy("empty", folder, self._make_empty)

    def sample(self, folder):
        library = self._copy("sample", folder, self._make_sample)
        library.password = (self._folder / "sample.made").read_text()
        return library

    def _copy(self, name, folder, make):
        with (self._folder / f"{name}.lock").open("a") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not (made := self._folder / f"{name}.made").exists():
                made.write_text(make(self._folder / name))
        subprocess.run(["cp", "-a", self._folder / name, folder], check=True)
        return Library(folder)

    def _make_empty(self, folder):
        done = Library(folder).run("undo-import")
        assert done.returncode == 0, done.stderr
        return ""

    def _make_sample(self, folder):
        with self.empty(folder).serving("--demo") as library:
            film = "/play/sample/galileo/galileo.mp4.low.mp4"
            eventually(lambda: library.get(film).status_code == 200, "the film's copies")
            return library.password
