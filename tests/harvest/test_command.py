import json

import pytest
from django.core.management import CommandError, call_command

from apps.harvest.models import Source
from tests.harvest.archive import Answer
from tests.harvest.steps import found, titles

pytestmark = pytest.mark.django_db


@pytest.fixture
def command(capsys):
    def run(*arguments):
        try:
            call_command("harvest", *arguments)
            status = 0
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def test_a_source_is_added_once_and_reused_by_its_address_or_name(command, archive):
    archive.fill(3)
    status, out, _ = command(archive.url, "--name", "Far Away", "--json")
    zero = {"updated": 0, "unchanged": 0, "deleted": 0, "skipped": 0, "failed": 0, "problems": []}
    assert (status, json.loads(out)) == (0, {"created": 3, **zero})
    assert found("r1") == ["Far-Away/r1"]
    for again in ([archive.url], ["far-away"], [archive.url, "--name", "Far Away"]):
        assert command(*again)[:2] == (
            0,
            "Far-Away: 0 created, 0 updated, 0 unchanged, 0 deleted.\n",
        )
    assert str(Source.objects.get()) == "Far Away"
    assert f"Far-Away\t{archive.url}\t3 records\tDone" in command()[1]
    assert "3 unchanged" in command("far-away", "--start-over")[1]
    command("far-away", "--remove")
    assert found() == []


def test_another_set_of_the_same_address_takes_nothing_away(command, archive):
    archive.put("a", sets=["x"])
    archive.put("b", sets=["y"])
    for spec in "xyx":
        command(archive.url, "--set", spec)
    assert [titles(each.name) for each in Source.objects.order_by("pk")] == [["a"], ["b"]]


def test_a_name_is_not_taken_from_another_address(command, new_archive):
    command(new_archive().url, "--name", "far")
    with pytest.raises(CommandError, match="Choose another name"):
        command(new_archive().url, "--name", "far")
    with pytest.raises(CommandError, match="is no http"):
        command("archive.example/oai")


def test_the_status_is_not_zero_if_a_record_or_the_run_failed(command, archive):
    archive.put("a")
    archive.put("b", "")
    status, _, err = command(archive.url, "--name", "far")
    assert (status, err) == (1, "far 'oai:archive.example:b': error: It has no title.\n")
    archive.script.append(Answer("", 403))
    status, out, _ = command("far", "--json")
    assert (status, json.loads(out)["failed"]) == (1, 1)
    assert "HTTP 403" in json.loads(out)["problems"][0]["message"]
