"""What stops a start gets one line that says what to do."""

import socket

import pytest

from tests.support.libraries import Library


def one_line(result):
    assert result.returncode == 1
    (line,) = [line for line in result.stderr.splitlines() if not line.startswith("Creating")]
    return line


def test_a_taken_port(new_library):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        line = one_line(new_library.run("serve", "--port", port))
    assert f"Port {port} is in use" in line
    assert "--port" in line
    assert not (new_library.folder / "postgres").exists()


def test_a_folder_that_cannot_be_written(tmp_path):
    (tmp_path / "file").touch()  # unlike permissions, this stops root too
    assert "set OPENDLIB_DATA" in one_line(Library(tmp_path / "file" / "data").run("serve"))


@pytest.mark.parametrize(("name", "scheme"), [("DATABASE_URL", "postgres"), ("REDIS_URL", "redis")])
def test_a_dead_server(new_library, name, scheme):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        url = f"{scheme}://user:hush@127.0.0.1:{silent.getsockname()[1]}/1"
        new_library.environment[name] = url
        line = one_line(new_library.run("serve", "--port", 0))
    assert f"unset {name}" in line
    assert "hush" not in line
    assert new_library.processes() == []


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "sqlite:///library.db"),
        ("DATABASE_URL", "nonsense"),
        ("OPENDLIB_URL", "library.example.org"),
        ("OPENDLIB_TIME_ZONE", "Mars/Olympus"),
        ("OPENDLIB_SMTP_URL", "mail.example.org"),
        ("OPENDLIB_WEB_WORKERS", "many"),
    ],
)
def test_a_wrong_setting(new_library, name, value):
    new_library.environment[name] = value
    assert name in one_line(new_library.run("serve"))


def test_a_wrong_converter(new_library):
    new_library.folder.mkdir()
    (new_library.folder / "converters.toml").write_text("[text]\nsecnods = 5")
    assert "in [text]: Object contains unknown field `secnods`" in one_line(
        new_library.run("token", "x")
    )


@pytest.mark.parametrize(
    ("arguments", "status"), [("--help", 0), ("import --help", 0), ("import", 2), ("srve", 1)]
)
def test_asking_for_help_or_mistyping_creates_no_library(new_library, arguments, status):
    assert new_library.run(*arguments.split()).returncode == status
    assert not new_library.folder.exists()
