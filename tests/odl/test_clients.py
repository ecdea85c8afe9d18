import pytest
from sickle import Sickle

from apps.community import actions
from tests.support.community import acting, note, venue
from tests.support.shelves import publish, user, work


@pytest.mark.django_db(transaction=True)
def test_an_ordinary_client_reads_what_is_public_in_each(live_server, settings, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    settings.OAI_PAGE_SIZE = 1
    ana, papers = (
        user("ana"),
        [publish(each, name=each[0]) for each in ("Herons wade", "Egrets wade")],
    )
    for each in papers:
        note(ana, each)
        actions.rate(acting(ana), each, 4)
        venue(each.title)
    work()
    for name, arguments, field, values in (
        *((each, {}, "title", 2) for each in ("Submit", "Recent", "Union", "Browse")),
        ("Search", {"set": "odlsearch1/wade/1/10"}, "title", 2),
        ("Recommend", {"set": "RR/1/10/sample/H"}, "title", 1),
        ("Annotate", {}, "description", 2),
        ("Rate", {"metadataPrefix": "oai_rating_average"}, "ave", 2),
        ("Rate", {}, "description", 2),
        ("Review", {}, "title", 2),
        ("Review", {"metadataPrefix": "open_summary"}, "title", 2),
    ):
        client = Sickle(f"{live_server.url}/ODL/{name}")
        assert client.Identify().protocolVersion == "2.0"
        records = client.ListRecords(**{"metadataPrefix": "oai_dc"} | arguments)
        assert len([each.metadata[field][0] for each in records]) == values, name
