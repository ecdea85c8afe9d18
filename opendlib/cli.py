"""The `opendlib` command: Django's commands, with the library opened around them."""

import gc
import os
import sys

import django
from django.core.management import execute_from_command_line, get_commands, load_command_class
from django.db import OperationalError

from opendlib import __version__
from opendlib.errors import StartupError
from opendlib.folder import DataFolder
from opendlib.signals import interrupt_on_stop_signals

# `serve` and `restore` open the library themselves.
NEED_NO_SERVERS = {"serve", "restore", "check", "compilemessages", "makemessages", "olp_reference"}
MANAGE_MIGRATIONS = {"makemigrations", "migrate", "showmigrations", "sqlmigrate", "dbshell"}
# On a new, empty library these would report success, night after night.
NEED_A_LIBRARY = {"backup", "verify"}
EXIT_INTERRUPTED = 130

USAGE = """\
usage: opendlib COMMAND [options]

  serve            create or upgrade the library, and run it
  import FILE...   publish the records in files, folders or zip files
  undo-import [N]  take an import back, or list them
  export           write the records as BibTeX, RIS, CSV, MARCXML and more
  harvest [URL]    collect another archive's records, or list the sources
  import-thesaurus FILE --name N
                   load a thesaurus from SKOS; export-thesaurus N writes it
  federation       show, load or drill a federation of instances
  backup PATH      save the library, while it runs; restore PATH makes one from that
  verify           check every file, and the index
  createsuperuser  add an administrator
  reindex          build the search index anew, while the old one answers
  token LOGIN      print a new API token
  changepassword   set an account's password; reset-two-factor LOGIN ends its codes

`opendlib COMMAND --help` describes one; `opendlib help` lists Django's commands too.
The library is kept in $OPENDLIB_DATA (default: ./opendlib-data).
"""


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "opendlib.settings")
    os.environ["SPT_NOENV"] = "1"  # or naming a process would overwrite its environment
    interrupt_on_stop_signals()
    try:
        _run(arguments)
    except StartupError as error:
        sys.exit(f"opendlib: {error}")
    except OperationalError as error:
        cause = str(error).strip().partition("\n")[0]
        sys.exit(f"opendlib: The database failed ({cause}). Run the command again.")
    except KeyboardInterrupt:
        sys.stderr.write("Interrupted.\n")
        sys.exit(EXIT_INTERRUPTED)


def _run(arguments: list[str]) -> None:
    name, *options = arguments or ["--help"]
    if name in ("-h", "--help"):
        sys.stdout.write(USAGE)
        return
    if name in ("version", "--version"):
        sys.stdout.write(f"{__version__}\n")
        return
    # Loading and bulk work make many objects and few cycles, so collections only slow them.
    gc.disable()
    django.setup()
    gc.freeze()
    gc.set_threshold(50_000)
    gc.enable()
    command_line = ["opendlib", *arguments]
    if name not in get_commands():
        execute_from_command_line(command_line)
        return
    _check_usage(name, options)
    if name != "restore":  # which must find the folder empty
        _prepare_folder(may_create=name not in NEED_A_LIBRARY)
    if name in NEED_NO_SERVERS:
        execute_from_command_line(command_line)
        return

    from opendlib.startup import open_library

    with open_library(upgrade=name not in MANAGE_MIGRATIONS):
        execute_from_command_line(command_line)


def _check_usage(name: str, options: list[str]) -> None:
    """Answer --help and mistyped options before anything is created or started."""
    parser = load_command_class(get_commands()[name], name).create_parser("opendlib", name)
    parser.called_from_command_line = True
    parser.parse_args(options)


def _prepare_folder(*, may_create: bool) -> None:
    from django.conf import settings

    folder: DataFolder = settings.DATA_FOLDER
    if not (may_create or folder.has_been_used or os.environ.get("DATABASE_URL")):
        raise StartupError(f"There is no library in {folder.root}. Set OPENDLIB_DATA.")
    is_new = not folder.secret_key()
    folder.prepare()
    if is_new:
        sys.stderr.write(f"Creating a library in {folder.root}\n")
        # The settings were read before there was a key.
        settings.SECRET_KEY = os.environ.get("OPENDLIB_SECRET_KEY") or folder.secret_key()
