import pytest
from django.db import connection


@pytest.mark.django_db(transaction=True)
def test_tests_run_on_a_throwaway_postgresql_with_no_network_port(settings):
    with connection.cursor() as cursor:
        cursor.execute("SELECT current_setting('fsync'), current_setting('listen_addresses'), upper('é')")
        assert cursor.fetchone() == ("off", "", "É")
    assert settings.DATA_DIR.name.startswith("spotdesk-test-")
