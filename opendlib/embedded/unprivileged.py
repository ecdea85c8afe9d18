"""PostgreSQL refuses to run as root. These are the ways to start it all the same."""

import functools
import os
import pwd
import subprocess
from dataclasses import dataclass
from pathlib import Path

from opendlib.errors import StartupError


@dataclass(frozen=True)
class Launcher:
    prefix: tuple[str, ...]
    owner: tuple[int, int]

    def take_over(self, folder: Path) -> None:
        """PostgreSQL insists on owning its folder."""
        if folder.stat().st_uid == self.owner[0] or os.geteuid() != 0:
            return
        for path in [*folder.rglob("*"), folder]:
            os.chown(path, *self.owner, follow_symlinks=False)


@functools.cache
def launcher() -> Launcher:
    ourselves = (os.geteuid(), os.getegid())
    if os.geteuid() != 0:
        return Launcher((), ourselves)
    namespace = Launcher(("unshare", "--user", "--map-user=1000", "--map-group=1000"), ourselves)
    if _works(namespace):
        return namespace
    if _works(nobody := _as_nobody()):
        return nobody
    raise StartupError(
        "PostgreSQL cannot run as root here. Run OpenDLib as an ordinary user, or set DATABASE_URL."
    )


def _as_nobody() -> Launcher:
    # It keeps the one capability that gets it through root's private folders,
    # so that they need not be opened to every other user.
    try:
        account = pwd.getpwnam("nobody")
        user, group = account.pw_uid, account.pw_gid
    except KeyError:
        user = group = 65534
    prefix = (
        "setpriv",
        f"--reuid={user}",
        f"--regid={group}",
        "--clear-groups",
        "--securebits=+no_setuid_fixup",
        "--inh-caps=+dac_override",
        "--ambient-caps=+dac_override",
    )
    return Launcher(prefix, (user, group))


def _works(candidate: Launcher) -> bool:
    try:
        return subprocess.run([*candidate.prefix, "true"], capture_output=True).returncode == 0
    except OSError:
        return False
