import pytest
from django.core.exceptions import ImproperlyConfigured
from haystack import connections

from apps.index import follower
from apps.index.configuration import configuration
from apps.index.protocol.formats import described
from tests.index.asking import found
from tests.support.shelves import publish, record, work


@pytest.fixture
def configure(settings, tmp_path):
    def configure(text):
        settings.SEARCH_FILE = tmp_path / "search.toml"
        settings.SEARCH_FILE.write_text(text, "utf-8-sig")
        vars(connections.thread_local).clear()  # as a restart does

    return configure


def test_a_field_and_a_format_are_added_by_configuration(db, configure):
    publish(record("Maps", place="Lisbon"), name="a")
    work()
    assert found("place:lisbon") == []
    configure('[fields.place]\nlabel = "Place"\nholds = ["place"]\n[formats]\nwho = ["dc:creator"]')
    assert follower.pending() == 1
    work()
    assert (found("place:lisbon"), found("title:maps")) == (["a"], ["a"])
    assert [each.text for each in described(record(), "who")] == ["Sample, Ana"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('anywhere = ["titel"]', "no 'titel'"),
        ("[fields.place]", "label"),
        ('[fields.year]\nlabel = "Y"\nholds = ["year"]', "built in"),
        ("[", "line 1|end of"),
    ],
)
def test_a_wrong_configuration_names_its_fault(configure, text, cause):
    configure(text)
    with pytest.raises(ImproperlyConfigured, match=cause):
        configuration()
