import psycopg
import pytest
from django.db import connection

from apps.core.prepared import Given, Prepared
from apps.repository.models import Version
from tests.support.shelves import publish, record


@pytest.mark.django_db
def test_a_prepared_query_answers_each_value_afresh_with_converted_fields():
    first, second = publish("First"), publish("Second")
    query = Prepared(Version.objects.filter(document__id__any=Given()).values_list("record"))
    for document in (first, second, first):
        assert query.rows([document.pk]) == [(record(document.title),)]


@pytest.mark.django_db(transaction=True)
def test_a_connection_that_the_server_ended_is_not_used_again():
    connection.ensure_connection()
    assert connection.is_usable()
    server = {k: v for k, v in connection.get_connection_params().items() if k != "cursor_factory"}
    with psycopg.connect(**server) as other:
        other.execute(
            "SELECT pg_terminate_backend(%s, 5000)", [connection.connection.info.backend_pid]
        )
    assert not connection.is_usable()
    connection.close()
