"""Reading a set-up, and refusing one that is inconsistent."""

import pytest
from django.core.management import CommandError, call_command

from apps.core.errors import Conflict, Invalid, NotAllowed
from apps.meta import actions, files
from apps.meta.queries import the_map
from apps.registry.actors import SYSTEM
from tests.support import shelves
from tests.support.federations import EXAMPLE, federate

pytestmark = pytest.mark.django_db


def instances(**declared):
    return "[instances]\n" + "".join(f"{n} = {{{text}}}\n" for n, text in declared.items())


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (
            instances(a='service="Repository", authorities=["other"]'),
            "No Repository instance serves the authority 'sample'",
        ),
        (
            instances(a='service="Index", authorities=["other"]'),
            "No Index instance serves the authority 'sample'",
        ),
        (instances(a='service="Index", languages=["it"]'), "'sample' in the other languages"),
        (
            instances(a='service="Repository"', b='service="Repository"'),
            "Only one Repository can hold 'sample', not all of a, b",
        ),
        (
            instances(a='service="Meta", master=true', b='service="Meta", master=true'),
            "Only one of a, b can be the master",
        ),
        (instances(a='service="QM"') + "[regions.far]", "The region far has no mediator"),
        ("[regions.far.priorities]\nqm=1\nnone=1", "names 'none', which is no instance"),
        ("[regions.far.priorities]\nqm=0", "gives qm a priority that is not from 1"),
        ('[regions.far.priorities]\nqm=1\n"index/X"=1', "has a priority for 'index/X'"),
        (instances(a='service="Registry"'), "Registry has one instance"),
        (instances(a='service="QM", authorities=["x"]'), "serves all authorities"),
        (instances(a='service="Index", languages=["Italian"]'), "not a language's short code"),
        (instances(a='service="Indx"'), r"\[instances.a\].*There are: Repository"),
        (instances(a='service="QM", colour=1'), "unknown field `colour`"),
        ('[instances."../a"]\nservice="Index"', "may have only small letters"),
        ("time_limit = nan\n" + instances(a='service="QM"'), "The time limit must be"),
        ("[instances", "not TOML"),
        ("# nothing", "sets nothing up"),
        ("time_limit = 3", "sets nothing up"),
    ],
)
def test_an_inconsistent_set_up_is_refused_with_the_reason(text, reason):
    shelves.authority()
    with pytest.raises(Invalid, match=reason):
        federate(text)
    assert the_map().revision == 0


def test_a_title_is_read_as_it_was_written_or_its_line_is_named():
    text = '[regions.a]\ntitle = "Ve\u0301neto"'
    for encoding in ("utf-8", "utf-8-sig", "utf-16"):
        assert files.read_setup(text.encode(encoding)).regions["a"].title == "Véneto"
    with pytest.raises(Invalid, match="Line 2 is not UTF-8"):
        files.read_setup('[regions.a]\ntitle = "Véneto"'.encode("cp1252"))


def test_an_authority_that_no_instance_would_serve_cannot_be_added():
    federate(instances(a='service="Index", authorities=["Sample"]'))
    shelves.authority("sample")
    with pytest.raises(Invalid, match="No Index instance serves the authority 'other'"):
        shelves.authority("other")


def test_only_an_administrator_changes_it_and_never_over_anothers_change():
    setup = files.read_setup(EXAMPLE.read_bytes())
    with pytest.raises(NotAllowed):
        actions.save_setup(shelves.actor("sample-librarian", "librarian"), setup)
    actions.save_setup(SYSTEM, setup, revision=0)
    with pytest.raises(Conflict):
        actions.save_setup(SYSTEM, setup, revision=0)


def test_the_command_loads_shows_dumps_and_ends_it(capsys):
    def run(*arguments):
        call_command("federation", *arguments)
        return " ".join(capsys.readouterr().out.split())

    assert "index-east-world Index Up lag 0 all but" in run("load", str(EXAMPLE))
    assert "qm-east QM Slow, 3 s" in run("set", "qm-east", "slow", "3")
    call_command("federation", "dump")
    assert files.read_setup(capsys.readouterr().out.encode()) == the_map().setup
    with pytest.raises(CommandError, match="no instance 'none'"):
        run("set", "none", "down")
    with pytest.raises(CommandError, match="always up"):
        run("set", "registry", "down")
    assert "has no federation" in run("end")
